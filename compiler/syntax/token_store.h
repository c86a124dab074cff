// token_store.h: the tokens of a file, kept so that an edit need not touch those that follow it.
//
// The array has a gap where the last edit was. Tokens before the gap are stored as they are. Those after it
// are stored as they were when they got there, and `shift` adds up how far they have moved since. So typing
// in one place costs the same in a file of any size, and moving to another place costs the distance.
#pragma once

#include <assert.h>

#include "compiler/syntax/token.h"

// What a token's `value` is an index of.
typedef enum { OF_NOTHING, OF_TOKENS, OF_DEFINITIONS, OF_QUOTATIONS, OF_DIRECTIVES, TABLE_COUNT } IndexOf;

// How far something has moved. The sums wrap around where that is backwards.
typedef struct {
    uint32_t bytes;
    uint32_t indexes[TABLE_COUNT]; // by IndexOf; the first is always 0
} Shift;

typedef struct {
    Token *stored;
    uint32_t count;
    uint32_t gap_start, gap_size;
    Shift shift;
} TokenStore;

static inline Token token_shifted(Token token, const Shift *shift) {
    static const uint8_t TABLE_OF[ROLE_COUNT] = {
        [ROLE_LOCAL_READ] = OF_TOKENS,      [ROLE_LOCAL_WRITE] = OF_TOKENS,
        [ROLE_LOCAL_NAME] = OF_TOKENS,      [ROLE_DEFINITION] = OF_DEFINITIONS,
        [ROLE_QUOTATION] = OF_QUOTATIONS,   [ROLE_DEFINITION_NAME] = OF_DEFINITIONS,
        [ROLE_MODULE_NAME] = OF_DIRECTIVES, [ROLE_QUOTATION_END] = OF_QUOTATIONS,
        [ROLE_IMPORT_NAME] = OF_DIRECTIVES, [ROLE_INCLUDE_PATH] = OF_DIRECTIVES,
        [ROLE_ALIAS_NAME] = OF_DIRECTIVES,
    };
    token.start += shift->bytes;
    token.end += shift->bytes;
    token.value += shift->indexes[TABLE_OF[token.role]];
    return token;
}

static inline Token token_store_get(const TokenStore *store, uint32_t index) {
    assert(index < store->count);
    if (index < store->gap_start) return store->stored[index];
    return token_shifted(store->stored[index + store->gap_size], &store->shift);
}

// Takes the list.
TokenStore token_store_new(TokenList tokens);
// Adds `by` to the tokens from `first` on.
void token_store_shift(TokenStore *store, uint32_t first, const Shift *by);
// Puts `tokens` in place of those from `start` up to `end`.
void token_store_replace(TokenStore *store, uint32_t start, uint32_t end, const TokenList *tokens);
void token_store_free(TokenStore *store);
