#include "server/ide/refactor/move_files.h"

#include "base/os/path.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/refactor/rename.h"

static const char *rename_module(Arena *arena, Project *project, const char *path, const char *new_path,
                                 Change *change) {
    Text stem = imports_file_stem(path), name = imports_file_stem(new_path);
    if (text_equal_fold(stem, name) || !path_has_extension(new_path, ".lux")) return NULL;
    const Analysis *file = project_analyse(project, path, NULL);
    const Directive *module = file && !file->root ? syntax_find_module(file->syntax, stem) : NULL;
    if (!module) return NULL;

    bool in_capitals = true;
    for (size_t i = 0; i < module->operand.length; i++)
        in_capitals = in_capitals && module->operand.data[i] == ascii_upper(module->operand.data[i]);
    char *spelling = arena_string(arena, name);
    for (char *c = spelling; *c && in_capitals; c++) *c = ascii_upper(*c);

    Symbol target = symbol_at(file, syntax_token(file->syntax, module->operand_token).start);
    uint32_t count = change->edits.count;
    const char *refusal = rename_mentions(arena, project, &target, text_of(spelling), change);
    if (refusal) change->edits.count = count;
    // A module that nothing imports can do without its file's name.
    return file->is_library ? refusal : NULL;
}

static const char *move_to_arena(Arena *arena, char *string) {
    const char *kept = arena_string(arena, text_of(string));
    free(string);
    return kept;
}

static bool leads_to(Arena *arena, const char *folder, const char *relative, const char *target) {
    return strcmp(move_to_arena(arena, path_absolute(move_to_arena(arena, path_join(folder, relative)))),
                  target) == 0;
}

// The folder that an INCLUDE's path starts from today, or NULL if it is absolute.
static const char *include_start(Arena *arena, Project *project, const char *includer, const char *written,
                                 const char *target) {
    PathList folders = {0};
    if (written[0] != '/') project_include_folders(project, includer, &folders);
    const char *start = NULL;
    VEC_EACH (folder, &folders) {
        if (!start && leads_to(arena, *folder, written, target))
            start = arena_string(arena, text_of(*folder));
    }
    vec_free(&folders);
    return start;
}

// The folders that an INCLUDE is tried from, in the order in which we would like to write its path from them.
static PathList choose_starts(Arena *arena, const Workspace *workspace, const char *includer,
                              const char *usual) {
    PathList starts = {0};
    if (usual && path_below(usual, includer)) vec_push(&starts, usual);
    VEC_EACH (folder, &workspace->folders) vec_push(&starts, *folder);
    for (const char *path = includer; path[0] == '/' && path[1]; path = vec_last(&starts))
        vec_push(&starts, move_to_arena(arena, path_folder(path)));
    return starts;
}

// The path to write in the place of `written`, which is that very string if it still leads to the file.
static const char *path_to_write(Arena *arena, const Workspace *workspace, const Change *change,
                                 const char *includer, const char *written, const char *target) {
    const char *start = include_start(arena, workspace->project, includer, written, target);
    target = change_moved_path(arena, change, target);
    PathList starts = choose_starts(arena, workspace, change_moved_path(arena, change, includer),
                                    start ? change_moved_path(arena, change, start) : NULL);
    const char *path = NULL;
    VEC_EACH (folder, &starts) {
        if (leads_to(arena, *folder, written, target)) path = written;
    }
    for (uint32_t i = 0; i < starts.count && !path && written[0] != '/'; i++)
        path = path_below(starts.items[i], target);
    vec_free(&starts);
    return path ? path : target;
}

static const char *string_literal(Arena *arena, const char *path) {
    Buffer text = {0};
    for (; *path; path++) buffer_printf(&text, "%s%c", strchr("\"\\", *path) ? "\\" : "", *path);
    const char *string = arena_printf(arena, "\"%s\"", buffer_string(&text));
    buffer_free(&text);
    return string;
}

static void update_includes(Arena *arena, const Workspace *workspace, const Analysis *file, Change *change) {
    bool is_moved = change_moved_path(arena, change, file->path) != file->path;
    for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
        const Directive *directive = &file->syntax->directives.items[i];
        if (directive->kind != DIRECTIVE_INCLUDE || !file->links[i].file) continue;
        const char *target = file->links[i].file->path;
        if (!is_moved && change_moved_path(arena, change, target) == target) continue;
        const char *written = arena_string(arena, directive->operand);
        const char *path = path_to_write(arena, workspace, change, file->path, written, target);
        if (path != written)
            change_replace(change, file, syntax_token_span(file->syntax, directive->operand_token),
                           string_literal(arena, path));
    }
}

static bool has_include(const Syntax *syntax) {
    VEC_EACH (directive, &syntax->directives) {
        if (directive->kind == DIRECTIVE_INCLUDE) return true;
    }
    return false;
}

const char *move_files(Arena *arena, const Workspace *workspace, Change *change) {
    Project *project = workspace->project;
    PathList paths = {0};
    project_files(project, &paths);
    const char *refusal = NULL;
    bool moves_a_source = false;
    VEC_EACH (path, &paths) {
        const char *new_path = change_moved_path(arena, change, *path);
        moves_a_source |= new_path != *path;
        if (new_path != *path && !refusal) refusal = rename_module(arena, project, *path, new_path, change);
    }
    for (uint32_t i = 0; i < paths.count && moves_a_source && !refusal; i++) {
        if (has_include(project_syntax(project, paths.items[i], NULL)))
            update_includes(arena, workspace, project_analyse(project, paths.items[i], NULL), change);
    }
    vec_free(&paths);
    change_finish(change);
    if (refusal || !moves_a_source) return refusal;
    return gate_check(&(Gate){.arena = arena, .workspace = workspace}, change).refusal;
}
