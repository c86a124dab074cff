// sparse_table.h: a pointer for each index up to a count, in memory that is taken a page at a time. A snippet
// uses a few words of a program that may have very many, and so must not pay for a table of them all.
#pragma once

#include "base/arena.h"

enum { SPARSE_PAGE_SLOTS = 256 };

typedef struct {
    uint32_t count;
    void ***pages; // NULL until the first use
} SparseTable;

// The slot holds NULL until the caller sets it. All pages live in `arena`.
static inline void **sparse_table_slot(SparseTable *table, uint32_t index, Arena *arena) {
    if (!table->pages) table->pages = ARENA_NEW(arena, void **, table->count / SPARSE_PAGE_SLOTS + 1);
    void ***page = &table->pages[index / SPARSE_PAGE_SLOTS];
    if (!*page)
        *page = ARENA_NEW(arena, void *, table->count < SPARSE_PAGE_SLOTS ? table->count : SPARSE_PAGE_SLOTS);
    return &(*page)[index % SPARSE_PAGE_SLOTS];
}
