// inlay_hints.c: textDocument/inlayHint and inlayHint/resolve.
#include "server/ide/inlay_hints.h"
#include "server/ide/refactor/gate.h"
#include "server/lsp/feature.h"

enum { HINT_KIND_TYPE = 1 };

static bool client_resolves(const Request *request) {
    return client_lists(request, "textDocument.inlayHint.resolveSupport.properties", "textEdits");
}

// The edit makes the hint a real stack comment. In a library, the effect must hold in each of its programs.
static void add_edit(const Request *request, const InlayHint *hint, bool can_wait, cJSON *json) {
    Change change = {0};
    change_declare_effect(request->arena, &change, hint->word, hint->comment);
    change_finish(&change);
    Gate gate = {request->arena, request->workspace, request->file,
                 can_wait ? GATE_QUICK_CHECK_OF_ORIGIN : GATE_QUICK_CHECK};
    const Edit *edit = &change.edits.items[0];
    if (!gate_check(&gate, &change).is_undecided)
        json_add(json_add_array(json, "textEdits"), NULL,
                 text_edit_json(request, request->file, edit->span, text_of(edit->text)));
    else if (can_wait)
        json_add_string(json_add_object(json, "data"), "uri", request_uri(request, request->file->path));
    change_free(&change);
}

static cJSON *hints_in_range(Request *request) {
    const EditorSettings *settings = &request->workspace->settings;
    InlayHints hints = {0};
    inlay_hints(request->arena, request->file, request->span,
                (HintKinds){settings->hint_effects, settings->hint_stack}, &hints);
    cJSON *result = cJSON_CreateArray();
    VEC_EACH (hint, &hints) {
        cJSON *json = json_add_object(result, NULL);
        json_add(json, "position", position_json(request, request->file, hint->offset));
        json_add_string(json, "label", hint->label);
        json_add_bool(json, "paddingLeft", true);
        if (hint->is_effect) json_add_integer(json, "kind", HINT_KIND_TYPE);
        if (hint->tooltip) json_add_string(json, "tooltip", hint->tooltip);
        if (hint->comment) add_edit(request, hint, client_resolves(request), json);
    }
    vec_free(&hints);
    return result;
}

static cJSON *resolve(Request *request) {
    const cJSON *position = json_get(request->params, "position");
    if (!cJSON_IsObject(position)) return request_fail(request, ERROR_INVALID_PARAMS, "That is not a hint.");
    cJSON *json = cJSON_Duplicate(request->params, true);
    const char *label = json_string(request->params, "label");
    request->file = request_file(request, json_string(json_get(request->params, "data"), "uri"));
    if (!request->file || !label || json_get(json, "textEdits")) return json;
    uint32_t offset = request_offset(request, request->file, position);
    InlayHints hints = {0};
    inlay_hints(request->arena, request->file, (Span){offset, offset}, (HintKinds){.effects = true}, &hints);
    VEC_EACH (hint, &hints) {
        if (hint->comment && strcmp(hint->label, label) == 0) add_edit(request, hint, false, json);
    }
    vec_free(&hints);
    return json;
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (client_resolves(request))
        json_add_bool(json_add_object(capabilities, "inlayHintProvider"), "resolveProvider", true);
    else
        json_add_bool(capabilities, "inlayHintProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/inlayHint", hints_in_range, NEEDS_RANGE}, {"inlayHint/resolve", resolve, 0}, {0}};
const Feature inlay_hints_feature = {METHODS, advertise};
