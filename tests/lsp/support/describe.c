// What checks share: asking at a marker, and showing answers as the text that they point at.
#include <criterion/criterion.h>

#include "server/rpc/uri.h"
#include "tests/lsp/support/fixture.h"

cJSON *fixture_position(Text text, uint32_t offset) {
    LineIndex lines;
    line_index_build(&lines, text);
    Position position = line_index_position(&lines, offset, COLUMN_UTF16);
    line_index_free(&lines);
    return client_json("{'line':%d,'character':%d}", position.line, position.column);
}

const cJSON *fixture_request(Fixture *fixture, const char *method, const char *extra, ...) {
    va_list arguments;
    va_start(arguments, extra);
    cJSON *params = client_vjson(extra, arguments);
    va_end(arguments);
    Text text = fixture->file->text;
    json_add(params, "textDocument",
             client_json("{'uri':%s}", editor_uri(fixture->editor, fixture->file->name)));
    json_add(params, "position", fixture_position(text, fixture->span.start));
    json_add(params, "range",
             client_json("{'start':%j,'end':%j}", fixture_position(text, fixture->span.start),
                         fixture_position(text, fixture->span.end)));

    const cJSON *response = editor_request(fixture->editor, method, "%j", params);
    if (json_get(response, "error"))
        buffer_printf(&fixture->output, "error: %s\n", json_string(json_get(response, "error"), "message"));
    else if (!json_get(response, "result"))
        buffer_add_string(&fixture->output, "null\n");
    return json_get(response, "result");
}

Text fixture_text(Fixture *fixture, const char *uri) {
    VEC_EACH (file, &fixture->files) {
        if (strcmp(editor_uri(fixture->editor, file->name), uri) == 0) return file->text;
    }
    char *path = uri_to_path(uri);
    Text text = scratch_read(&fixture->editor->scratch, path);
    free(path);
    cr_assert_not_null(text.data, "there is no file at %s", uri);
    return text;
}

uint32_t fixture_offset(Text text, const cJSON *position) {
    LineIndex lines;
    line_index_build(&lines, text);
    Position asked = {json_integer(position, "line", -1), json_integer(position, "character", -1)};
    uint32_t offset = line_index_offset(&lines, asked, COLUMN_UTF16);
    Position found = line_index_position(&lines, offset, COLUMN_UTF16);
    line_index_free(&lines);
    cr_expect(found.line == asked.line && found.column == asked.column, "%u:%u is not in the text",
              asked.line, asked.column);
    return offset;
}

static Span span_of(Text text, const cJSON *range) {
    Span span = {fixture_offset(text, json_get(range, "start")),
                 fixture_offset(text, json_get(range, "end"))};
    cr_assert(span.start <= span.end, "a range ends before it starts");
    return span;
}

static void print_visibly(Buffer *out, Text text, const char *newline) {
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '\r' || text.data[i] == '\n')
            buffer_add_string(out, text.data[i] == '\r' ? "␍" : newline);
        else
            buffer_add_char(out, text.data[i]);
    }
}

void fixture_print_range(Fixture *fixture, const char *uri, const cJSON *range) {
    const cJSON *start = json_get(range, "start");
    buffer_printf(&fixture->output, "%d:%d `", (int)json_integer(start, "line", -1) + 1,
                  (int)json_integer(start, "character", -1) + 1);
    Text text = fixture_text(fixture, uri);
    print_visibly(&fixture->output, text_slice(text, span_of(text, range)), "⏎");
    buffer_add_char(&fixture->output, '`');
}

void fixture_print_location(Fixture *fixture, const char *uri, const cJSON *range) {
    buffer_printf(&fixture->output, "%s:", editor_name(fixture->editor, uri));
    fixture_print_range(fixture, uri, range);
}

void fixture_print_text(Fixture *fixture, Text text) {
    print_visibly(&fixture->output, text, "\n");
    if (!text_ends_with(text, "\n")) buffer_add_string(&fixture->output, "∎\n");
}

typedef struct {
    Span span;
    uint32_t order;
    const char *text;
} Replacement;

static int compare_replacements(const void *left, const void *right) {
    const Replacement *a = left, *b = right;
    if (a->span.start != b->span.start) return a->span.start < b->span.start ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

char *fixture_apply_edits(Text text, const cJSON *edits) {
    VEC(Replacement) replacements = {0};
    const cJSON *edit;
    cJSON_ArrayForEach (edit, edits) {
        vec_push(&replacements, (Replacement){span_of(text, json_get(edit, "range")), replacements.count,
                                              json_string(edit, "newText")});
    }
    vec_sort(&replacements, compare_replacements);
    Buffer result = {0};
    uint32_t copied = 0;
    VEC_EACH (replacement, &replacements) {
        cr_assert(replacement->span.start >= copied, "two edits overlap at byte %u", replacement->span.start);
        buffer_add_text(&result, text_slice(text, (Span){copied, replacement->span.start}));
        buffer_add_string(&result, replacement->text);
        copied = replacement->span.end;
    }
    buffer_add_text(&result, text_slice(text, (Span){copied, text.length}));
    vec_free(&replacements);
    return buffer_take(&result);
}

static void print_edited(Fixture *fixture, const char *uri, const cJSON *edits) {
    char *edited = fixture_apply_edits(fixture_text(fixture, uri), edits);
    buffer_printf(&fixture->output, "%s becomes:\n", editor_name(fixture->editor, uri));
    fixture_print_text(fixture, text_of(edited));
    free(edited);
}

void fixture_print_workspace_edit(Fixture *fixture, const cJSON *edit) {
    const cJSON *changes = json_get(edit, "changes"), *steps = json_get(edit, "documentChanges"), *change;
    cJSON_ArrayForEach (change, changes) print_edited(fixture, change->string, change);
    cJSON_ArrayForEach (change, steps) {
        if (json_get(change, "edits"))
            print_edited(fixture, json_string(json_get(change, "textDocument"), "uri"),
                         json_get(change, "edits"));
        else
            buffer_printf(&fixture->output, "%s is renamed %s\n",
                          editor_name(fixture->editor, json_string(change, "oldUri")),
                          editor_name(fixture->editor, json_string(change, "newUri")));
    }
}

static void print_message(Fixture *fixture, const cJSON *holder) {
    buffer_add_string(&fixture->output, ": ");
    print_visibly(&fixture->output, text_of(json_string(holder, "message")), "⏎");
    buffer_add_char(&fixture->output, '\n');
}

static void print_diagnostic(Fixture *fixture, const char *uri, const cJSON *diagnostic) {
    static const char *const SEVERITIES[] = {"none", "error", "warning", "information", "hint"};
    fixture_print_location(fixture, uri, json_get(diagnostic, "range"));
    buffer_printf(&fixture->output, " %s %s", SEVERITIES[json_integer(diagnostic, "severity", 0)],
                  json_string(diagnostic, "code"));
    print_message(fixture, diagnostic);
    const cJSON *notes = json_get(diagnostic, "relatedInformation"), *note;
    cJSON_ArrayForEach (note, notes) {
        buffer_add_string(&fixture->output, "  see ");
        fixture_print_location(fixture, json_string(json_get(note, "location"), "uri"),
                               json_find(note, "location.range"));
        print_message(fixture, note);
    }
}

void fixture_print_diagnostics(Fixture *fixture) {
    VEC_EACH (file, &fixture->files) {
        const cJSON *diagnostics = editor_diagnostics(fixture->editor, file->name), *diagnostic;
        cJSON_ArrayForEach (diagnostic, diagnostics)
            print_diagnostic(fixture, editor_uri(fixture->editor, file->name), diagnostic);
    }
}
