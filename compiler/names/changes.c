#include "compiler/names/changes.h"

#include <assert.h>

#include "compiler/names/bindings.h"
#include "compiler/names/program_limits.h"

// To take in more definitions than this one by one can cost more than to start over.
enum { MOST_CHANGED_DEFINITIONS = 256 };
enum { SPARE_BYTES = 32 * 1024 };

Analysis *analysis_new(const char *path, const Syntax *syntax) {
    Analysis *analysis = mem_alloc(sizeof *analysis);
    *analysis = (Analysis){.path = path,
                           .syntax = syntax,
                           .builtins = builtins_of(syntax->dialect).items,
                           .links = mem_zeroed(syntax->directives.count, sizeof(Link)),
                           .is_outdated = true,
                           .needs_all_words = true};
    vec_splice_zeros(&analysis->word_list, 0, 0, syntax->definitions.count);
    vec_splice_zeros(&analysis->sketches, 0, 0, syntax->definitions.count);
    vec_splice_zeros(&analysis->bindings, 0, 0, syntax->tokens.count);
    analysis->words = analysis->word_list.items;
    return analysis;
}

void analysis_free(Analysis *analysis) {
    if (!analysis) return;
    if (!analysis->root || analysis->root == analysis) dictionary_free(analysis->dictionary);
    scope_free(analysis->scope);
    free(analysis->links);
    vec_free(&analysis->word_list);
    vec_free(&analysis->sketches);
    vec_free(&analysis->bindings);
    vec_free(&analysis->far_bindings);
    vec_free(&analysis->reserved_totals);
    vec_free(&analysis->queue);
    diagnostics_free(&analysis->diagnostics);
    arena_free(&analysis->arena);
    free(analysis);
}

// Of all that edits add to and never take from.
static size_t bytes_held(const Analysis *analysis) {
    return arena_size(&analysis->arena) + analysis->far_bindings.count * sizeof(FarBinding) +
           analysis->dictionary->words.count * sizeof(Word);
}

bool analysis_holds_too_much_garbage(const Analysis *analysis) {
    const Dictionary *dictionary = analysis->dictionary;
    return (analysis->byte_limit && bytes_held(analysis) > analysis->byte_limit) ||
           dictionary->mentions.all.count > dictionary->mention_limit;
}

// ---- The queue

void queue_word(Word *word) {
    if (word->progress != WORD_UP_TO_DATE) return;
    word->progress = WORD_QUEUED;
    vec_push(&word->file->queue, word->id);
}

static void queue_for_all_work(Word *word) {
    queue_word(word);
    word->needs_names = word->needs_check = word->may_change = true;
}

void queue_all_words(Analysis *file) {
    VEC_EACH (word, &file->word_list) queue_for_all_work(word);
}

// No record says which words of a module have changed, so each call into one is looked at again.
static void queue_for_changed_imports(Analysis *file) {
    VEC_EACH (word, &file->word_list) {
        queue_word(word);
        word->needs_names |= word->rests_on_imports;
    }
}

