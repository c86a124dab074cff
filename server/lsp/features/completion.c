// completion.c: textDocument/completion and completionItem/resolve.
#include "server/ide/completion.h"
#include "server/ide/documentation.h"
#include "server/lsp/commands.h"
#include "server/lsp/feature.h"

#define ITEM "textDocument.completion.completionItem"
#define OPEN_MENU "editor.action.triggerSuggest"

// For a client that cannot resolve: how many imports may be put to trial while it waits for the menu.
enum { MAX_TRIALS = 2 };
enum { TRIGGERED_BY_CHARACTER = 2, FORMAT_SNIPPET = 2 };
enum {
    KIND_FUNCTION = 3,
    KIND_FIELD = 5,
    KIND_VARIABLE = 6,
    KIND_MODULE = 9,
    KIND_VALUE = 12,
    KIND_KEYWORD = 14,
    KIND_SNIPPET = 15,
    KIND_FILE = 17,
    KIND_FOLDER = 19,
    KIND_CONSTANT = 21,
    KIND_OPERATOR = 24
};

typedef struct {
    bool snippets, label_details, insert_replace, newer_kinds;
    Markup markup;
} CompletionSupport;

// A client that lists no kinds knows only those of the protocol's first version.
static int kind_number(CompletionKind kind, bool newer_kinds) {
    switch (kind) {
    case COMPLETION_WORD: break;
    case COMPLETION_CONSTANT: return newer_kinds ? KIND_CONSTANT : KIND_VALUE;
    case COMPLETION_CELL:
    case COMPLETION_LOCAL: return KIND_VARIABLE;
    case COMPLETION_FIELD: return KIND_FIELD;
    case COMPLETION_BUILTIN: return newer_kinds ? KIND_OPERATOR : KIND_FUNCTION;
    case COMPLETION_SNIPPET: return KIND_SNIPPET;
    case COMPLETION_KEYWORD: return KIND_KEYWORD;
    case COMPLETION_MODULE: return KIND_MODULE;
    case COMPLETION_FILE: return KIND_FILE;
    case COMPLETION_FOLDER: return newer_kinds ? KIND_FOLDER : KIND_FILE;
    }
    return KIND_FUNCTION;
}

static void add_details(const Request *request, const CompletionSupport *client, const Completion *item,
                        cJSON *json) {
    if (!item->effect && !item->note) return;
    json_add_format(json, "detail", "%s%s%s", item->effect ? item->effect : "",
                    item->effect && item->note ? "  " : "", item->note ? item->note : "");
    if (!client->label_details) return;
    cJSON *details = json_add_object(json, "labelDetails");
    if (item->effect) json_add_string(details, "detail", arena_printf(request->arena, " %s", item->effect));
    if (item->note) json_add_string(details, "description", item->note);
}

static void add_documentation(const Request *request, const CompletionSupport *client, const Completion *item,
                              cJSON *json) {
    Markup markup = client->markup;
    if (item->word) document_word(request->arena, item->word, &markup);
    if (item->builtin) document_builtin(request->arena, item->builtin, &markup);
    if (markup.text.length > 0) json_add(json, "documentation", markup_json(&markup));
}

static void add_edits(const Request *request, const CompletionSupport *client, const Completions *list,
                      const Completion *item, cJSON *json) {
    const Analysis *file = request->file;
    bool is_snippet = item->snippet && client->snippets;
    const char *text = is_snippet ? item->snippet : item->text;
    if (is_snippet) json_add_integer(json, "insertTextFormat", FORMAT_SNIPPET);

    cJSON *edit = json_add_object(json, "textEdit");
    json_add_string(edit, "newText", text);
    bool has_rest = client->insert_replace && list->name_end > list->typed.end;
    json_add(edit, has_rest ? "insert" : "range", range_json(request, file, list->typed));
    if (has_rest)
        json_add(edit, "replace", range_json(request, file, (Span){list->typed.start, list->name_end}));
}

static bool client_resolves(const Request *request) {
    return client_lists(request, ITEM ".resolveSupport.properties", "additionalTextEdits");
}

typedef struct {
    const char *path;
    GateVerdict verdict;
} CheckedImport;

// Many items share a directive, which needs to pass the gate only once.
typedef struct {
    Gate gate;
    VEC(CheckedImport) checked;
    uint32_t trials;
} ImportChecks;

static GateVerdict check_import(ImportChecks *imports, const Completion *item) {
    if (!item->import.text) return (GateVerdict){0};
    VEC_EACH (import, &imports->checked) {
        if (strcmp(import->path, item->import.loads) == 0) return import->verdict;
    }
    if (imports->trials == MAX_TRIALS) imports->gate.effort = GATE_QUICK_CHECK;
    GateVerdict verdict = completion_check_import(&imports->gate, item);
    imports->trials += verdict.took_trial;
    vec_push(&imports->checked, (CheckedImport){item->import.loads, verdict});
    return verdict;
}

