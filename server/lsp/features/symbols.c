// symbols.c: textDocument/documentSymbol and workspace/symbol.
#include <assert.h>

#include "compiler/pictures/trace.h"
#include "server/ide/outline.h"
#include "server/lsp/feature.h"

// All are among the kinds that every client knows.
static const int SYMBOL_KINDS[] = {
    [OUTLINE_MODULE] = 2,   [OUTLINE_WORD] = 12,  [OUTLINE_CONSTANT] = 14,
    [OUTLINE_STORAGE] = 13, [OUTLINE_RECORD] = 5, [OUTLINE_FIELD] = 8,
};

static cJSON *symbol_json(const OutlineItem *item) {
    cJSON *symbol = cJSON_CreateObject();
    json_add_text(symbol, "name", item->name.data, item->name.length);
    json_add_integer(symbol, "kind", SYMBOL_KINDS[item->kind]);
    return symbol;
}

static cJSON *flat_symbol_json(const OutlineItem *item, Text container, cJSON *location) {
    cJSON *symbol = symbol_json(item);
    json_add(symbol, "location", location);
    if (container.length) json_add_text(symbol, "containerName", container.data, container.length);
    return symbol;
}

static cJSON *flat_symbols_json(Request *request, const Outline *outline) {
    JsonList list = {0};
    VEC_EACH (item, outline) {
        Text container = item->parent == NO_INDEX ? text_of("") : outline->items[item->parent].name;
        json_list_add(&list,
                      flat_symbol_json(item, container, location_json(request, request->file, item->span)));
    }
    return json_list_finish(&list);
}

// The children of `parent`, which start at `*next`, with all that lies within them. Moves `*next` past those.
static cJSON *nested_symbols_json(Request *request, const Outline *outline, uint32_t parent, uint32_t *next) {
    JsonList list = {0};
    while (*next < outline->count && outline->items[*next].parent == parent) {
        uint32_t index = (*next)++;
        const OutlineItem *item = &outline->items[index];
        cJSON *symbol = symbol_json(item);
        json_add(symbol, "range", range_json(request, request->file, item->span));
        json_add(symbol, "selectionRange", range_json(request, request->file, item->name_span));
        if (item->kind == OUTLINE_MODULE || item->kind == OUTLINE_RECORD) {
            json_add(symbol, "children", nested_symbols_json(request, outline, index, next));
        } else if (item->kind != OUTLINE_FIELD) {
            Arena arena = {0};
            json_add_string(symbol, "detail",
                            effect_of_word(&arena, &request->file->words.items[item->definition]).text);
            arena_free(&arena);
        }
        json_list_add(&list, symbol);
    }
    return json_list_finish(&list);
}

static cJSON *document_symbols(Request *request) {
    Outline outline = {0};
    outline_of(request->file->syntax, &outline);
    uint32_t next = 0;
    cJSON *result = client_supports(request, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")
                        ? nested_symbols_json(request, &outline, NO_INDEX, &next)
                        : flat_symbols_json(request, &outline);
    assert(next == 0 || next == outline.count); // no item lies apart from its parent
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
        json_add(result, NULL,
                 flat_symbol_json(&match->item, match->container,
                                  lines_location_json(request, match->path, &match->syntax->lines,
                                                      match->item.name_span)));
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
