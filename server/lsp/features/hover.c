// hover.c: textDocument/hover.
#include "server/ide/hover.h"
#include "server/lsp/feature.h"

static cJSON *hover(Request *request) {
    Markup markup = client_markup(request, "textDocument.hover.contentFormat");
    Span span;
    if (!hover_at(request->arena, request->file, request->offset, &markup, &span)) return NULL;
    cJSON *result = cJSON_CreateObject();
    json_add(result, "contents", markup_json(&markup));
    json_add(result, "range", range_json(request, request->file, span));
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "hoverProvider", true);
}

static const Method METHODS[] = {{"textDocument/hover", hover, NEEDS_POSITION}, {0}};
const Feature hover_feature = {METHODS, advertise};