// A refused import leaves the name on offer, with the reason in the place of its documentation.
static void add_import(const Request *request, const Completion *item, uint32_t start, GateVerdict verdict,
                       cJSON *json) {
    if (verdict.refusal) {
        cJSON_DeleteItemFromObjectCaseSensitive(json, "documentation");
        json_add_format(json, "documentation", "%s will not be added. %s", item->note, verdict.refusal);
    } else if (verdict.is_undecided) {
        cJSON *data = json_add_object(json, "data");
        json_add_string(data, "uri", request_uri(request, request->file->path));
        json_add(data, "start", position_json(request, request->file, start));
        json_add_string(data, "directive", item->note);
    } else if (item->import.text) {
        json_add(json_add_array(json, "additionalTextEdits"), NULL,
                 text_edit_json(request, request->file, item->import.span, text_of(item->import.text)));
    }
}

static cJSON *completions(Request *request) {
    Completions list = complete(request->arena, request->project, request->file, request->offset);
    // The characters that open the menu are also words, and parts of words.
    bool unasked =
        json_integer(json_get(request->params, "context"), "triggerKind", 0) == TRIGGERED_BY_CHARACTER;
    if (unasked && !list.may_open_unasked) list.items.count = 0;
    CompletionSupport client = {
        client_supports(request, ITEM ".snippetSupport"),
        client_supports(request, ITEM ".labelDetailsSupport"),
        client_supports(request, ITEM ".insertReplaceSupport"),
        cJSON_IsArray(
            json_find(request->capabilities, "textDocument.completion.completionItemKind.valueSet")),
        client_markup(request, ITEM ".documentationFormat")};

    cJSON *result = cJSON_CreateObject();
    json_add_bool(result, "isIncomplete", true);
    cJSON *items = json_add_array(result, "items");
    ImportChecks imports = {
        .gate = {request->arena, request->workspace, request->file,
                 client_resolves(request) ? GATE_QUICK_CHECK_OF_ORIGIN : GATE_WITH_TRIAL}};
    VEC_EACH (item, &list.items) {
        GateVerdict verdict = check_import(&imports, item);
        if (!client_resolves(request) && verdict.is_undecided) {
            item->import.text = NULL;
            item->note = "not imported";
            verdict.is_undecided = false;
        }
        cJSON *json = json_add_object(items, NULL);
        json_add_string(json, "label", item->label);
        json_add_integer(json, "kind", kind_number(item->kind, client.newer_kinds));
        json_add_format(json, "sortText", "%03d", (int)(item - list.items.items));
        json_add_string(json, "filterText", item->filter);
        add_details(request, &client, item, json);
        add_documentation(request, &client, item, json);
        add_edits(request, &client, &list, item, json);
        add_import(request, item, list.typed.start, verdict, json);
        bool goes_on = text_ends_with(text_of(item->text), "::") || item->kind == COMPLETION_FOLDER;
        if (goes_on && client_runs(request, OPEN_MENU)) command_add(json, "Go on completing", OPEN_MENU);
    }
    vec_free(&imports.checked);
    vec_free(&list.items);
    return result;
}

// More letters may have been typed since the item was offered, or the item itself written, so its directive
// is looked for among all that the file could have.
static cJSON *resolve(Request *request) {
    if (!json_string(request->params, "label"))
        return request_fail(request, ERROR_INVALID_PARAMS, "That is not a completion item.");
    cJSON *json = cJSON_Duplicate(request->params, true);
    const cJSON *data = json_get(request->params, "data");
    const char *directive = json_string(data, "directive");
    request->file = directive ? request_file(request, json_string(data, "uri")) : NULL;
    if (!request->file) return json;
    cJSON_DeleteItemFromObjectCaseSensitive(json, "additionalTextEdits");
    uint32_t start = request_offset(request, request->file, json_get(data, "start"));
    Completion item =
        completion_of_directive(request->arena, request->project, request->file, directive, start);
    Gate gate = {.arena = request->arena, .workspace = request->workspace, .origin = request->file};
    if (item.import.text) add_import(request, &item, start, completion_check_import(&gate, &item), json);
    return json;
}

static void advertise(const Request *request, cJSON *capabilities) {
    static const char *const TRIGGERS[] = {":", "$", "\"", "/"};
    cJSON *provider = json_add_object(capabilities, "completionProvider");
    json_add(provider, "triggerCharacters", cJSON_CreateStringArray(TRIGGERS, COUNT_OF(TRIGGERS)));
    if (client_resolves(request)) json_add_bool(provider, "resolveProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/completion", completions, NEEDS_POSITION}, {"completionItem/resolve", resolve, 0}, {0}};
const Feature completion_feature = {METHODS, advertise};
