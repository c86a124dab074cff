// code_actions.c: textDocument/codeAction. Every action is an edit, which needs no command of the client's.
#include "server/ide/code_actions.h"
#include "server/lsp/diagnostics.h"
#include "server/lsp/feature.h"
#include "server/lsp/workspace_edit.h"

#define ACTIONS "textDocument.codeAction"

static const char *const KINDS[ACTION_KIND_COUNT] = {[ACTION_QUICK_FIX] = "quickfix",
                                                     [ACTION_EXTRACT] = "refactor.extract",
                                                     [ACTION_INLINE] = "refactor.inline",
                                                     [ACTION_REWRITE] = "refactor.rewrite"};

// Kinds are paths: "refactor" asks for "refactor.inline" too.
static bool is_asked_for(const cJSON *only, const char *kind) {
    const cJSON *asked;
    cJSON_ArrayForEach (asked, only) {
        if (!cJSON_IsString(asked) || !text_starts_with(text_of(kind), asked->valuestring)) continue;
        size_t length = strlen(asked->valuestring);
        if (length == 0 || kind[length] == '\0' || kind[length] == '.') return true;
    }
    return !only || !only->child;
}

static cJSON *action_json(const Request *request, const CodeAction *action) {
    cJSON *json = cJSON_CreateObject();
    json_add_string(json, "title", action->title);
    json_add_string(json, "kind", KINDS[action->kind]);
    if (action->diagnostic)
        json_add(json_add_array(json, "diagnostics"), NULL,
                 diagnostic_json(request, request->file, action->diagnostic));
    if (action->is_preferred && client_supports(request, ACTIONS ".isPreferredSupport"))
        json_add_bool(json, "isPreferred", true);
    if (action->refusal)
        json_add_string(json_add_object(json, "disabled"), "reason", action->refusal);
    else
        json_add(json, "edit", workspace_edit_json(request, &action->change));
    return json;
}

static cJSON *actions_in_range(Request *request) {
    if (!client_supports(request, ACTIONS ".codeActionLiteralSupport")) return NULL;
    ActionRequest asked = {request->arena, request->project, request->file, request->span, {0}};
    const cJSON *only = json_array(json_get(request->params, "context"), "only");
    for (int kind = 0; kind < ACTION_KIND_COUNT; kind++) asked.wanted[kind] = is_asked_for(only, KINDS[kind]);
    CodeActions actions = {0};
    code_actions(&asked, &actions);

    cJSON *result = cJSON_CreateArray();
    VEC_EACH (action, &actions) {
        if (!action->refusal || client_supports(request, ACTIONS ".disabledSupport"))
            json_add(result, NULL, action_json(request, action));
    }
    code_actions_free(&actions);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (client_supports(request, ACTIONS ".codeActionLiteralSupport"))
        json_add(json_add_object(capabilities, "codeActionProvider"), "codeActionKinds",
                 cJSON_CreateStringArray(KINDS, ACTION_KIND_COUNT));
}

static const Method METHODS[] = {{"textDocument/codeAction", actions_in_range, NEEDS_RANGE}, {0}};
const Feature code_actions_feature = {METHODS, advertise};
