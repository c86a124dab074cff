#include "server/ide/refactor/rename.h"

#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/references.h"

// The current dialect's compiler keeps only so many characters of a local's name, and of any other.
enum { MAX_LOCAL_NAME = 31, MAX_OTHER_NAME = 255 };

static Text name_of(const Symbol *symbol) {
    return text_slice(symbol->file->syntax->text, symbol->span);
}

static bool names_a_module(const Symbol *symbol) {
    return symbol->kind == SYMBOL_MODULE || symbol->kind == SYMBOL_ALIAS;
}

static const char *check_target(Arena *arena, const Project *project, const Symbol *target) {
    const Syntax *syntax = target->file->syntax;
    if (target->kind == SYMBOL_NONE && target->token != NO_INDEX &&
        syntax_token(syntax, target->token).role == ROLE_CALL)
        return arena_printf(arena, "`%.*s` is not defined, so there is nothing to rename.",
                            TEXT_ARG(syntax_token_text(syntax, target->token)));
    if (target->kind == SYMBOL_NONE || target->kind == SYMBOL_INCLUDE)
        return "There is no name here to rename.";
    if (target->kind == SYMBOL_BUILTIN)
        return arena_printf(arena, "`%.*s` is built in, and cannot be renamed.", TEXT_ARG(name_of(target)));
    const Analysis *home = symbol_declaration(target).file;
    if (!home) return arena_printf(arena, "There is no module `%.*s` to rename.", TEXT_ARG(name_of(target)));
    if (project_is_bundled(project, home->path))
        return arena_printf(arena, "`%.*s` comes with LUX, and cannot be renamed.",
                            TEXT_ARG(name_of(target)));
    return NULL;
}

const char *rename_prepare(Arena *arena, const Project *project, const Analysis *file, uint32_t offset,
                           Span *name) {
    Symbol target = symbol_at(file, offset);
    *name = target.span;
    return check_target(arena, project, &target);
}

static bool is_reserved(Dialect dialect, Text name, const Symbol *target) {
    for (const char *const *keyword = dialect_rules(dialect)->keywords; *keyword; keyword++) {
        // AS is special only after an IMPORT.
        if (strcmp(*keyword, "AS") == 0 && !names_a_module(target)) continue;
        if (dialect_rules(dialect)->directives_need_capitals ? text_is(name, *keyword)
                                                             : text_is_fold(name, *keyword))
            return true;
    }
    return false;
}

static const char *check_spelling(Arena *arena, const Symbol *target, Text name) {
    Dialect dialect = target->file->syntax->dialect;
    if (name.length == 0) return "The new name is empty.";
    if (!lexer_is_name(name, dialect)) {
        const char *why = "it has a character that a name cannot have";
        if (ascii_is_digit(name.data[name.length > 1 && name.data[0] == '-']))
            why = "it would be read as a number";
        if (text_starts_with(name, "//")) why = "it would start a comment";
        if (memchr(name.data, ' ', name.length)) why = "it has a space in it";
        return arena_printf(arena, "`%.*s` is not a legal name: %s.", TEXT_ARG(name), why);
    }
    if (name_split(name).qualified || (names_a_module(target) && text_ends_with(name, ":")))
        return arena_printf(arena, "`%.*s` would name another module. Give the name alone, without `::`.",
                            TEXT_ARG(name));
    if (is_reserved(dialect, name, target))
        return arena_printf(arena, "`%.*s` is a keyword.", TEXT_ARG(name));
    size_t most = target->kind == SYMBOL_LOCAL ? MAX_LOCAL_NAME : MAX_OTHER_NAME;
    if (dialect_rules(dialect)->limits_token_lengths && name.length > most)
        return arena_printf(arena, "The new name is longer than %zu characters.", most);
    return NULL;
}

