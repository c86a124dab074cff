#include "server/lsp/request.h"

#include "server/rpc/uri.h"

cJSON *request_fail(Request *request, ErrorCode code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    request->error = code;
    request->error_message = arena_vprintf(request->arena, format, arguments);
    va_end(arguments);
    return NULL;
}

bool client_supports(const Request *request, const char *capability) {
    const cJSON *value = json_find(request->capabilities, capability);
    return cJSON_IsTrue(value) || cJSON_IsObject(value);
}

bool client_lists(const Request *request, const char *capability, const char *item) {
    return json_has_string(json_find(request->capabilities, capability), item);
}

Markup client_markup(const Request *request, const char *capability) {
    const cJSON *formats = json_find(request->capabilities, capability), *format;
    if (!cJSON_IsArray(formats)) return (Markup){0};
    cJSON_ArrayForEach (format, formats) {
        Text name = text_of(cJSON_IsString(format) ? format->valuestring : "");
        if (text_is(name, "plaintext")) break;
        if (text_is(name, "markdown")) return (Markup){.markdown = true};
    }
    return (Markup){0};
}

const Analysis *request_document_file(Request *request, const Document *document) {
    if (document->kind != DOCUMENT_LUX || document->failure.status != FILE_OK) return NULL;
    return project_analyse(request->project, document->path, NULL);
}

const Analysis *request_file(Request *request, const char *uri) {
    if (!uri) return NULL;
    char *path = uri_to_path(uri);
    const Document *document = documents_find(request->documents, path);
    const Analysis *file = NULL;
    if (document)
        file = request_document_file(request, document);
    else if (path[0] == '/' && document_kind_of(path, NULL, NULL) == DOCUMENT_LUX)
        file = project_analyse(request->project, path, NULL);
    free(path);
    return file;
}

uint32_t request_offset(const Request *request, const Analysis *file, const cJSON *position) {
    return line_index_offset(&file->syntax->lines, position_from_json(position), request->unit);
}

Span request_span(const Request *request, const Analysis *file, const cJSON *range) {
    uint32_t start = request_offset(request, file, json_get(range, "start"));
    uint32_t end = request_offset(request, file, json_get(range, "end"));
    return start <= end ? (Span){start, end} : (Span){end, start};
}

const char *request_uri(const Request *request, const char *path) {
    const Document *document = documents_find(request->documents, path);
    if (document) return document->uri;
    char *uri = uri_from_path(path);
    const char *kept = arena_string(request->arena, text_of(uri));
    free(uri);
    return kept;
}

// A long answer is mostly positions, and as ready-made text they cost a tenth of what cJSON's objects do.
static char *put_number(char *out, uint32_t number) {
    if (number >= 10) out = put_number(out, number / 10);
    *out = (char)('0' + number % 10);
    return out + 1;
}

static char *put_position(char *out, const Request *request, const LineIndex *lines, uint32_t offset) {
    Position position = line_index_position(lines, offset, request->unit);
    out = put_number(stpcpy(out, "{\"line\":"), position.line);
    out = put_number(stpcpy(out, ",\"character\":"), position.column);
    return stpcpy(out, "}");
}

enum { POSITION_JSON_BYTES = 64 };

cJSON *position_json(const Request *request, const Analysis *file, uint32_t offset) {
    char text[POSITION_JSON_BYTES];
    put_position(text, request, &file->syntax->lines, offset);
    return cJSON_CreateRaw(text);
}

cJSON *lines_range_json(const Request *request, const LineIndex *lines, Span span) {
    char text[2 * POSITION_JSON_BYTES];
    char *out = put_position(stpcpy(text, "{\"start\":"), request, lines, span.start);
    out = put_position(stpcpy(out, ",\"end\":"), request, lines, span.end);
    stpcpy(out, "}");
    return cJSON_CreateRaw(text);
}

cJSON *range_json(const Request *request, const Analysis *file, Span span) {
    return lines_range_json(request, &file->syntax->lines, span);
}

cJSON *lines_location_json(const Request *request, const char *path, const LineIndex *lines, Span span) {
    cJSON *location = cJSON_CreateObject();
    json_add_string(location, "uri", request_uri(request, path));
    json_add(location, "range", lines_range_json(request, lines, span));
    return location;
}

cJSON *location_json(const Request *request, const Analysis *file, Span span) {
    return lines_location_json(request, file->path, &file->syntax->lines, span);
}

cJSON *text_edit_json(const Request *request, const Analysis *file, Span span, Text text) {
    cJSON *edit = cJSON_CreateObject();
    json_add(edit, "range", range_json(request, file, span));
    json_add_text(edit, "newText", text.data, text.length);
    return edit;
}

cJSON *versioned_document_json(const Request *request, const char *path) {
    const Document *document = documents_find(request->documents, path);
    cJSON *identifier = cJSON_CreateObject();
    json_add_string(identifier, "uri", request_uri(request, path));
    if (document)
        json_add_integer(identifier, "version", document->version);
    else
        json_add_string(identifier, "version", NULL);
    return identifier;
}

cJSON *markup_json(Markup *markup) {
    cJSON *content = cJSON_CreateObject();
    json_add_string(content, "kind", markup->markdown ? "markdown" : "plaintext");
    json_add_text(content, "value", markup->text.data, markup->text.length);
    buffer_free(&markup->text);
    return content;
}
