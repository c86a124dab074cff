// call_hierarchy.c: textDocument/prepareCallHierarchy, and the incoming and outgoing calls of its item.
#include "base/os/path.h"
#include "compiler/pictures/trace.h"
#include "server/ide/calls.h"
#include "server/lsp/feature.h"

enum { KIND_FILE = 1, KIND_FUNCTION = 12 };

static SymbolPlace top_level_place(const Analysis *file) {
    const Syntax *syntax = file->syntax;
    uint32_t first = syntax_first_code(syntax, syntax_top_level(syntax));
    Span name = first < syntax->tokens.count ? syntax_token_span(syntax, first) : (Span){0};
    return (SymbolPlace){file, {0, (uint32_t)syntax->text.length}, name};
}

static cJSON *item_json(Request *request, CallNode node) {
    const Word *word = node.word;
    SymbolPlace place = word ? word_place(word) : top_level_place(node.file);
    Text name = !word               ? text_of(path_name(node.file->path))
                : word->name.length ? word->name
                                    : text_of("(no name)");
    cJSON *item = cJSON_CreateObject();
    json_add_text(item, "name", name.data, name.length);
    json_add_integer(item, "kind", word ? KIND_FUNCTION : KIND_FILE);
    Arena arena = {0};
    json_add_string(item, "detail", word ? effect_of_word(&arena, word).text : "top-level code");
    arena_free(&arena);
    json_add_string(item, "uri", request_uri(request, node.file->path));
    json_add(item, "range", range_json(request, node.file, place.whole));
    json_add(item, "selectionRange", range_json(request, node.file, place.name));
    return item;
}

// The file may have been edited since the item was made, so it goes by name: the nearest word so named.
static CallNode node_of_item(Request *request) {
    const cJSON *item = json_get(request->params, "item");
    const Analysis *file = request_file(request, json_string(item, "uri"));
    const char *name = json_string(item, "name");
    if (!file || !name || json_integer(item, "kind", 0) == KIND_FILE) return (CallNode){file, NULL};

    int64_t offset = request_offset(request, file, json_find(item, "selectionRange.start")),
            least = INT64_MAX;
    CallNode nearest = {0};
    for (uint32_t i = 0; i < file->syntax->definitions.count; i++) {
        if (!text_is_fold(file->words.items[i].name, name)) continue;
        int64_t distance = llabs(word_place(&file->words.items[i]).name.start - offset);
        if (distance >= least) continue;
        least = distance;
        nearest = (CallNode){file, &file->words.items[i]};
    }
    return nearest;
}

static cJSON *prepare(Request *request) {
    const Word *word = symbol_at(request->file, request->offset).word;
    if (!word) return NULL;
    cJSON *result = cJSON_CreateArray();
    json_add(result, NULL, item_json(request, (CallNode){word->file, word}));
    return result;
}

// Frees `calls`. `caller` is NULL for incoming calls, of which each has its own.
static cJSON *calls_json(Request *request, CallEdges *calls, const Analysis *caller) {
    JsonList groups = {0}, ranges = {0};
    VEC_EACH (call, calls) {
        json_list_add(&ranges, range_json(request, caller ? caller : call->other.file, call->span));
        if (call != &vec_last(calls) && call_node_is_same(call->other, call[1].other)) continue;
        cJSON *group = cJSON_CreateObject();
        json_add(group, caller ? "to" : "from", item_json(request, call->other));
        json_add(group, "fromRanges", json_list_finish(&ranges));
        json_list_add(&groups, group);
    }
    vec_free(calls);
    return json_list_finish(&groups);
}

static cJSON *incoming(Request *request) {
    CallNode callee = node_of_item(request);
    CallEdges calls = {0};
    if (callee.word) calls_incoming(request->project, callee.word, &calls);
    return calls_json(request, &calls, NULL);
}

static cJSON *outgoing(Request *request) {
    CallNode caller = node_of_item(request);
    CallEdges calls = {0};
    if (caller.file) calls_outgoing(caller, &calls);
    return calls_json(request, &calls, caller.file);
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "callHierarchyProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/prepareCallHierarchy", prepare, NEEDS_POSITION},
    {"callHierarchy/incomingCalls", incoming, NEEDS_INDEX},
    {"callHierarchy/outgoingCalls", outgoing, 0},
    {0},
};
const Feature call_hierarchy_feature = {METHODS, advertise};