static const char *check_word_is_free(Arena *arena, const Symbol *target, const Analysis *file, Text name) {
    NameParts old = name_split(target->word->name);
    Dialect dialect = file->syntax->dialect;
    // Where built-ins win, `M::dup` hides nothing, and can still be called by its full name.
    if (builtin_find(dialect, name) && (!dialect_rules(dialect)->builtins_win || !old.qualified))
        return arena_printf(arena, "`%.*s` is the name of a built-in.", TEXT_ARG(name));
    Text full = text_of(
        arena_printf(arena, "%.*s%s%.*s", TEXT_ARG(old.module), old.qualified ? "::" : "", TEXT_ARG(name)));
    const Word *other = analysis_lookup(file, full, file->syntax->tokens.count).word;
    if (!other || !text_equal_fold(other->name, full) || word_is_same(other, target->word)) return NULL;
    return arena_printf(arena, "`%.*s` is already defined, on %s.", TEXT_ARG(other->name),
                        code_place(arena, other->file, other->definition->first));
}

static const char *check_module_is_free(Arena *arena, const Analysis *file, Text name) {
    ModuleMeaning other = analysis_module(file, name, file->syntax->tokens.count);
    if (other.alias)
        return arena_printf(arena, "`%.*s` is already an alias, on %s.", TEXT_ARG(name),
                            code_place(arena, other.alias_file, other.alias->alias_token));
    if (other.file)
        return arena_printf(arena, "There is already a module `%.*s`, in %s.", TEXT_ARG(other.name),
                            path_name(other.file->path));
    return NULL;
}

// Two locals of one frame with the same name are legal, and never meant.
static const char *check_local_is_free(Arena *arena, const Symbol *target, Text name) {
    const Syntax *syntax = target->file->syntax;
    uint32_t first = target->local;
    while (syntax_token(syntax, first).role != ROLE_FRAME && first > 0) first--;
    for (uint32_t i = first + 1; i < syntax->tokens.count; i++) {
        if (token_is_comment(syntax_token(syntax, i))) continue;
        if (syntax_token(syntax, i).role != ROLE_LOCAL_NAME) break;
        if (text_equal_fold(syntax_token_text(syntax, i), name))
            return arena_printf(arena, "One of these locals is already called `%.*s`.", TEXT_ARG(name));
    }
    return NULL;
}

static const char *check_field_is_free(Arena *arena, const Symbol *target, Text name) {
    const Definition *field = target->word->definition;
    for (uint32_t i = field->first + 2; i < field->body.end; i++) {
        if (text_equal_fold(syntax_token_text(target->word->file->syntax, i), name))
            return arena_printf(arena, "The record already has a field `%.*s`.", TEXT_ARG(name));
    }
    return NULL;
}

static const char *check_is_free(Arena *arena, const Symbol *target, const Analysis *file, Text name) {
    switch (target->kind) {
    case SYMBOL_WORD: return check_word_is_free(arena, target, file, name);
    case SYMBOL_LOCAL: return check_local_is_free(arena, target, name);
    case SYMBOL_FIELD: return check_field_is_free(arena, target, name);
    case SYMBOL_MODULE:
    case SYMBOL_ALIAS: return check_module_is_free(arena, file, name);
    default: return NULL; // the trial finds any word of a record that is defined twice
    }
}

// In 300K an IMPORT finds a module by its file's name, so that must follow.
static const char *move_file(Arena *arena, Project *project, const Symbol *target, Text name,
                             Change *change) {
    const char *path = target->module.file->path, *extension = path_extension(path);
    Text stem = imports_file_stem(path);
    if (target->file->root || path[0] != '/' || !text_equal_fold(stem, target->module.name)) return NULL;
    if (memchr(name.data, '/', name.length) || name.data[0] == '.')
        return arena_printf(arena, "The module's file could not be named after `%.*s`.", TEXT_ARG(name));

    bool in_lower_case = true;
    for (size_t i = 0; i < stem.length; i++)
        in_lower_case = in_lower_case && stem.data[i] == ascii_lower(stem.data[i]);
    char *new_stem = arena_string(arena, name);
    for (char *c = new_stem; *c && in_lower_case; c++) *c = ascii_lower(*c);
    const char *new_path =
        arena_printf(arena, "%.*s%s%s", (int)(stem.data - path), path, new_stem, extension);
    vec_push(&change->moves, (FileMove){path, new_path});

    FileResult failure = {0};
    if (project_syntax(project, new_path, &failure) || failure.status != FILE_MISSING)
        return arena_printf(arena, "There is already a file %s.", path_name(new_path));
    return NULL;
}

