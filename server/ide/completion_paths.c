// completion_paths.c: completes the path of an INCLUDE, one folder at a time.
#include <strings.h>

#include "base/os/path.h"
#include "server/ide/completion.h"
#include "server/ide/source_lines.h"

// The text from the path's opening quote to the cursor. An unclosed string has no role, so go by the keyword.
static bool find_typed_path(const Syntax *syntax, uint32_t offset, Span *typed) {
    uint32_t index = offset ? syntax_token_from(syntax, offset - 1) : 0;
    if (index == 0 || index == syntax->tokens.count ||
        !text_is(syntax_token_text(syntax, index - 1), "INCLUDE"))
        return false;
    Token token = syntax_token(syntax, index);
    *typed = (Span){token.start + 1, offset};
    return syntax->text.data[token.start] == '"' && offset > token.start &&
           (offset < token.end || token.malformed) && span_is_one_line(syntax, *typed);
}

static bool has_closing_quote(const Syntax *syntax, uint32_t offset) {
    const char *rest = syntax->text.data + offset;
    return rest[strcspn(rest, "\"\r\n")] == '"';
}

static void add_entries(Arena *arena, const Loader *loader, const Analysis *file, const char *folder,
                        Text prefix, NameTable *seen, Completions *completions) {
    StringList names = {0};
    loader_list(loader, folder, &names);
    VEC_EACH (entry, &names) {
        const char *name = *entry;
        if (name[0] == '.' || strpbrk(name, "\"\\\r\n") || strncasecmp(name, prefix.data, prefix.length) != 0)
            continue;
        char *path = path_join(folder, name);
        bool is_folder = loader_metadata(loader, path).is_folder;
        bool wanted = is_folder || (path_has_extension(name, ".lux") && strcmp(path, file->path) != 0);
        free(path);
        if (!wanted || name_table_find(seen, text_of(name)) != NAME_ABSENT ||
            completions->items.count == MAX_COMPLETIONS)
            continue;
        const char *kept = arena_string(arena, text_of(name)),
                   *label = is_folder ? arena_printf(arena, "%s/", name) : kept;
        const char *text = is_folder || has_closing_quote(file->syntax, completions->typed.end)
                               ? label
                               : arena_printf(arena, "%s\"", name);
        name_table_add(seen, text_of(kept));
        vec_push(&completions->items, (Completion){.kind = is_folder ? COMPLETION_FOLDER : COMPLETION_FILE,
                                                   .label = label,
                                                   .text = text,
                                                   .filter = label});
    }
    string_list_free(&names);
}

bool complete_include_path(Arena *arena, Project *project, const Analysis *file, uint32_t offset,
                           Completions *completions) {
    const Syntax *syntax = file->syntax;
    Span typed;
    if (!find_typed_path(syntax, offset, &typed)) return false;
    Span name = {offset, offset};
    while (name.start > typed.start && syntax->text.data[name.start - 1] != '/') name.start--;
    *completions = (Completions){.typed = name,
                                 .name_end = offset + strcspn(syntax->text.data + offset, "/\" \r\n"),
                                 .may_open_unasked = true};

    const char *inner = arena_string(arena, text_slice(syntax->text, (Span){typed.start, name.start}));
    PathList folders = {0};
    NameTable seen = {.exact_case = true};
    project_include_folders(project, file->path, &folders);
    VEC_EACH (outer, &folders) {
        // An INCLUDE is also tried from above the workspace, but nobody wants those folders in a menu.
        if (outer > folders.items && path_below(*outer, folders.items[0])) continue;
        char *joined = path_join(*outer, inner), *folder = path_absolute(joined);
        add_entries(arena, project_loader(project), file, folder, text_slice(syntax->text, name), &seen,
                    completions);
        free(folder);
        free(joined);
    }
    name_table_free(&seen);
    vec_free(&folders);
    return true;
}