// The effect of a body with an INCLUDE in it depends on whether that file has top-level code.
static void queue_words_that_include(Analysis *file) {
    VEC_EACH (directive, &file->syntax->directives) {
        if (directive->kind != DIRECTIVE_INCLUDE) continue;
        uint32_t definition = syntax_definition_at(file->syntax, directive->first);
        if (definition != NO_INDEX) queue_for_all_work(&file->words[definition]);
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

static int compare_addresses(const void *a, const void *b) {
    const Word *left = *(Word *const *)a, *right = *(Word *const *)b;
    return (left > right) - (left < right);
}

WordQueue queued_words(const Analysis *file) {
    WordQueue words = {0};
    // Sorting is the quicker way only for a few.
    if (file->queue.count > file->word_list.count / 16) {
        VEC_EACH (word, &file->word_list) {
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

// An unsettled word stays in the queue.
static bool leaves_queue(Word *word) {
    if (!word) return true;
    word->progress = word->is_unsettled ? WORD_QUEUED : WORD_UP_TO_DATE;
    word->needs_names = word->needs_check = word->is_unsettled;
    word->may_change = false;
    return !word->is_unsettled;
}

void queue_clear(Analysis *file) {
    vec_keep_if(id, &file->queue, !leaves_queue(file->dictionary->words.items[*id]));
    if (!file->queue.count) vec_free(&file->queue);
    file->imports_have_changed = file->has_moved_words = false;
    if (!file->byte_limit) file->byte_limit = 2 * bytes_held(file) + SPARE_BYTES;
}

void analysis_bind(Analysis *analysis, uint32_t token, Meaning meaning) {
    binding_set(analysis, token, binding_for(analysis, token, meaning, NULL));
    uint32_t definition = syntax_definition_at(analysis->syntax, token);
    if (definition != NO_INDEX) queue_for_all_work(&analysis->words[definition]);
}

// ---- Who mentions what

// Built-ins are left out, as they would be most of the index. See needs_new_dictionary.
static void add_mentions(const Word *word) {
    const Analysis *file = word->file;
    for (uint32_t i = word->definition->body.start; i < word->definition->body.end; i++) {
        TokenRole role = syntax_token(file->syntax, i).role;
        if (role != ROLE_CALL && role != ROLE_ADDRESS) continue;
        Text name = syntax_token_text(file->syntax, i);
        uint32_t binding = file->bindings.items[i];
        bool is_builtin = binding ? binding < FIRST_WORD_BINDING
                                  : role == ROLE_CALL && builtin_find(file->syntax->dialect, name) &&
                                        !analysis_lookup(file, name, i).word;
        if (!is_builtin) mentions_add(&file->dictionary->mentions, name, word->id);
    }
}

// Most files are never edited, and so never pay for this.
static void index_mentions(Dictionary *dictionary) {
    dictionary->mentions = mentions_new(dictionary->words.count);
    VEC_EACH (word, &dictionary->words) {
        if (*word) add_mentions(*word);
    }
    dictionary->mention_limit = 2 * dictionary->mentions.all.count + SPARE_BYTES / sizeof(NameMention);
}

void queue_callers(const AnalysisBatch *files) {
    WordQueue changing = {0};
    VEC_EACH (each, files) {
        // A dictionary without an index has had no edit. It is new, or its imports have changed, and either
        // way all its words are queued.
        const Analysis *file = *each;
        for (uint32_t i = 0; file->dictionary->mentions.buckets && i < file->queue.count; i++) {
            Word *word = file->dictionary->words.items[file->queue.items[i]];
            if (word && word->may_change) vec_push(&changing, word);
        }
    }
    NameTable seen = {0};
    IndexList callers = {0};
    const Dictionary *dictionary = NULL;
    while (changing.count) {
        const Word *word = vec_pop(&changing);
        if (word->file->dictionary != dictionary) name_table_free(&seen);
        dictionary = word->file->dictionary;
        // A thousand modules may each have an `init`, and its mentions need finding only once.
        uint32_t known = seen.entries.count;
        if (name_table_add(&seen, mentions_key(word->name)) < known) continue;
        mentions_find(&dictionary->mentions, word->name, &callers);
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

// ---- Taking an edit

// A name such as @M::x can make or unmake a module, and one such as @dup changes what any word may mean.
static bool needs_new_dictionary(const Analysis *file, const Word *word) {
    return word->names_its_module || builtin_find(file->syntax->dialect, name_split(word->name).word);
}

// Of the definitions that have changed, those whose names came or went. The others stay the same words.
static Replacement find_renamed(const Analysis *file, Replacement changed, const Word *fresh) {
    Replacement renamed = changed;
    while (renamed.start < renamed.old_end && renamed.start < renamed.new_end &&
           word_has_same_name(&file->words[renamed.start], &fresh[renamed.start - changed.start]))
        renamed.start++;
    while (renamed.old_end > renamed.start && renamed.new_end > renamed.start &&
           word_has_same_name(&file->words[renamed.old_end - 1], &fresh[renamed.new_end - 1 - changed.start]))
        renamed.old_end--, renamed.new_end--;
    return renamed;
}

// Tells the dictionary where the words are now, and the words where their definitions are.
static void follow_moved_words(Analysis *file, uint32_t first) {
    const Definition *definitions = file->syntax->definitions.items;
    bool all_have_moved =
        file->words != file->word_list.items || (first && file->words[0].definition != definitions);
    file->words = file->word_list.items;
    for (uint32_t i = all_have_moved ? 0 : first; i < file->word_list.count; i++) {
        Word *word = &file->words[i];
        word->definition = &definitions[i];
        if (word->file) file->dictionary->words.items[word->id] = word;
    }
    file->has_moved_words = true;
}

static void replace_words(Analysis *file, Replacement renamed, const Word *fresh, TextList *names) {
    for (uint32_t i = renamed.start; i < renamed.old_end; i++) {
        vec_push(names, file->words[i].name);
        dictionary_remove(&file->words[i]);
    }
    vec_splice_zeros(&file->word_list, renamed.start, renamed.old_end, renamed.new_end - renamed.start);
    vec_splice_zeros(&file->sketches, renamed.start, renamed.old_end, renamed.new_end - renamed.start);
    if (renamed.old_end != renamed.new_end) follow_moved_words(file, renamed.start);
    for (uint32_t i = renamed.start; i < renamed.new_end; i++) {
        Word *word = &file->words[i];
        *word = fresh[i - renamed.start];
        vec_push(names, word->name);
        dictionary_add(word);
        // If there was a first definition of the name, it has to report that it no longer is.
        Candidates namesakes = dictionary_namesakes(word);
        if (namesakes.count > 1 && candidate_at(namesakes, 0) == word)
            queue_for_all_work(candidate_at(namesakes, 1));
    }
}

static void queue_mentions(Dictionary *dictionary, const TextList *names) {
    IndexList ids = {0};
    VEC_EACH (name, names) mentions_find(&dictionary->mentions, *name, &ids);
    VEC_EACH (id, &ids) {
        Word *word = dictionary->words.items[*id];
        if (!word) continue;
        queue_word(word);
        word->needs_names = true;
    }
    vec_free(&ids);
}

// Returns false if the dictionary cannot take the change. `names` gets those that came or went.
static bool change_words(Analysis *file, Replacement changed, TextList *names) {
    Word *fresh = mem_zeroed(changed.new_end - changed.start, sizeof *fresh);
    for (uint32_t i = changed.start; i < changed.new_end; i++)
        fresh[i - changed.start] = word_new(file, &file->syntax->definitions.items[i]);
    Replacement renamed = find_renamed(file, changed, fresh);
    bool can_take = true;
    for (uint32_t i = renamed.start; i < renamed.old_end; i++)
        can_take &= !needs_new_dictionary(file, &file->words[i]);
    for (uint32_t i = renamed.start; i < renamed.new_end; i++)
        can_take &= !needs_new_dictionary(file, &fresh[i - changed.start]);
    if (can_take) replace_words(file, renamed, fresh + (renamed.start - changed.start), names);
    free(fresh);
    return can_take;
}

bool analysis_take_change(Analysis *file, const SyntaxChange *change) {
    Replacement tokens = change->tokens, definitions = change->definitions;
    if (change->is_total || definitions.old_end - definitions.start > MOST_CHANGED_DEFINITIONS ||
        definitions.new_end - definitions.start > MOST_CHANGED_DEFINITIONS)
        return false;
    for (uint32_t i = tokens.start; i < tokens.old_end; i++) binding_set(file, i, 0);
    vec_splice_zeros(&file->bindings, tokens.start, tokens.old_end, tokens.new_end - tokens.start);
    if (file->reserved_totals.count > definitions.start) file->reserved_totals.count = definitions.start;
    TextList names = {0};
    if (!change_words(file, definitions, &names)) return false;
    assert(file->bindings.count == file->syntax->tokens.count);
    assert(file->word_list.count == file->syntax->definitions.count);

    Dictionary *dictionary = file->dictionary;
    if (!dictionary->mentions.buckets) index_mentions(dictionary);
    for (uint32_t i = definitions.start; i < definitions.new_end; i++) {
        queue_for_all_work(&file->words[i]);
        add_mentions(&file->words[i]);
        program_limits_note(dictionary, file->words[i].definition);
    }
    queue_mentions(dictionary, &names);
    vec_free(&names);
    file->has_moved_words |= change->renumbers_quotations;
    file->is_outdated = true;
    return true;
}