// People type the name as they see it in a hover or a definition: `GEO::size` or `@size`.
static Text without_decoration(const Symbol *target, Text name) {
    name = text_trim(name);
    if (target->kind != SYMBOL_WORD) return name;
    if (text_starts_with(name, "@")) name = (Text){name.data + 1, name.length - 1};
    NameParts parts = name_split(name);
    return parts.module.length && text_equal_fold(parts.module, name_split(target->word->name).module)
               ? parts.word
               : name;
}

static void add_if_new(SymbolList *targets, const Symbol *symbol) {
    VEC_EACH (known, targets) {
        if (symbol_is_same(known, symbol)) return;
    }
    vec_push(targets, *symbol);
}

// A name in a library may mean another word in each program that includes it. They all take the new name.
// `seen` holds the places that have been looked at.
static void add_other_meanings(Arena *arena, Project *project, const SymbolList *mentions, NameTable *seen,
                               SymbolList *targets) {
    AnalysisList versions = {0};
    VEC_EACH (mention, mentions) {
        if (!mention->file->root || !mention->file->is_library || mention->kind == SYMBOL_LOCAL) continue;
        Text place = text_of(arena_printf(arena, "%s:%u", mention->file->path, mention->span.start));
        if (name_table_find(seen, place) != NAME_ABSENT) continue;
        name_table_add(seen, place);
        if (!versions.count || versions.items[0]->syntax != mention->file->syntax) {
            versions.count = 0;
            project_analyse_everywhere(project, mention->file->path, &versions);
        }
        VEC_EACH (version, &versions) {
            if ((*version)->syntax != mention->file->syntax) continue;
            Symbol there = symbol_at(*version, mention->span.start);
            if (there.kind == mention->kind) add_if_new(targets, &there);
        }
    }
    vec_free(&versions);
}

static const char *check_is_free_everywhere(Arena *arena, Project *project, const Symbol *target, Text name) {
    AnalysisList files = {0};
    const Analysis *home = symbol_declaration(target).file;
    if (!home || target->kind == SYMBOL_LOCAL || (target->kind == SYMBOL_ALIAS && !target->file->root))
        vec_push(&files, target->file);
    else
        files_that_see(project, home, &files);
    const char *refusal = NULL;
    for (uint32_t i = 0; i < files.count && !refusal; i++)
        refusal = check_is_free(arena, target, files.items[i], name);
    vec_free(&files);
    return refusal;
}

const char *rename_mentions(Arena *arena, Project *project, const Symbol *target, Text name, Change *change) {
    const char *refusal = check_spelling(arena, target, name), *spelling = arena_string(arena, name);
    bool is_new = !text_equal_fold(name, name_of(target)); // names ignore case
    SymbolList targets = {0};
    NameTable seen = {.exact_case = true};
    vec_push(&targets, *target);
    for (uint32_t i = 0; i < targets.count && !refusal; i++) {
        SymbolList mentions = {0};
        references_find(project, &targets.items[i], &mentions);
        VEC_EACH (mention, &mentions) {
            if (!text_equal(name_of(mention), name))
                change_respell(change, mention->file, mention->span, spelling);
        }
        add_other_meanings(arena, project, &mentions, &seen, &targets);
        vec_free(&mentions);
        if (is_new) refusal = check_is_free_everywhere(arena, project, &targets.items[i], name);
    }
    name_table_free(&seen);
    vec_free(&targets);
    return refusal;
}

const char *rename_symbol(Arena *arena, const Workspace *workspace, const Analysis *file, uint32_t offset,
                          Text new_name, Change *change) {
    Project *project = workspace->project;
    Symbol target = symbol_at(file, offset);
    const char *refusal = check_target(arena, project, &target);
    if (refusal) return refusal;
    Gate gate = {.arena = arena, .workspace = workspace, .origin = file};
    if (target.kind != SYMBOL_LOCAL) gate_find_users(&gate, symbol_declaration(&target).file);

    Text name = without_decoration(&target, new_name);
    refusal = rename_mentions(arena, project, &target, name, change);
    if (!refusal && target.kind == SYMBOL_MODULE && !text_equal_fold(name, name_of(&target)))
        refusal = move_file(arena, project, &target, name, change);
    change_finish(change);
    return refusal ? refusal : gate_check(&gate, change).refusal;
}
