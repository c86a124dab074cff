// navigation.c: from a name to its definition and its uses, and from an import to its file.
#include "base/os/path.h"
#include "server/ide/references.h"
#include "server/lsp/feature.h"

enum { HIGHLIGHT_READ = 2, HIGHLIGHT_WRITE = 3 };

static cJSON *jump(Request *request, SymbolPlace (*find)(const Symbol *), const char *link_capability) {
    Symbol symbol = symbol_at(request->file, request->offset);
    SymbolPlace place = find(&symbol);
    if (!place.file) return NULL;
    cJSON *result = cJSON_CreateArray();
    if (!client_supports(request, link_capability)) {
        json_add(result, NULL, location_json(request, place.file, place.name));
        return result;
    }
    cJSON *link = json_add_object(result, NULL);
    json_add(link, "originSelectionRange", range_json(request, request->file, symbol.span));
    json_add_string(link, "targetUri", request_uri(request, place.file->path));
    json_add(link, "targetRange", range_json(request, place.file, place.whole));
    json_add(link, "targetSelectionRange", range_json(request, place.file, place.name));
    return result;
}

static cJSON *definition(Request *request) {
    return jump(request, symbol_definition, "textDocument.definition.linkSupport");
}

static cJSON *declaration(Request *request) {
    return jump(request, symbol_declaration, "textDocument.declaration.linkSupport");
}

static cJSON *references(Request *request) {
    Symbol symbol = symbol_at(request->file, request->offset);
    if (symbol.kind == SYMBOL_NONE) return NULL;
    bool with_declaration = json_bool(json_get(request->params, "context"), "includeDeclaration", true);
    SymbolList found = {0};
    references_find(request->project, &symbol, &found);
    JsonList result = {0};
    VEC_EACH (use, &found) {
        if (with_declaration || !use->is_declaration)
            json_list_add(&result, location_json(request, use->file, use->span));
    }
    vec_free(&found);
    return json_list_finish(&result);
}

static cJSON *highlights(Request *request) {
    Symbol symbol = symbol_at(request->file, request->offset);
    if (symbol.kind == SYMBOL_NONE) return NULL;
    SymbolList found = {0};
    references_in_file(&symbol, &found);
    JsonList result = {0};
    VEC_EACH (use, &found) {
        cJSON *highlight = cJSON_CreateObject();
        json_add(highlight, "range", range_json(request, use->file, use->span));
        json_add_integer(highlight, "kind",
                         use->is_declaration || use->is_write ? HIGHLIGHT_WRITE : HIGHLIGHT_READ);
        json_list_add(&result, highlight);
    }
    vec_free(&found);
    return json_list_finish(&result);
}

static cJSON *links(Request *request) {
    const Analysis *file = request->file;
    cJSON *result = cJSON_CreateArray();
    for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
        const Analysis *target = file->links[i].file;
        if (!target) continue;
        cJSON *link = json_add_object(result, NULL);
        Token operand = syntax_token(file->syntax, file->syntax->directives.items[i].operand_token);
        json_add(link, "range", range_json(request, file, token_span(operand)));
        json_add_string(link, "target", request_uri(request, target->path));
        if (client_supports(request, "textDocument.documentLink.tooltipSupport"))
            json_add_format(link, "tooltip", "Open %s", path_name(target->path));
    }
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "definitionProvider", true);
    json_add_bool(capabilities, "declarationProvider", true);
    json_add_bool(capabilities, "referencesProvider", true);
    json_add_bool(capabilities, "documentHighlightProvider", true);
    json_add_bool(json_add_object(capabilities, "documentLinkProvider"), "resolveProvider", false);
}

static const Method METHODS[] = {
    {"textDocument/definition", definition, NEEDS_POSITION},
    {"textDocument/declaration", declaration, NEEDS_POSITION},
    {"textDocument/references", references, NEEDS_POSITION | NEEDS_INDEX},
    {"textDocument/documentHighlight", highlights, NEEDS_POSITION},
    {"textDocument/documentLink", links, NEEDS_FILE},
    {0},
};
const Feature navigation_feature = {METHODS, advertise};
