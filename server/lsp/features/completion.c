// completion.c: textDocument/completion.
#include "server/ide/completion.h"
#include "server/ide/documentation.h"
#include "server/lsp/commands.h"
#include "server/lsp/feature.h"

#define ITEM "textDocument.completion.completionItem"
#define OPEN_MENU "editor.action.triggerSuggest"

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
} Abilities;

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

static void add_details(const Request *request, const Abilities *client, const Completion *item,
                        cJSON *json) {
    if (!item->effect && !item->note) return;
    json_add_format(json, "detail", "%s%s%s", item->effect ? item->effect : "",
                    item->effect && item->note ? "  " : "", item->note ? item->note : "");
    if (!client->label_details) return;
    cJSON *details = json_add_object(json, "labelDetails");
    if (item->effect) json_add_string(details, "detail", arena_printf(request->arena, " %s", item->effect));
    if (item->note) json_add_string(details, "description", item->note);
}

static void add_documentation(const Request *request, const Abilities *client, const Completion *item,
                              cJSON *json) {
    Markup markup = client->markup;
    if (item->word) document_word(request->arena, item->word, &markup);
    if (item->builtin) document_builtin(request->arena, item->builtin, &markup);
    if (markup.text.length > 0) json_add(json, "documentation", markup_json(&markup));
}

static void add_edits(const Request *request, const Abilities *client, const Completions *list,
                      const Completion *item, cJSON *json) {
    const Analysis *file = request->file;
    bool is_snippet = item->snippet && client->snippets;
    const char *text = is_snippet ? item->snippet : item->text;
    if (is_snippet) json_add_integer(json, "insertTextFormat", FORMAT_SNIPPET);
    // Edits may not meet, so a directive that goes just where the name does becomes part of it.
    if (item->import.text && item->import.span.start == list->typed.start)
        text = arena_printf(request->arena, "%s%s", item->import.text, text);
    else if (item->import.text)
        json_add(json_add_array(json, "additionalTextEdits"), NULL,
                 text_edit_json(request, file, item->import.span, text_of(item->import.text)));

    cJSON *edit = json_add_object(json, "textEdit");
    json_add_string(edit, "newText", text);
    bool has_rest = client->insert_replace && list->name_end > list->typed.end;
    json_add(edit, has_rest ? "insert" : "range", range_json(request, file, list->typed));
    if (has_rest)
        json_add(edit, "replace", range_json(request, file, (Span){list->typed.start, list->name_end}));
}

static cJSON *completions(Request *request) {
    Completions list = complete(request->arena, request->project, request->file, request->offset);
    // The characters that open the menu are also words, and parts of words.
    bool unasked =
        json_integer(json_get(request->params, "context"), "triggerKind", 0) == TRIGGERED_BY_CHARACTER;
    if (unasked && !list.is_expected) list.items.count = 0;
    Abilities client = {client_supports(request, ITEM ".snippetSupport"),
                        client_supports(request, ITEM ".labelDetailsSupport"),
                        client_supports(request, ITEM ".insertReplaceSupport"),
                        client_supports(request, "textDocument.completion.completionItemKind"),
                        client_markup(request, ITEM ".documentationFormat")};

    cJSON *result = cJSON_CreateObject();
    json_add_bool(result, "isIncomplete", true);
    cJSON *items = json_add_array(result, "items");
    VEC_EACH (item, &list.items) {
        cJSON *json = json_add_object(items, NULL);
        json_add_string(json, "label", item->label);
        json_add_integer(json, "kind", kind_number(item->kind, client.newer_kinds));
        json_add_format(json, "sortText", "%03d", (int)(item - list.items.items));
        json_add_string(json, "filterText", item->filter);
        add_details(request, &client, item, json);
        add_documentation(request, &client, item, json);
        add_edits(request, &client, &list, item, json);
        bool goes_on = text_ends_with(text_of(item->text), "::") || item->kind == COMPLETION_FOLDER;
        if (goes_on && client_runs(request, OPEN_MENU)) command_add(json, "Go on completing", OPEN_MENU);
    }
    vec_free(&list.items);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    static const char *const TRIGGERS[] = {":", "$", "\"", "/"};
    json_add(json_add_object(capabilities, "completionProvider"), "triggerCharacters",
             cJSON_CreateStringArray(TRIGGERS, COUNT_OF(TRIGGERS)));
}

static const Method METHODS[] = {{"textDocument/completion", completions, NEEDS_POSITION}, {0}};
const Feature completion_feature = {METHODS, advertise};
