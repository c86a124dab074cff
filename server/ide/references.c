#include "server/ide/references.h"

static bool may_import(const Syntax *importer, const Syntax *library) {
    VEC_EACH (directive, &importer->directives) {
        if (directive->kind == DIRECTIVE_IMPORT && syntax_find_module(library, directive->operand))
            return true;
    }
    return false;
}

static void add_importers(Project *project, const Analysis *file, AnalysisList *files) {
    PathList paths = {0};
    project_files(project, &paths);
    VEC_EACH (path, &paths) {
        const Syntax *syntax = project_syntax(project, *path, NULL);
        if (!syntax || syntax == file->syntax || !may_import(syntax, file->syntax)) continue;
        const Analysis *importer = project_analyse(project, *path, NULL);
        if (importer) vec_push(files, importer);
    }
    vec_free(&paths);
}

void files_of_program(const Analysis *file, AnalysisList *files) {
    if (file->root)
        analysis_loaded_files(file->root, files);
    else
        vec_push(files, file);
}

void files_that_see(Project *project, const Analysis *file, AnalysisList *files) {
    if (!file->root) {
        vec_push(files, file);
        add_importers(project, file, files);
        return;
    }
    AnalysisList versions = {0};
    project_analyse_everywhere(project, file->path, &versions);
    VEC_EACH (version, &versions) {
        AnalysisList program = {0};
        analysis_loaded_files((*version)->root ? (*version)->root : *version, &program);
        VEC_EACH (member, &program) vec_push(files, *member);
        vec_free(&program);
    }
    vec_free(&versions);
}

static int compare_places(const void *left, const void *right) {
    const Symbol *a = left, *b = right;
    int order = a->file->syntax == b->file->syntax ? 0 : strcmp(a->file->path, b->file->path);
    return order ? order : (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

// A quick test that spares most tokens the work of being taken apart.
static bool may_mention(const Analysis *file, uint32_t token, const Symbol *symbol) {
    if (syntax_token(file->syntax, token).kind != TOKEN_NAME) return token == symbol->token;
    if (!symbol->word) return true;
    const Word *word = analysis_word_at(file, token);
    return word && word->definition->first == symbol->word->definition->first;
}

static void search(const Analysis *file, const Symbol *symbol, SymbolList *found) {
    for (uint32_t token = 0; token < file->syntax->tokens.count; token++) {
        if (!may_mention(file, token, symbol)) continue;
        Symbol mentions[MAX_TOKEN_SYMBOLS];
        uint32_t count = symbols_in_token(file, token, mentions);
        for (uint32_t i = 0; i < count; i++)
            if (symbol_is_same(&mentions[i], symbol)) vec_push(found, mentions[i]);
    }
}

void references_in_file(const Symbol *symbol, SymbolList *found) {
    if (symbol->kind != SYMBOL_NONE) search(symbol->file, symbol, found);
}

// The file whose users can mention the symbol; NULL if only the symbol's own file can.
static const Analysis *home_of(const Symbol *symbol) {
    if (symbol->word) return symbol->word->file;
    if (symbol->kind == SYMBOL_MODULE) return symbol->module.file;
    return symbol->kind == SYMBOL_ALIAS && symbol->file->root ? symbol->module.alias_file : NULL;
}

void references_find(Project *project, const Symbol *symbol, SymbolList *found) {
    references_in_file(symbol, found);
    const Analysis *home = home_of(symbol);
    if (!home) return;
    AnalysisList files = {0};
    files_that_see(project, home, &files);
    VEC_EACH (file, &files) {
        if (*file != symbol->file) search(*file, symbol, found);
    }
    vec_free(&files);
    vec_sort(found, compare_places);
    vec_remove_repeats(found, compare_places);
}
