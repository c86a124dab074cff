// code_actions.c: textDocument/codeAction and codeAction/resolve.
// Every action is an edit, which needs no command of the client's.
#include "server/ide/refactor/code_actions.h"
#include "server/lsp/commands.h"
#include "server/lsp/diagnostics.h"
#include "server/lsp/feature.h"
#include "server/lsp/workspace_edit.h"

#define ACTIONS "textDocument.codeAction"
#define START_RENAME "lux.renameNewWord"

enum { TRIGGERED_AUTOMATICALLY = 2 };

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

static int64_t document_version(const Request *request) {
    return request->document ? request->document->version : 0;
}

// Tells apart the fixes of two problems, which may have one title.
static int64_t problem_offset(const CodeAction *action) {
    return action->change.fixes ? (int64_t)action->change.fixes->span.start : -1;
}

// All that is needed to find the action again.
static void add_data(const Request *request, const CodeAction *action, cJSON *json) {
    cJSON *data = json_add_object(json, "data");
    json_add_integer(data, "problem", problem_offset(action));
    json_add_string(data, "uri", request_uri(request, request->file->path));
    json_add_integer(data, "version", document_version(request));
    json_add(data, "range", range_json(request, request->file, request->span));
}

static cJSON *action_json(const Request *request, const CodeAction *action) {
    cJSON *json = cJSON_CreateObject();
    json_add_string(json, "title", action->title);
    json_add_string(json, "kind", KINDS[action->kind]);
    if (action->change.fixes)
        json_add(json_add_array(json, "diagnostics"), NULL,
                 diagnostic_json(request, request->file, action->change.fixes));
    if (action->is_preferred && client_supports(request, ACTIONS ".isPreferredSupport"))
        json_add_bool(json, "isPreferred", true);
    if (action->refusal)
        json_add_string(json_add_object(json, "disabled"), "reason", action->refusal);
    else if (action->is_undecided)
        add_data(request, action, json);
    else
        json_add(json, "edit", workspace_edit_json(request, &action->change));
    if (action->new_word && !action->refusal && client_runs(request, START_RENAME)) {
        cJSON *arguments =
            command_add_on_file(request, json, "Name the new word", START_RENAME, request->file->path);
        json_add_string(arguments, NULL, action->new_word);
    }
    return json;
}

static bool client_resolves(const Request *request) {
    return client_supports(request, ACTIONS ".dataSupport") &&
           client_lists(request, ACTIONS ".resolveSupport.properties", "edit");
}

static ActionRequest action_request(const Request *request) {
    return (ActionRequest){.arena = request->arena,
                           .workspace = request->workspace,
                           .file = request->file,
                           .selection = request->span};
}

// A client that cannot show an action as disabled gets it without its edit, if choosing it will bring the
// reason.
static cJSON *actions_json(const Request *request, const CodeActions *actions) {
    cJSON *result = cJSON_CreateArray();
    VEC_EACH (action, actions) {
        CodeAction shown = *action;
        if (shown.refusal && !client_supports(request, ACTIONS ".disabledSupport")) {
            if (!client_resolves(request)) continue;
            shown.refusal = NULL;
            shown.is_undecided = true;
        }
        json_add(result, NULL, action_json(request, &shown));
    }
    return result;
}

static cJSON *actions_in_range(Request *request) {
    if (!client_supports(request, ACTIONS ".codeActionLiteralSupport")) return NULL;
    const cJSON *context = json_get(request->params, "context"), *only = json_array(context, "only");
    ActionRequest asked = action_request(request);
    if (client_resolves(request) && json_integer(context, "triggerKind", 0) == TRIGGERED_AUTOMATICALLY)
        asked.effort = GATE_QUICK_CHECK_OF_ORIGIN;
    for (int kind = 0; kind < ACTION_KIND_COUNT; kind++) asked.wanted[kind] = is_asked_for(only, KINDS[kind]);
    CodeActions actions = {0};
    code_actions(&asked, &actions);

    // The gate cannot speak for programs that are not known yet.
    VEC_EACH (action, &actions)
        request->retry_after_index |= request->indexing && !action->refusal && !action->is_undecided;
    cJSON *result = request->retry_after_index ? NULL : actions_json(request, &actions);
    code_actions_free(&actions);
    return result;
}

static cJSON *fail_as_stale(Request *request) {
    return request_fail(request, ERROR_CONTENT_MODIFIED,
                        "The code has changed since this action was offered.");
}

// Editors only log the message of a failed request, so the reason is sent for them to show, and the action
// comes back with nothing to do.
static cJSON *refuse(Request *request, const char *reason) {
    request->warning = reason;
    cJSON *action = cJSON_Duplicate(request->params, true);
    cJSON_DeleteItemFromObjectCaseSensitive(action, "edit");
    cJSON_DeleteItemFromObjectCaseSensitive(action, "command");
    return action;
}

static cJSON *resolve(Request *request) {
    const cJSON *data = json_get(request->params, "data");
    const char *title = json_string(request->params, "title"), *kind = json_string(request->params, "kind");
    if (!title || !kind)
        return request_fail(request, ERROR_INVALID_PARAMS, "That is not one of this server's actions.");
    if (!data) return cJSON_Duplicate(request->params, true);
    request->file = request_file(request, json_string(data, "uri"));
    if (!request->file) return fail_as_stale(request);
    request->document = documents_find(request->documents, request->file->path);
    if (json_integer(data, "version", 0) != document_version(request)) return fail_as_stale(request);
    request->span = request_span(request, request->file, json_get(data, "range"));

    ActionRequest asked = action_request(request);
    asked.effort = GATE_QUICK_CHECK_OF_ORIGIN;
    for (int i = 0; i < ACTION_KIND_COUNT; i++) asked.wanted[i] = strcmp(kind, KINDS[i]) == 0;
    CodeActions actions = {0};
    code_actions(&asked, &actions);
    CodeAction *found = NULL;
    VEC_EACH (action, &actions) {
        if (strcmp(action->title, title) == 0 && problem_offset(action) == json_integer(data, "problem", -1))
            found = action;
    }
    if (found && found->is_undecided) code_action_check(&asked, found);
    cJSON *result = NULL;
    if (!found)
        fail_as_stale(request);
    else if (found->refusal)
        result = refuse(request, found->refusal);
    else
        result = action_json(request, found);
    code_actions_free(&actions);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (!client_supports(request, ACTIONS ".codeActionLiteralSupport")) return;
    cJSON *provider = json_add_object(capabilities, "codeActionProvider");
    json_add(provider, "codeActionKinds", cJSON_CreateStringArray(KINDS, ACTION_KIND_COUNT));
    json_add_bool(provider, "resolveProvider", client_resolves(request));
}

static const Method METHODS[] = {{"textDocument/codeAction", actions_in_range, NEEDS_RANGE},
                                 {"codeAction/resolve", resolve, NEEDS_INDEX},
                                 {0}};
const Feature code_actions_feature = {METHODS, advertise};
