// Lists the words that a file can name.
#include "compiler/names/dictionary.h"

// Which words are wanted.
typedef struct {
    const Text *module;            // NULL for any
    const Dictionary *hidden_by;   // a name that this one has is left out; may be NULL
    uint32_t sketch, most_changes; // if the sketch is not 0, only names that may be that near to it
} WordFilter;

static bool has_at_most(uint32_t bits, uint32_t count) {
    for (; bits && count; count--) bits &= bits - 1;
    return !bits;
}

// One change to a name makes it longer or shorter by one at most, and brings or takes one character at most.
static bool may_be_near(uint32_t a, uint32_t b, uint32_t most_changes) {
    uint32_t longer_by = (a >> SKETCH_CHARACTER_BITS) - (b >> SKETCH_CHARACTER_BITS);
    uint32_t characters = (1U << SKETCH_CHARACTER_BITS) - 1;
    return longer_by + most_changes <= 2 * most_changes && has_at_most(a & ~b & characters, most_changes) &&
           has_at_most(b & ~a & characters, most_changes);
}

// Each name comes at the place of its first definition, and gives the one that wins.
static void add_word(const Word *word, const WordFilter *filter, WordList *words) {
    Candidates namesakes = dictionary_namesakes(word);
    if (!word->name.length || namesakes.ids[0] != word->id) return;
    if (filter->module && !text_equal_fold(name_split(word->name).module, *filter->module)) return;
    if (!filter->hidden_by || !dictionary_candidates(filter->hidden_by, word->name).count)
        vec_push(words, namesakes.count == 1 ? word : candidate_that_wins(namesakes));
}

static void add_words(const Dictionary *dictionary, WordFilter filter, WordList *words) {
    for (uint32_t stretch = 0; stretch < dictionary->stretches.count; stretch++) {
        const Analysis *file = dictionary->stretches.items[stretch];
        uint32_t end = vec_search_first(word, &file->words, word->stretch > stretch);
        for (uint32_t i = vec_search_first(word, &file->words, word->stretch >= stretch); i < end; i++)
            if (!filter.sketch || may_be_near(file->sketches.items[i], filter.sketch, filter.most_changes))
                add_word(&file->words.items[i], &filter, words);
    }
}

static void add_imported_words(const Analysis *analysis, Text module, WordFilter filter, WordList *words) {
    const Link *link = dictionary_import(analysis, module);
    filter.module = &module;
    filter.hidden_by = analysis->dictionary;
    if (link && link->file) add_words(link->file->dictionary, filter, words);
}

static void add_visible_words(const Analysis *analysis, WordFilter filter, WordList *words) {
    add_words(analysis->dictionary, filter, words);
    for (uint32_t n = 0; n < analysis->scope->imports.entries.count; n++)
        add_imported_words(analysis, name_table_text(&analysis->scope->imports, n), filter, words);
}

void analysis_visible_words(const Analysis *analysis, WordList *words) {
    add_visible_words(analysis, (WordFilter){0}, words);
}

void analysis_words_near(const Analysis *analysis, Text name, uint32_t most_changes, WordList *words) {
    add_visible_words(analysis, (WordFilter){.sketch = name_sketch(name), .most_changes = most_changes},
                      words);
}

void analysis_module_words(const Analysis *analysis, Text module, WordList *words) {
    add_words(analysis->dictionary, (WordFilter){.module = &module}, words);
    add_imported_words(analysis, module, (WordFilter){0}, words);
}
