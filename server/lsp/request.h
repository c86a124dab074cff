// request.h: what a handler works with, and the one place where offsets and paths become positions and URIs.
// Invariant: the project does not change while a handler runs, so all that it gives stays valid.
#pragma once

#include "server/ide/markup.h"
#include "server/ide/workspace.h"
#include "server/lsp/documents.h"
#include "server/rpc/json.h"

typedef enum {
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_METHOD_NOT_FOUND = -32601,
    ERROR_INVALID_PARAMS = -32602,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_CANCELLED = -32800,
    ERROR_CONTENT_MODIFIED = -32801,
    ERROR_REQUEST_FAILED = -32803, // understood, and refused for a reason that the user should read
} ErrorCode;

typedef struct {
    const cJSON *params;
    Arena *arena; // freed once the response is out
    Project *project;
    const Workspace *workspace; // the folders and the settings
    const cJSON *capabilities;  // the client's
    ColumnUnit unit;
    Documents *documents;
    bool indexing; // some files of the workspace are not known yet

    // Filled in before the handler runs, as far as the method's NEEDS_ flags ask (feature.h).
    const Analysis *file;
    Document *document; // NULL if the file is not open
    uint32_t offset;
    Span span;

    ErrorCode error; // set by request_fail
    const char *error_message;
    const char *warning;    // a handler may set this, to be shown to the user beside its result
    bool retry_after_index; // a handler may set this while `indexing`, in place of answering
} Request;

// Makes the response an error. Gives NULL, for the handler to return.
cJSON *request_fail(Request *request, ErrorCode code, const char *format, ...) PRINTF_LIKE(3);

// Whether a capability such as "textDocument.rename.prepareSupport" is true, or an object.
bool client_supports(const Request *request, const char *capability);
// Whether a capability that is an array, such as "experimental.commands", holds `item`.
bool client_lists(const Request *request, const char *capability, const char *item);
// Empty, and Markdown if the capability, an array of formats in order of preference, prefers it.
Markup client_markup(const Request *request, const char *capability);

// Incoming. Positions outside the text are clamped. The file is NULL if it cannot be read or is not LUX.
const Analysis *request_file(Request *request, const char *uri);
const Analysis *request_document_file(Request *request, const Document *document);
uint32_t request_offset(const Request *request, const Analysis *file, const cJSON *position);
Span request_span(const Request *request, const Analysis *file, const cJSON *range);

// Outgoing. An open document keeps the client's own spelling of its URI.
const char *request_uri(const Request *request, const char *path);
cJSON *position_json(const Request *request, const Analysis *file, uint32_t offset);
cJSON *range_json(const Request *request, const Analysis *file, Span span);
cJSON *location_json(const Request *request, const Analysis *file, Span span);
cJSON *text_edit_json(const Request *request, const Analysis *file, Span span, Text text);
// The same two for a text that has no analysis.
cJSON *lines_range_json(const Request *request, const LineIndex *lines, Span span);
cJSON *lines_location_json(const Request *request, const char *path, const LineIndex *lines, Span span);
// An OptionalVersionedTextDocumentIdentifier.
cJSON *versioned_document_json(const Request *request, const char *path);
// A MarkupContent. Frees the markup's text.
cJSON *markup_json(Markup *markup);
