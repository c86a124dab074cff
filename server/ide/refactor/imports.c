#include "server/ide/refactor/imports.h"

#include "base/os/path.h"
#include "server/ide/source_lines.h"

static bool joins_by_include(const Syntax *syntax) {
    return dialect_rules(syntax->dialect)->joins_by_include;
}

static bool calls(const Analysis *file, const char *name, uint32_t token, const Word *word) {
    const Word *found = analysis_lookup(file, text_of(name), token).word;
    return found && word_is_same(found, word);
}

const char *imports_spelling(Arena *arena, const Analysis *file, const Word *word, uint32_t token) {
    NameParts parts = name_split(word->name);
    const char *name = arena_string(arena, parts.word);
    if (calls(file, name, token, word)) return name;
    VEC_EACH (directive, &file->syntax->directives) {
        if (directive->alias_token == NO_INDEX || !text_equal_fold(directive->operand, parts.module))
            continue;
        name = arena_printf(arena, "%.*s::%.*s", TEXT_ARG(directive->alias), TEXT_ARG(parts.word));
        if (calls(file, name, token, word)) return name;
    }
    name = arena_string(arena, word->name);
    return calls(file, name, token, word) ? name : NULL;
}

Text imports_file_stem(const char *path) {
    const char *name = path_name(path);
    return (Text){name, strlen(name) - strlen(path_extension(path))};
}

static void find_modules(Arena *arena, Project *project, const Analysis *file, ImportableList *found) {
    PathList paths = {0};
    NameTable stems = {0};
    project_importable_files(project, file->path, &paths);
    VEC_EACH (path, &paths) {
        Text stem = imports_file_stem(*path);
        if (name_table_find(&stems, stem) != NAME_ABSENT) continue;
        name_table_add(&stems, stem);
        const Syntax *syntax = project_syntax(project, *path, NULL);
        if (!syntax || joins_by_include(syntax) || syntax_find_module(file->syntax, stem)) continue;
        const Directive *module = syntax_find_module(syntax, stem);
        if (module && !imports_names_module(file->syntax, stem))
            vec_push(found, (Importable){.path = *path,
                                         .syntax = syntax,
                                         .module = module->operand,
                                         .directive =
                                             arena_printf(arena, "IMPORT %.*s", TEXT_ARG(module->operand))});
    }
    name_table_free(&stems);
    vec_free(&paths);
}

bool imports_names_module(const Syntax *syntax, Text module) {
    VEC_EACH (directive, &syntax->directives) {
        if (directive->kind == DIRECTIVE_IMPORT &&
            (text_equal_fold(directive->operand, module) || text_equal_fold(directive->alias, module)))
            return true;
    }
    return false;
}

// The known files that could be included, run no code of their own, and are not in the program yet.
static void find_libraries(Arena *arena, Project *project, const Analysis *file, ImportableList *found) {
    PathList paths = {0}, folders = {0};
    AnalysisList program = {0};
    project_files(project, &paths);
    project_include_folders(project, file->path, &folders);
    analysis_loaded_files(file->root, &program);
    VEC_EACH (path, &paths) {
        const Syntax *syntax = project_syntax(project, *path, NULL);
        if (!syntax || !joins_by_include(syntax) || syntax->has_top_level_code ||
            analysis_list_find(&program, *path))
            continue;
        const char *relative = NULL;
        for (uint32_t i = 0; i < folders.count && !relative; i++)
            relative = path_below(folders.items[i], *path);
        if (relative && !strpbrk(relative, "\"\\\r\n"))
            vec_push(found, (Importable){.path = *path,
                                         .syntax = syntax,
                                         .directive = arena_printf(arena, "INCLUDE \"%s\"", relative)});
    }
    vec_free(&program);
    vec_free(&folders);
    vec_free(&paths);
}

void imports_find_sources(Arena *arena, Project *project, const Analysis *file, ImportableList *sources) {
    if (file->root)
        find_libraries(arena, project, file, sources);
    else
        find_modules(arena, project, file, sources);
}

typedef struct {
    NameParts name;
    uint32_t most_exact, most_longer; // that can still be added
    ImportableList *found;
} WordSearch;

static Text module_in_force(const Syntax *syntax, uint32_t token) {
    Text module = text_of("");
    VEC_EACH (directive, &syntax->directives) {
        if (directive->first > token) break;
        if (directive->kind == DIRECTIVE_MODULE) module = directive->operand;
    }
    return module;
}

// Reads the tree alone, since analysing every file that might be imported would make completion slow.
static void consider_word(WordSearch *search, const Importable *source, uint32_t index) {
    const Syntax *syntax = source->syntax;
    const Definition *definition = &syntax->definitions.items[index];
    NameParts name = name_split(definition->name);
    bool is_global = dialect_rules(syntax->dialect)->dot_makes_global &&
                     definition->kind == DEFINITION_WORD && definition->name.data[0] == '.';
    if (is_global && !name.qualified) name.word = (Text){name.word.data + 1, name.word.length - 1};
    Text wanted = search->name.word;
    uint32_t *room = name.word.length > wanted.length ? &search->most_longer : &search->most_exact;
    if (name.word.length < wanted.length || *room == 0 ||
        !text_equal_fold(wanted, (Text){name.word.data, wanted.length}))
        return;

    if (!is_global && !name.qualified) name.module = module_in_force(syntax, definition->first);
    if (!joins_by_include(syntax) && !text_equal_fold(name.module, source->module)) return;
    if (search->name.qualified && !text_equal_fold(name.module, search->name.module)) return;
    --*room;
    vec_push(search->found,
             (Importable){source->path, syntax, index, name.module, name.word, source->directive});
}

