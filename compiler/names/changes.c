#include "compiler/names/changes.h"

#include <assert.h>

#include "compiler/names/bindings.h"
#include "compiler/names/program_limits.h"
#include "compiler/names/queue.h"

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
    vec_splice_zeros(&analysis->words, 0, 0, syntax->definitions.count);
    vec_splice_zeros(&analysis->sketches, 0, 0, syntax->definitions.count);
    vec_splice_zeros(&analysis->bindings, 0, 0, syntax->tokens.count);
    return analysis;
}

void analysis_free(Analysis *analysis) {
    if (!analysis) return;
    if (!analysis->root || analysis->root == analysis) dictionary_free(analysis->dictionary);
    scope_free(analysis->scope);
    free(analysis->links);
    vec_free(&analysis->words);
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
    return arena_size(&analysis->arena) + arena_size(&analysis->dictionary->cell_arena) +
           analysis->far_bindings.count * sizeof(FarBinding) +
           analysis->dictionary->words.count * sizeof(Word);
}

bool analysis_holds_too_much_garbage(Analysis *analysis) {
    // The first question comes with the first edit, when there is no garbage yet.
    if (!analysis->byte_limit) analysis->byte_limit = 2 * bytes_held(analysis) + SPARE_BYTES;
    const Dictionary *dictionary = analysis->dictionary;
    return bytes_held(analysis) > analysis->byte_limit ||
           dictionary->mentions.all.count > dictionary->mention_limit;
}

void analysis_bind(Analysis *analysis, uint32_t token, Meaning meaning) {
    binding_set(analysis, token, binding_for(analysis, token, meaning, NULL));
    uint32_t definition = syntax_definition_at(analysis->syntax, token);
    if (definition != NO_INDEX) queue_for_all_work(&analysis->words.items[definition]);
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

// ---- Taking an edit

// A name such as @M::x can make or unmake a module, and one such as @dup changes what any word may mean.
static bool needs_new_dictionary(const Analysis *file, const Word *word) {
    return word->names_its_module || builtin_find(file->syntax->dialect, name_split(word->name).word);
}

// Of the definitions that have changed, those whose names came or went. The others stay the same words.
static Replacement find_renamed(const Analysis *file, Replacement changed, const Word *fresh) {
    Replacement renamed = changed;
    while (renamed.start < renamed.old_end && renamed.start < renamed.new_end &&
           word_has_same_name(&file->words.items[renamed.start], &fresh[renamed.start - changed.start]))
        renamed.start++;
    while (renamed.old_end > renamed.start && renamed.new_end > renamed.start &&
           word_has_same_name(&file->words.items[renamed.old_end - 1],
                              &fresh[renamed.new_end - 1 - changed.start]))
        renamed.old_end--, renamed.new_end--;
    return renamed;
}

// Tells the dictionary where the words are now, and the words where their definitions are. Those before
// `first` have moved only if a whole array has.
static void follow_moved_words(Analysis *file, uint32_t first) {
    const Definition *definitions = file->syntax->definitions.items;
    const Word *earliest = file->words.items;
    bool all_have_moved = first && (file->dictionary->words.items[earliest->id] != earliest ||
                                    earliest->definition != definitions);
    for (uint32_t i = all_have_moved ? 0 : first; i < file->words.count; i++) {
        Word *word = &file->words.items[i];
        word->definition = &definitions[i];
        if (word->file) file->dictionary->words.items[word->id] = word;
    }
    file->has_moved_words = true;
}

static void replace_words(Analysis *file, Replacement renamed, const Word *fresh, TextList *names) {
    for (uint32_t i = renamed.start; i < renamed.old_end; i++) {
        vec_push(names, file->words.items[i].name);
        dictionary_remove(&file->words.items[i]);
    }
    vec_splice_zeros(&file->words, renamed.start, renamed.old_end, renamed.new_end - renamed.start);
    vec_splice_zeros(&file->sketches, renamed.start, renamed.old_end, renamed.new_end - renamed.start);
    if (renamed.old_end != renamed.new_end) follow_moved_words(file, renamed.start);
    for (uint32_t i = renamed.start; i < renamed.new_end; i++) {
        Word *word = &file->words.items[i];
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
        can_take &= !needs_new_dictionary(file, &file->words.items[i]);
    for (uint32_t i = renamed.start; i < renamed.new_end; i++)
        can_take &= !needs_new_dictionary(file, &fresh[i - changed.start]);
    if (can_take) replace_words(file, renamed, fresh + (renamed.start - changed.start), names);
    free(fresh);
    return can_take;
}

bool analysis_take_change(Analysis *file, const SyntaxChange *change) {
    Replacement tokens = change->tokens, definitions = change->definitions;
    if (change->affects_everything || definitions.old_end - definitions.start > MOST_CHANGED_DEFINITIONS ||
        definitions.new_end - definitions.start > MOST_CHANGED_DEFINITIONS)
        return false;
    for (uint32_t i = tokens.start; i < tokens.old_end; i++) binding_set(file, i, 0);
    vec_splice_zeros(&file->bindings, tokens.start, tokens.old_end, tokens.new_end - tokens.start);
    if (file->reserved_totals.count > definitions.start) file->reserved_totals.count = definitions.start;
    TextList names = {0};
    if (!change_words(file, definitions, &names)) return false;
    assert(file->bindings.count == file->syntax->tokens.count);
    assert(file->words.count == file->syntax->definitions.count);

    Dictionary *dictionary = file->dictionary;
    if (!dictionary->mentions.buckets) index_mentions(dictionary);
    for (uint32_t i = definitions.start; i < definitions.new_end; i++) {
        queue_for_all_work(&file->words.items[i]);
        add_mentions(&file->words.items[i]);
        program_limits_note(dictionary, file->words.items[i].definition);
    }
    queue_mentions(dictionary, &names);
    vec_free(&names);
    file->has_moved_words |= change->renumbers_quotations;
    file->is_outdated = true;
    return true;
}
