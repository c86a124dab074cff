#include "compiler/names/dictionary.h"

Analysis *analysis_new(const char *path, const Syntax *syntax, uint64_t serial) {
    Analysis *analysis = mem_zeroed(1, sizeof *analysis);
    analysis->path = path;
    analysis->syntax = syntax;
    analysis->serial = serial;
    analysis->words = mem_alloc(syntax->definitions.count * sizeof *analysis->words);
    for (uint32_t i = 0; i < syntax->definitions.count; i++)
        analysis->words[i] = (Word){.file = analysis, .definition = &syntax->definitions.items[i]};
    analysis->links = mem_zeroed(syntax->directives.count, sizeof *analysis->links);
    analysis->bindings = mem_zeroed(syntax->tokens.count, sizeof *analysis->bindings);
    diagnostics_borrow(&analysis->diagnostics, &syntax->diagnostics);
    return analysis;
}

void analysis_free(Analysis *analysis) {
    if (!analysis) return;
    if (!analysis->root || analysis->root == analysis) dictionary_free(analysis->dictionary);
    scope_free(analysis->scope);
    free(analysis->words);
    free(analysis->links);
    free(analysis->bindings);
    vec_free(&analysis->targets);
    diagnostics_free(&analysis->diagnostics);
    arena_free(&analysis->arena);
    free(analysis);
}

static void run_passes(const Batch *files) {
    VEC_EACH (file, files) resolve_names(*file);
    infer_effects(files);
    VEC_EACH (file, files) {
        lint(*file);
        diagnostics_finish(&(*file)->diagnostics);
    }
}

void analyse_modules(const Batch *files) {
    VEC_EACH (file, files) dictionary_build(*file);
    run_passes(files);
}

void analyse_program(const Batch *files) {
    VEC_EACH (file, files) (*file)->root = files->items[0];
    dictionary_build(files->items[0]);
    check_program_limits(files);
    run_passes(files);
}

void analyse_revision(Analysis *analysis, uint32_t definition, uint64_t serial) {
    const Syntax *syntax = analysis->syntax;
    analysis->serial = serial;
    for (Word *word = analysis->words; word < analysis->words + syntax->definitions.count; word++) {
        word->used = word->has_changed = false;
        word->progress = 0;
    }
    analysis->words[definition].is_settled = false;
    free(analysis->bindings);
    analysis->bindings = mem_zeroed(syntax->tokens.count, sizeof *analysis->bindings);
    analysis->targets.count = 0;
    analysis->has_early_ends = false;
    name_table_free(&analysis->scope->modules_named);
    memset(analysis->scope->alias_used, 0, syntax->directives.count * sizeof(bool));
    diagnostics_free(&analysis->diagnostics);
    analysis->diagnostics = (Diagnostics){0};
    run_passes(&(Batch){&analysis, 1, 1});
}

const Word *analysis_word_at(const Analysis *analysis, uint32_t token) {
    if (token >= analysis->syntax->tokens.count) return NULL;
    Token at = syntax_token(analysis->syntax, token);
    if (at.role == ROLE_DEFINITION_NAME) return &analysis->words[at.value];
    uint32_t binding = analysis->bindings[token];
    return binding >= FIRST_WORD_BINDING ? analysis->targets.items[binding - FIRST_WORD_BINDING] : NULL;
}

const Builtin *analysis_builtin_at(const Analysis *analysis, uint32_t token) {
    uint32_t binding = token < analysis->syntax->tokens.count ? analysis->bindings[token] : 0;
    return binding && binding < FIRST_WORD_BINDING
               ? &builtins_of(analysis->syntax->dialect).items[binding - 1]
               : NULL;
}

void analysis_bind(Analysis *analysis, uint32_t token, Meaning meaning) {
    if (meaning.builtin) {
        analysis->bindings[token] =
            (uint32_t)(meaning.builtin - builtins_of(analysis->syntax->dialect).items) + 1;
    } else if (!meaning.word) {
        analysis->bindings[token] = 0;
    } else if (meaning.word != analysis_word_at(analysis, token)) {
        Analysis *file = meaning.word->file;
        analysis->bindings[token] = FIRST_WORD_BINDING + analysis->targets.count;
        vec_push(&analysis->targets, &file->words[meaning.word - file->words]);
    }
}

bool analysis_lacks_a_file(const Analysis *analysis) {
    return analysis->dictionary->lacks_a_file;
}

bool word_is_same(const Word *a, const Word *b) {
    return a && b && a->definition == b->definition;
}

// Adds the final definition of each name in the file's dictionary; with `module`, only of those in it.
static void add_final_words(const Analysis *file, const Text *module, const Analysis *hidden_by,
                            WordList *words) {
    const Dictionary *dictionary = file->dictionary;
    bool first_wins = file->syntax->dialect == DIALECT_CURRENT;
    for (uint32_t n = 0; n < dictionary->names.entries.count; n++) {
        const Word *word =
            dictionary->grouped[first_wins ? dictionary->starts[n] : dictionary->starts[n + 1] - 1];
        if (!word->name.length || (module && !text_equal_fold(name_split(word->name).module, *module)))
            continue;
        if (!hidden_by || !dictionary_final(hidden_by, word->name)) vec_push(words, word);
    }
}

static void add_imported_words(const Analysis *analysis, Text module, WordList *words) {
    const Link *link = dictionary_import(analysis, module);
    if (link && link->file) add_final_words(link->file, &module, analysis, words);
}

void analysis_visible_words(const Analysis *analysis, WordList *words) {
    add_final_words(analysis, NULL, NULL, words);
    for (uint32_t n = 0; n < analysis->scope->imports.entries.count; n++)
        add_imported_words(analysis, name_table_text(&analysis->scope->imports, n), words);
}

void analysis_module_words(const Analysis *analysis, Text module, WordList *words) {
    add_final_words(analysis, &module, NULL, words);
    add_imported_words(analysis, module, words);
}

void analysis_loaded_files(const Analysis *analysis, AnalysisList *files) {
    NameTable seen = {.exact_case = true};
    uint32_t first = files->count;
    name_table_add(&seen, text_of(analysis->path));
    vec_push(files, analysis);
    for (uint32_t at = first; at < files->count; at++) {
        const Analysis *file = files->items[at];
        for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
            const Analysis *loaded = file->links[i].file;
            if (loaded && name_table_add(&seen, text_of(loaded->path)) == files->count - first)
                vec_push(files, loaded);
        }
    }
    name_table_free(&seen);
}

const Analysis *analysis_list_find(const AnalysisList *files, const char *path) {
    VEC_EACH (file, files) {
        if (strcmp((*file)->path, path) == 0) return *file;
    }
    return NULL;
}