// A cheap test that rules out nearly every word of a large workspace.
static bool may_be_wanted(const WordSearch *search, Text name) {
    Text wanted = search->name.word;
    if (name.length == 0 || name.length < wanted.length) return false;
    if (wanted.length == 0 || name.data[0] == '.') return true;
    size_t last = wanted.length - 1;
    if (ascii_lower(name.data[last]) == ascii_lower(wanted.data[last]) &&
        (search->most_longer > 0 || name.length == wanted.length))
        return true;
    return memchr(name.data, ':', name.length) != NULL;
}

void imports_find_words(const ImportableList *sources, NameParts name, uint32_t most_exact,
                        uint32_t most_longer, ImportableList *found) {
    WordSearch search = {name, most_exact, most_longer, found};
    VEC_EACH (source, sources) {
        const Syntax *syntax = source->syntax;
        if (name.qualified && !joins_by_include(syntax) && !text_equal_fold(source->module, name.module))
            continue;
        for (uint32_t i = 0; i < syntax->definitions.count; i++) {
            if (may_be_wanted(&search, syntax->definitions.items[i].name)) consider_word(&search, source, i);
        }
    }
}

const char *importable_name(Arena *arena, const Importable *importable) {
    if (importable->module.length == 0) return arena_string(arena, importable->word);
    return arena_printf(arena, "%.*s::%.*s", TEXT_ARG(importable->module), TEXT_ARG(importable->word));
}

const Word *importable_word(Project *project, const Importable *importable) {
    const Analysis *file = project_analyse(project, importable->path, NULL);
    return file && importable->definition < file->syntax->definitions.count
               ? &file->words.items[importable->definition]
               : NULL;
}

// The directive in the file's opening run of them that a new one should follow, or NULL.
static const Directive *last_opening_directive(const Syntax *syntax, uint32_t use_offset) {
    const Directive *last = NULL;
    uint32_t next = 0;
    VEC_EACH (directive, &syntax->directives) {
        while (token_is_comment(syntax_token(syntax, next))) next++;
        if (next != directive->first || syntax_token(syntax, directive->last).end > use_offset) break;
        // An included file starts in the includer's module, so an INCLUDE goes before any MODULE.
        if (joins_by_include(syntax) && directive->kind == DIRECTIVE_MODULE) break;
        last = directive;
        next = directive->last + 1;
    }
    return last;
}

static Edit insertion_after(Arena *arena, const Analysis *file, const Directive *last,
                            const char *directive) {
    const Syntax *syntax = file->syntax;
    uint32_t token = last->last;
    while (token + 1 < syntax->tokens.count && token_is_comment(syntax_token(syntax, token + 1)) &&
           !token_starts_line(syntax, token + 1))
        token++;
    uint32_t offset = syntax_token(syntax, token).end;
    return (Edit){.file = file,
                  .span = {offset, offset},
                  .text = arena_printf(arena, "%s%s", line_ending(syntax), directive)};
}

static Edit place_directive(Arena *arena, const Analysis *file, const char *directive, uint32_t use_offset) {
    const Syntax *syntax = file->syntax;
    const Directive *last = last_opening_directive(syntax, use_offset);
    if (last) return insertion_after(arena, file, last, directive);

    // Below the comments that introduce the file, and above those that belong to its first definition.
    uint32_t first = 0;
    while (first < syntax->tokens.count && token_is_comment(syntax_token(syntax, first))) first++;
    uint32_t offset = use_offset;
    if (first < syntax->tokens.count) {
        uint32_t above = syntax_comments_above(syntax, first);
        if (syntax_token(syntax, above).start < offset) offset = syntax_token(syntax, above).start;
    }
    const char *ending = line_ending(syntax);
    uint32_t line = line_index_line(&syntax->lines, offset),
             start = line_index_span(&syntax->lines, line).start;
    if (offset == use_offset && line > 0 && start + line_indentation(syntax, offset).length >= offset) {
        offset = line_index_span(&syntax->lines, line - 1).end;
        return (Edit){
            file, {offset, offset}, .text = arena_printf(arena, "%s%s%s", ending, directive, ending)};
    }
    return (Edit){file, {offset, offset}, .text = arena_printf(arena, "%s%s%s", directive, ending, ending)};
}

Edit imports_insertion(Arena *arena, const Analysis *file, const Importable *source, uint32_t use_offset) {
    Edit edit = place_directive(arena, file, source->directive, use_offset);
    edit.kind = EDIT_LOAD;
    edit.loads = source->path;
    return edit;
}
