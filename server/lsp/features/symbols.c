// symbols.c: textDocument/documentSymbol and workspace/symbol.
#include "compiler/pictures/trace.h"
#include "server/ide/outline.h"
#include "server/lsp/feature.h"

// All are among the kinds that every client knows.
static const int SYMBOL_KINDS[] = {
    [OUTLINE_MODULE] = 2,   [OUTLINE_WORD] = 12,  [OUTLINE_CONSTANT] = 14,
    [OUTLINE_STORAGE] = 13, [OUTLINE_RECORD] = 5, [OUTLINE_FIELD] = 8,
};

static cJSON *add_symbol(cJSON *list, const OutlineItem *item) {
    cJSON *symbol = json_add_object(list, NULL);
    json_add_text(symbol, "name", item->name.data, item->name.length);
    json_add_integer(symbol, "kind", SYMBOL_KINDS[item->kind]);
    return symbol;
}

static void add_flat_symbol(cJSON *list, const OutlineItem *item, Text container, cJSON *location) {
    cJSON *symbol = add_symbol(list, item);
    json_add(symbol, "location", location);
    if (container.length) json_add_text(symbol, "containerName", container.data, container.length);
}

static void add_flat_symbols(Request *request, const Outline *outline, cJSON *result) {
    VEC_EACH (item, outline) {
        Text container = item->parent == NO_INDEX ? text_of("") : outline->items[item->parent].name;
        add_flat_symbol(result, item, container, location_json(request, request->file, item->span));
    }
}

static void add_nested_symbols(Request *request, const Outline *outline, cJSON *result) {
    cJSON **children = ARENA_NEW(request->arena, cJSON *, outline->count);
    for (uint32_t i = 0; i < outline->count; i++) {
        const OutlineItem *item = &outline->items[i];
        cJSON *symbol = add_symbol(item->parent == NO_INDEX ? result : children[item->parent], item);
        json_add(symbol, "range", range_json(request, request->file, item->span));
        json_add(symbol, "selectionRange", range_json(request, request->file, item->name_span));
        if (item->kind == OUTLINE_MODULE || item->kind == OUTLINE_RECORD) {
            children[i] = json_add_array(symbol, "children");
        } else if (item->kind != OUTLINE_FIELD) {
            Arena arena = {0};
            json_add_string(symbol, "detail",
                            effect_of_word(&arena, &request->file->words[item->definition]).text);
            arena_free(&arena);
        }
    }
}

static cJSON *document_symbols(Request *request) {
    Outline outline = {0};
    outline_of(request->file->syntax, &outline);
    cJSON *result = cJSON_CreateArray();
    if (client_supports(request, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"))
        add_nested_symbols(request, &outline, result);
    else
        add_flat_symbols(request, &outline, result);
    vec_free(&outline);
    return result;
}

static cJSON *workspace_symbols(Request *request) {
    PathList known = {0}, paths = {0};
    project_files(request->project, &known);
    VEC_EACH (path, &known) {
        if (workspace_contains(request->workspace, *path) || documents_find(request->documents, *path))
            vec_push(&paths, *path);
    }
    const char *query = json_string(request->params, "query");
    OutlineMatches matches = {0};
    outline_search(request->project, &paths, text_of(query ? query : ""), &matches);
    cJSON *result = cJSON_CreateArray();
    VEC_EACH (match, &matches) {
        add_flat_symbol(
            result, &match->item, match->container,
            lines_location_json(request, match->path, &match->syntax->lines, match->item.name_span));
    }
    vec_free(&matches);
    vec_free(&paths);
    vec_free(&known);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "documentSymbolProvider", true);
    json_add_bool(capabilities, "workspaceSymbolProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/documentSymbol", document_symbols, NEEDS_FILE},
    {"workspace/symbol", workspace_symbols, NEEDS_INDEX},
    {0},
};
const Feature symbols_feature = {METHODS, advertise};
