// inlay_hints.c: textDocument/inlayHint.
#include "server/ide/inlay_hints.h"
#include "server/lsp/feature.h"

enum { HINT_KIND_TYPE = 1 };

static cJSON *hints_in_range(Request *request) {
    const Settings *settings = &request->workspace->settings;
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
        if (hint->insertion)
            json_add(json_add_array(json, "textEdits"), NULL,
                     text_edit_json(request, request->file, (Span){hint->offset, hint->offset},
                                    text_of(hint->insertion)));
    }
    vec_free(&hints);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "inlayHintProvider", true);
}

static const Method METHODS[] = {{"textDocument/inlayHint", hints_in_range, NEEDS_RANGE}, {0}};
const Feature inlay_hints_feature = {METHODS, advertise};
