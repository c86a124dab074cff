// semantic_tokens.c: textDocument/semanticTokens, in full, for a range, and as a change from the last answer.
#include <inttypes.h>

#include "server/ide/semantic_tokens.h"
#include "server/lsp/feature.h"

enum { NUMBERS_PER_TOKEN = 5 };

static IndexList encoded_tokens(const Request *request, Span range) {
    const LineIndex *lines = &request->file->syntax->lines;
    SemanticTokens tokens = {0};
    // A client that does not say is taken to have a grammar.
    bool lacks_grammar =
        cJSON_IsFalse(json_find(request->capabilities, "textDocument.semanticTokens.augmentsSyntaxTokens"));
    semantic_tokens(request->file, range, lacks_grammar, &tokens);
    IndexList data = {0};
    Position last = {0};
    VEC_EACH (token, &tokens) {
        Position start = line_index_position(lines, token->span.start, request->unit);
        vec_push(&data, start.line - last.line);
        vec_push(&data, start.line == last.line ? start.column - last.column : start.column);
        vec_push(&data, line_index_position(lines, token->span.end, request->unit).column - start.column);
        vec_push(&data, token->type);
        vec_push(&data, token->modifiers);
        last = start;
    }
    vec_free(&tokens);
    return data;
}

static void add_digits(Buffer *out, uint32_t number) {
    if (number >= 10) add_digits(out, number / 10);
    buffer_add_char(out, (char)('0' + number % 10));
}

// As ready-made text, since a large file has a million numbers.
static cJSON *numbers_json(const IndexList *data, uint32_t start, uint32_t end) {
    Buffer text = {0};
    buffer_add_char(&text, '[');
    for (uint32_t i = start; i < end; i++) {
        if (i > start) buffer_add_char(&text, ',');
        add_digits(&text, data->items[i]);
    }
    buffer_add_char(&text, ']');
    cJSON *json = cJSON_CreateRaw(text.data);
    buffer_free(&text);
    return json;
}

static bool is_same_token(const uint32_t *a, const uint32_t *b) {
    return memcmp(a, b, NUMBERS_PER_TOKEN * sizeof *a) == 0;
}

// One edit, of whole tokens, covers all that lies between the start and the end that are unchanged.
static void add_difference(const IndexList *old, const IndexList *now, cJSON *edits) {
    uint32_t start = 0, old_end = old->count, new_end = now->count;
    while (start < old_end && start < new_end && is_same_token(&old->items[start], &now->items[start]))
        start += NUMBERS_PER_TOKEN;
    while (
        start < old_end && start < new_end &&
        is_same_token(&old->items[old_end - NUMBERS_PER_TOKEN], &now->items[new_end - NUMBERS_PER_TOKEN])) {
        old_end -= NUMBERS_PER_TOKEN;
        new_end -= NUMBERS_PER_TOKEN;
    }
    if (start == old_end && start == new_end) return;
    cJSON *edit = json_add_object(edits, NULL);
    json_add_integer(edit, "start", start);
    json_add_integer(edit, "deleteCount", old_end - start);
    json_add(edit, "data", numbers_json(now, start, new_end));
}

static const char *result_id(const Request *request) {
    return arena_printf(request->arena, "%" PRIu64, request->document->sent_tokens_id);
}

static cJSON *whole_file(Request *request) {
    IndexList data = encoded_tokens(request, (Span){0, request->file->syntax->text.length});
    Document *document = request->document;
    const char *previous = json_string(request->params, "previousResultId");
    cJSON *result = cJSON_CreateObject();
    if (document && document->sent_tokens_id && previous && strcmp(previous, result_id(request)) == 0)
        add_difference(&document->sent_tokens, &data, json_add_array(result, "edits"));
    else
        json_add(result, "data", numbers_json(&data, 0, data.count));

    if (!document) {
        vec_free(&data);
        return result;
    }
    vec_free(&document->sent_tokens);
    document->sent_tokens = data;
    // An analysis always gives the same tokens, and no later one has its number, even if the file is
    // reopened.
    document->sent_tokens_id = request->workspace->generation << 48 | request->file->serial;
    json_add_string(result, "resultId", result_id(request));
    return result;
}

static cJSON *range_of_file(Request *request) {
    IndexList data = encoded_tokens(request, request->span);
    cJSON *result = cJSON_CreateObject();
    json_add(result, "data", numbers_json(&data, 0, data.count));
    vec_free(&data);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
#define AS_NAME(id, name) name,
    static const char *const TYPES[] = {SEMANTIC_TYPES(AS_NAME)};
    static const char *const MODIFIERS[] = {SEMANTIC_MODIFIERS(AS_NAME)};
    cJSON *provider = json_add_object(capabilities, "semanticTokensProvider");
    cJSON *legend = json_add_object(provider, "legend");
    json_add(legend, "tokenTypes", cJSON_CreateStringArray(TYPES, COUNT_OF(TYPES)));
    json_add(legend, "tokenModifiers", cJSON_CreateStringArray(MODIFIERS, COUNT_OF(MODIFIERS)));
    json_add_bool(provider, "range", true);
    json_add_bool(json_add_object(provider, "full"), "delta", true);
}

static const Method METHODS[] = {{"textDocument/semanticTokens/full", whole_file, NEEDS_FILE},
                                 {"textDocument/semanticTokens/full/delta", whole_file, NEEDS_FILE},
                                 {"textDocument/semanticTokens/range", range_of_file, NEEDS_RANGE},
                                 {0}};
const Feature semantic_tokens_feature = {METHODS, advertise};
