#include "base/name_table.h"

enum { PACKED_BYTES = 8 };

// Up to eight bytes as one number. Texts of one length that differ give different numbers.
static inline uint64_t pack(const char *bytes, size_t length) {
    const unsigned char *at = (const unsigned char *)bytes;
    if (length < 4) return length ? at[0] | at[length / 2] << 8 | at[length - 1] << 16 : 0;
    uint32_t first, last;
    memcpy(&first, at, sizeof first);
    memcpy(&last, at + length - sizeof last, sizeof last);
    return (uint64_t)last << 32 | first;
}

// Setting the bit that tells ASCII cases apart makes the hash ignore case, at the cost of a few collisions.
static inline uint64_t mix(uint64_t hash, uint64_t bytes) {
    hash = (hash ^ (bytes | 0x2020202020202020U)) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

static inline NameEntry entry_for(Text name) {
    uint64_t hash = name.length;
    size_t at = 0;
    for (; at + PACKED_BYTES < name.length; at += PACKED_BYTES)
        hash = mix(hash, pack(name.data + at, PACKED_BYTES));
    uint64_t tail = pack(name.data + at, name.length - at);
    return (NameEntry){name.data, (uint32_t)name.length, (uint32_t)mix(mix(hash, tail), 0)};
}

uint32_t name_hash(Text name) {
    return entry_for(name).hash;
}

static inline bool matches(const NameTable *table, const NameEntry *a, const NameEntry *b) {
    if (a->hash != b->hash || a->length != b->length) return false;
    if (a->length == 0 || memcmp(a->data, b->data, a->length) == 0) return true;
    return !table->exact_case && text_equal_fold((Text){a->data, a->length}, (Text){b->data, b->length});
}

static inline uint32_t *find_slot(const NameTable *table, const NameEntry *entry) {
    for (uint32_t at = entry->hash;; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (!*slot || matches(table, &table->entries.items[*slot - 1], entry)) return slot;
    }
}

void name_table_reserve(NameTable *table, uint32_t count) {
    uint32_t slot_count = table->slot_count ? table->slot_count : 16;
    while (slot_count < count * 2) slot_count *= 2;
    vec_reserve(&table->entries, count);
    if (slot_count == table->slot_count) return;
    free(table->slots);
    table->slots = mem_zeroed(slot_count, sizeof *table->slots);
    table->slot_count = slot_count;
    for (uint32_t i = 0; i < table->entries.count; i++) {
        uint32_t at = table->entries.items[i].hash;
        while (table->slots[at & (slot_count - 1)]) at++;
        table->slots[at & (slot_count - 1)] = i + 1;
    }
}

static inline uint32_t add_entry(NameTable *table, const NameEntry *entry) {
    if (table->entries.count * 2 >= table->slot_count) name_table_reserve(table, table->entries.count + 1);
    uint32_t *slot = find_slot(table, entry);
    if (!*slot) {
        vec_push(&table->entries, *entry);
        *slot = table->entries.count;
    }
    return *slot - 1;
}

uint32_t name_table_add(NameTable *table, Text name) {
    NameEntry entry = entry_for(name);
    return add_entry(table, &entry);
}

void name_table_add_batch(NameTable *table, NameBatch *batch) {
    if (!table->slot_count) name_table_reserve(table, batch->count);
    NameEntry entries[NAME_BATCH_SIZE];
    uint32_t count = batch->count, mask = table->slot_count - 1;
    for (uint32_t i = 0; i < count; i++) {
        entries[i] = entry_for(batch->names[i]);
        mem_prefetch(&table->slots[entries[i].hash & mask]);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t slot = table->slots[entries[i].hash & mask];
        mem_prefetch(table->entries.items + slot - (slot > 0));
    }
    for (uint32_t i = 0; i < count; i++) *batch->numbers[i] = add_entry(table, &entries[i]);
    batch->count = 0;
}

uint32_t name_table_find(const NameTable *table, Text name) {
    NameEntry entry = entry_for(name);
    return table->slot_count ? *find_slot(table, &entry) - 1 : NAME_ABSENT;
}

void name_table_copy_texts(NameTable *table, uint32_t first, Arena *arena) {
    for (uint32_t i = first; i < table->entries.count; i++)
        table->entries.items[i].data = arena_string(arena, name_table_text(table, i));
}

void name_table_free(NameTable *table) {
    vec_free(&table->entries);
    free(table->slots);
    table->slots = NULL;
    table->slot_count = 0;
}
