// name_table.h: gives each distinct text a small number, in the order first seen.
// A zeroed table is empty and ignores ASCII case. It borrows its texts, which must outlive it.
#pragma once

#include "base/arena.h"
#include "base/vec.h"

#define NAME_ABSENT UINT32_MAX

typedef struct {
    const char *data;
    uint32_t length, hash;
} NameEntry;

typedef struct {
    bool exact_case;
    VEC(NameEntry) entries;
    uint32_t *slots; // an entry's number plus one, or 0
    uint32_t slot_count;
} NameTable;

// The same for names that differ only in ASCII case.
uint32_t name_hash(Text name);

// The number of `name`, which is added if it is new.
uint32_t name_table_add(NameTable *table, Text name);
// The number of `name`, or NAME_ABSENT.
uint32_t name_table_find(const NameTable *table, Text name);
// Makes room for `count` names in all.
void name_table_reserve(NameTable *table, uint32_t count);
// Has the names from number `first` on borrow from copies in `arena` instead.
void name_table_copy_texts(NameTable *table, uint32_t first, Arena *arena);
void name_table_free(NameTable *table);

enum { NAME_BATCH_SIZE = 64 };

// Names waiting to be added. In a table too large for the cache, a batch waits for memory once, not once a
// name.
typedef struct {
    Text names[NAME_BATCH_SIZE];
    uint32_t *numbers[NAME_BATCH_SIZE]; // where each one's number goes
    uint32_t count;
} NameBatch;

// Adds the names in order, and empties the batch.
void name_table_add_batch(NameTable *table, NameBatch *batch);

static inline void name_table_add_later(NameTable *table, NameBatch *batch, Text name, uint32_t *number) {
    batch->names[batch->count] = name;
    batch->numbers[batch->count++] = number;
    if (batch->count == NAME_BATCH_SIZE) name_table_add_batch(table, batch);
}

// The spelling that was added first.
static inline Text name_table_text(const NameTable *table, uint32_t number) {
    return (Text){table->entries.items[number].data, table->entries.items[number].length};
}
