#include "compiler/names/queue.h"

#include <assert.h>

#include "compiler/names/dictionary.h"

void queue_word(Word *word) {
    if (word->progress != WORD_UP_TO_DATE) return;
    word->progress = WORD_QUEUED;
    vec_push(&word->file->queue, word->id);
}

void queue_for_all_work(Word *word) {
    queue_word(word);
    word->needs_names = word->needs_check = word->may_change = true;
}

void queue_all_words(Analysis *file) {
    VEC_EACH (word, &file->words) queue_for_all_work(word);
}

// No record says which words of a module have changed, so each call into one is looked at again.
static void queue_for_changed_imports(Analysis *file) {
    VEC_EACH (word, &file->words) {
        queue_word(word);
        word->needs_names |= word->rests_on_imports;
        word->needs_check |=
            word->kept_reports != NULL; // their texts may use the names in a callee's comment
    }
}

// The effect of a body with an INCLUDE in it depends on whether that file has top-level code.
static void queue_words_that_include(Analysis *file) {
    VEC_EACH (directive, &file->syntax->directives) {
        if (directive->kind != DIRECTIVE_INCLUDE) continue;
        uint32_t definition = syntax_definition_at(file->syntax, directive->first);
        if (definition != NO_INDEX) queue_for_all_work(&file->words.items[definition]);
    }
}

void queue_for_update(const AnalysisBatch *files) {
    // The effect of an unsettled word may point at a word or quotation, in any file that is linked to it.
    bool have_moved = false;
    VEC_EACH (file, files) have_moved |= (*file)->has_moved_words;
    VEC_EACH (each, files) {
        Analysis *file = *each;
        VEC_EACH (id, &file->queue) {
            Word *word = file->dictionary->words.items[*id];
            if (word && word->is_unsettled && have_moved) word->may_change = true;
        }
        if (file->imports_have_changed) queue_for_changed_imports(file);
        queue_words_that_include(file);
    }
}

static void queue_callers_of(const Analysis *file) {
    const Dictionary *dictionary = file->dictionary;
    WordQueue changing = {0};
    VEC_EACH (id, &file->queue) {
        Word *word = dictionary->words.items[*id];
        if (word && word->may_change) vec_push(&changing, word);
    }
    NameTable seen = {0};
    IndexList callers = {0};
    while (changing.count) {
        Text name = mentions_key(vec_pop(&changing)->name);
        // A thousand modules may each have an `init`, and its mentions need finding only once.
        uint32_t known = seen.entries.count;
        if (name_table_add(&seen, name) == known) mentions_find(&dictionary->mentions, name, &callers);
        while (callers.count) {
            Word *caller = dictionary->words.items[vec_pop(&callers)];
            if (!caller || caller->may_change) continue;
            queue_word(caller);
            caller->may_change = true;
            vec_push(&changing, caller);
        }
    }
    name_table_free(&seen);
    vec_free(&callers);
    vec_free(&changing);
}

void queue_callers(const AnalysisBatch *files) {
    // A dictionary without an index has had no edit. It is new, or its imports have changed, and either way
    // all its words are queued.
    VEC_EACH (file, files) {
        if ((*file)->dictionary->mentions.buckets) queue_callers_of(*file);
    }
}

static int compare_addresses(const void *a, const void *b) {
    const Word *left = *(Word *const *)a, *right = *(Word *const *)b;
    return (left > right) - (left < right);
}

WordQueue queued_words(const Analysis *file) {
    WordQueue words = {0};
    // Sorting is the quicker way only for a few.
    if (file->queue.count > file->words.count / 16) {
        VEC_EACH (word, &file->words) {
            if (word->progress != WORD_UP_TO_DATE) vec_push(&words, word);
        }
        return words;
    }
    VEC_EACH (id, &file->queue) {
        Word *word = file->dictionary->words.items[*id];
        if (word) vec_push(&words, word);
    }
    vec_sort(&words, compare_addresses);
    return words;
}

// A word that has something to report stays in the queue.
static bool leaves_queue(Word *word) {
    if (!word) return true;
    assert(word->progress == WORD_CHECKED);
    bool stays = word->is_unsettled || word->kept_reports || word->has_lints || word->has_wrong_kinds;
    word->progress = stays ? WORD_QUEUED : WORD_UP_TO_DATE;
    word->needs_names = word->needs_check = word->is_unsettled;
    word->may_change = false;
    return !stays;
}

void queue_clear(Analysis *file) {
    vec_keep_if(id, &file->queue, !leaves_queue(file->dictionary->words.items[*id]));
    if (!file->queue.count) vec_free(&file->queue);
    file->imports_have_changed = file->has_moved_words = false;
}
