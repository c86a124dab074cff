#include "compiler/checker/kinds/facts.h"

#include "compiler/names/dictionary.h"
#include "compiler/names/queue.h"

typedef struct Watcher {
    struct Watcher *next;
    uint32_t word_id;
} Watcher;

typedef struct CellFacts {
    uint32_t counts[FACT_COUNT];
    Facts facts, facts_when_judged;
    // The words that have had a suspicion about it, or have called its callback. None is ever taken out.
    Watcher *watchers;
} CellFacts;

static CellFacts *record_of(Dictionary *dictionary, CellId cell) {
    if (dictionary->cells.count < cell)
        vec_splice_zeros(&dictionary->cells, dictionary->cells.count, dictionary->cells.count,
                         dictionary->words.count + FIRST_NAMED_CELL - dictionary->cells.count);
    CellFacts **record = &dictionary->cells.items[cell - 1];
    if (!*record) *record = ARENA_NEW(&dictionary->cell_arena, CellFacts, 1);
    return *record;
}

static const CellFacts *find_record(const Analysis *file, CellId cell) {
    return cell && cell <= file->dictionary->cells.count ? file->dictionary->cells.items[cell - 1] : NULL;
}

Facts facts_of(const Analysis *file, CellId cell) {
    const CellFacts *record = find_record(file, cell);
    return record ? record->facts : 0;
}

static void count_notes(ChangedCells *changed, Dictionary *dictionary, const KindNotes *notes, bool adds) {
    for (uint32_t i = 0; notes && i < notes->cell_count; i++) {
        CellFacts *record = record_of(dictionary, notes->cells[i].cell);
        Facts before = record->facts, facts = notes->cells[i].facts;
        for (unsigned fact = 0; facts >> fact; fact++) {
            if (!(facts >> fact & 1)) continue;
            record->counts[fact] = adds ? record->counts[fact] + 1 : record->counts[fact] - 1;
            record->facts = record->counts[fact] ? record->facts | 1u << fact : record->facts & ~(1u << fact);
        }
        if (before == record->facts_when_judged && record->facts != before) vec_push(changed, record);
    }
}

static void watch(Dictionary *dictionary, CellId cell, const Word *word) {
    if (!cell) return;
    CellFacts *record = record_of(dictionary, cell);
    if (record->watchers && record->watchers->word_id == word->id) return;
    Watcher watcher = {record->watchers, word->id};
    record->watchers = arena_copy(&dictionary->cell_arena, &watcher, sizeof watcher);
}

static void watch_cells_of(const Word *word, const KindNotes *notes) {
    Dictionary *dictionary = word->file->dictionary;
    for (uint32_t i = 0; i < notes->suspicion_count; i++) {
        const Suspicion *suspicion = &notes->suspicions[i];
        if (suspicion->value.source != SOURCE_INPUTS) watch(dictionary, suspicion->value.root, word);
        watch(dictionary, suspicion->value.field, word);
        watch(dictionary, suspicion->other, word);
        watch(dictionary, suspicion->producer, word);
    }
    for (uint32_t i = 0; i < notes->cell_count; i++)
        if (notes->cells[i].call_token != NO_INDEX) watch(dictionary, notes->cells[i].cell, word);
}

void facts_replace_notes(ChangedCells *changed, Analysis *file, Word *word, const KindNotes *notes) {
    const KindNotes **kept = word ? &word->kind_notes : &file->top_level_notes;
    if (*kept == notes) return;
    count_notes(changed, file->dictionary, notes, true);
    count_notes(changed, file->dictionary, *kept, false);
    *kept = notes;
    if (word && notes) watch_cells_of(word, notes);
}

void facts_forget_deleted_words(ChangedCells *changed, const Analysis *file) {
    Dictionary *dictionary = file->dictionary;
    while (dictionary->notes_of_deleted_words.count)
        count_notes(changed, dictionary, vec_pop(&dictionary->notes_of_deleted_words), false);
}

void facts_queue_watchers(ChangedCells *changed, const Analysis *file) {
    VEC_EACH (each, changed) {
        CellFacts *record = *each;
        if (record->facts == record->facts_when_judged) continue;
        record->facts_when_judged = record->facts;
        for (const Watcher *watcher = record->watchers; watcher; watcher = watcher->next) {
            Word *word = file->dictionary->words.items[watcher->word_id];
            if (!word) continue;
            queue_word(word);
            word->progress = WORD_CHECKED; // its notes still hold
        }
    }
    vec_free(changed);
}

bool facts_show_numbers(Facts facts) {
    return facts & (FACT(HOLDS_FLAG) | FACT(HOLDS_NUMBER) | FACT(CONTENT_AS_NUMBER)) &&
           !(facts & (FACT(CONTENT_AS_ADDRESS) | FACT(HOLDS_STRING) | FACT(HOLDS_CODE)));
}

KindTag facts_content(Facts facts) {
    Facts held = facts & (FACT(HOLDS_FLAG) | FACT(HOLDS_NUMBER) | FACT(HOLDS_ADDRESS) | FACT(HOLDS_STRING) |
                          FACT(HOLDS_CODE));
    if (held == FACT(HOLDS_CODE)) return KIND_CODE;
    if (held == FACT(HOLDS_STRING)) return KIND_STRING;
    if (held == FACT(HOLDS_FLAG) && !(facts & (FACT(HOLDS_UNKNOWN) | FACT(HOLDS_COUNT)))) return KIND_FLAG;
    if (facts_show_numbers(facts)) return held & FACT(HOLDS_ADDRESS) ? KIND_UNKNOWN : KIND_NUMBER;
    bool shows_address = facts & (FACT(HOLDS_ADDRESS) | FACT(CONTENT_AS_ADDRESS));
    return shows_address && !(facts & (FACT(HOLDS_FLAG) | FACT(HOLDS_NUMBER) | FACT(CONTENT_AS_NUMBER)))
               ? KIND_ADDRESS
               : KIND_UNKNOWN;
}

const Word *facts_find_caller(const Analysis *file, CellId cell, uint32_t *token) {
    const CellFacts *record = find_record(file, cell);
    const Word *first = NULL;
    for (const Watcher *watcher = record ? record->watchers : NULL; watcher; watcher = watcher->next) {
        const Word *word = file->dictionary->words.items[watcher->word_id];
        const KindNotes *notes = word && (!first || word_comes_after(first, word)) ? word->kind_notes : NULL;
        for (uint32_t i = 0; notes && i < notes->cell_count; i++) {
            if (notes->cells[i].cell != cell || notes->cells[i].call_token == NO_INDEX) continue;
            first = word;
            *token = word->definition->body.start + notes->cells[i].call_token;
        }
    }
    return first;
}
