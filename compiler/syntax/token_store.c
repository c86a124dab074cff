#include "compiler/syntax/token_store.h"

static void move_gap(TokenStore *store, uint32_t to) {
    assert(to <= store->count);
    Shift undo = {.bytes = 0 - store->shift.bytes};
    for (size_t table = 0; table < TABLE_COUNT; table++)
        undo.indexes[table] = 0 - store->shift.indexes[table];
    for (uint32_t i = store->gap_start; i < to; i++) store->stored[i] = token_store_get(store, i);
    for (uint32_t i = store->gap_start; i-- > to;)
        store->stored[i + store->gap_size] = token_shifted(store->stored[i], &undo);
    store->gap_start = to;
}

void token_store_shift(TokenStore *store, uint32_t first, const Shift *by) {
    move_gap(store, first);
    store->shift.bytes += by->bytes;
    for (size_t table = 0; table < TABLE_COUNT; table++) store->shift.indexes[table] += by->indexes[table];
}

// The spare room is a small share of the whole, which is enough to make this rare.
static void widen_gap(TokenStore *store, uint32_t needed) {
    uint32_t size = needed + store->count / 128 + 16;
    store->stored = mem_resize(store->stored, (store->count + size) * sizeof(Token));
    Token *gap = store->stored + store->gap_start;
    memmove(gap + size, gap + store->gap_size, (store->count - store->gap_start) * sizeof(Token));
    store->gap_size = size;
}

TokenStore token_store_new(TokenList tokens) {
    TokenStore store = {.stored = tokens.items, .count = tokens.count, .gap_start = tokens.count};
    widen_gap(&store, 0);
    return store;
}

void token_store_replace(TokenStore *store, uint32_t start, uint32_t end, const TokenList *tokens) {
    move_gap(store, end);
    store->gap_start = start;
    store->gap_size += end - start;
    store->count -= end - start;
    if (store->gap_size < tokens->count) widen_gap(store, tokens->count);
    VEC_EACH (token, tokens) store->stored[store->gap_start++] = *token;
    store->gap_size -= tokens->count;
    store->count += tokens->count;
}

void token_store_free(TokenStore *store) {
    free(store->stored);
    *store = (TokenStore){0};
}
