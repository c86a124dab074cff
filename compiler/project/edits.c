// Texts that come from an editor. However one arrives, it reaches the file as an edit to the text before it.
#include <assert.h>

#include "base/utf8.h"
#include "compiler/project/state.h"

static Text text_of_file(File *file) {
    return file_syntax(file, file->recognised)->text;
}

static void edit_text(Project *project, File *file, Span span, Text text) {
    // The recognised tree comes last, since it may change its dialect, and so take the place of another.
    for (Dialect dialect = 0; dialect < DIALECT_COUNT; dialect++) {
        Syntax *other = dialect == file->recognised ? NULL : file->readings[dialect].syntax;
        if (!other) continue;
        SyntaxChange change = syntax_edit(other, span, text);
        analyses_take_change(project, file, other, &change);
        if (change.affects_everything) project_mark_for_relinking(project, file);
    }
    Syntax *syntax = file->readings[file->recognised].syntax;
    SyntaxChange change = syntax_edit(syntax, span, text);
    analyses_take_change(project, file, syntax, &change);
    if (!change.affects_everything) return;
    file->readings[file->recognised].syntax = NULL;
    if (syntax->dialect != file->recognised) files_retire_text(project, file);
    files_take_syntax(file, syntax, file->format);
    project_mark_for_relinking(project, file);
}

static File *open_file(const Project *project, const char *path) {
    File *file = files_find(project, path);
    assert(file && file->opened && file_is_readable(file) && file->format.encoding != ENCODING_WINDOWS_1252);
    return file;
}

const LineIndex *project_lines(Project *project, const char *path) {
    File *file = open_file(project, path);
    return &file_syntax(file, file->recognised)->lines;
}

bool project_edit(Project *project, const char *path, Span span, Text text) {
    File *file = open_file(project, path);
    Text old = text_of_file(file);
    if (old.length - (span.end - span.start) + text.length > MAX_SOURCE_BYTES) return false;
    if (!text_equal(text_slice(old, span), text)) edit_text(project, file, span, text);
    files_free_retired(project);
    return true;
}

// Blocks go through memcmp, which is many times quicker than a loop.
enum { COMPARED_AT_ONCE = 256 };

static size_t common_start(Text a, Text b) {
    size_t most = a.length < b.length ? a.length : b.length, same = 0;
    while (same + COMPARED_AT_ONCE <= most && memcmp(a.data + same, b.data + same, COMPARED_AT_ONCE) == 0)
        same += COMPARED_AT_ONCE;
    while (same < most && a.data[same] == b.data[same]) same++;
    return same;
}

static size_t common_end(Text a, Text b, size_t most) {
    size_t same = 0;
    for (size_t next; (next = same + COMPARED_AT_ONCE) <= most; same = next)
        if (memcmp(a.data + a.length - next, b.data + b.length - next, COMPARED_AT_ONCE) != 0) break;
    while (same < most && a.data[a.length - same - 1] == b.data[b.length - same - 1]) same++;
    return same;
}

// A whole text is the edit that replaces all but what the two have in common at their start and end.
static void edit_to(Project *project, File *file, Text text) {
    Text old = text_of_file(file);
    size_t start = common_start(old, text);
    if (start == old.length && start == text.length) return;
    size_t end = common_end(old, text, (old.length < text.length ? old.length : text.length) - start);
    while (start > 0 && utf8_is_continuation(old.data[start])) start--;
    while (end > 0 && utf8_is_continuation(old.data[old.length - end])) end--;
    edit_text(project, file, (Span){(uint32_t)start, (uint32_t)(old.length - end)},
              (Text){text.data + start, text.length - start - end});
}

static FileResult open_text(Project *project, File *file, Text text, const TextFormat *given_format) {
    if (!file->opened) {
        vec_push(&project->opened, file);
        project->folders_may_have_changed |=
            !file->nameless && !loader_stamp(project->loader, file->identity);
    }
    file->opened = true;
    TextFormat format = given_format ? *given_format : (TextFormat){0};
    // The warning about a guessed encoding has a place in the text, which no edit would move.
    bool is_guessed =
        format.encoding == ENCODING_WINDOWS_1252 || file->format.encoding == ENCODING_WINDOWS_1252;
    if (file_is_readable(file) && !is_guessed && text.length <= MAX_SOURCE_BYTES) {
        edit_to(project, file, text.data ? text : text_of(""));
        files_free_retired(project);
        return file->result;
    }
    files_retire_text(project, file);
    files_free_retired(project);
    if (text.length > MAX_SOURCE_BYTES)
        file->result = file_too_large(MAX_SOURCE_BYTES);
    else
        files_take_syntax(
            file, syntax_parse(text, project->is_for_snippets ? project->dialect : DIALECT_AUTO), format);
    return file->result;
}

FileResult project_open(Project *project, const char *path, Text text, const TextFormat *format) {
    File *file = files_find_or_add(project, path);
    const char *opened_path = naming_add_path(project, file, path)->text;
    if (opened_path != file->path) {
        analyses_drop(project, file);
        project_mark_for_relinking(project, file);
        file->path = opened_path;
    }
    return open_text(project, file, text, format);
}

FileResult project_open_nameless(Project *project, const char *name, Text text, const TextFormat *format) {
    return open_text(project, files_find_or_add_nameless(project, name), text, format);
}

void project_close(Project *project, const char *path) {
    File *file = files_find(project, path);
    if (!file || !file->opened) return;
    vec_keep_if(opened, &project->opened, *opened != file);
    file->opened = false;
    file->stamp = 0;
    project_mark_for_relinking(project, file); // it may go by another path now
    files_reload(project, file);
    project->folders_may_have_changed |= !file->nameless && !file->stamp;
    files_free_retired(project);
}
