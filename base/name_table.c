#include "base/name_table.h"

// FNV-1a. Setting the bit that tells ASCII cases apart makes it ignore case, at the cost of a few collisions.
static inline uint32_t hash_name(Text name) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ ((unsigned char)name.data[i] | 0x20U)) * 16777619U;
    return hash ^ hash >> 15;
}

static inline bool matches(const NameTable *table, const NameEntry *entry, Text name, uint32_t hash) {
    if (entry->hash != hash || entry->length != name.length) return false;
    size_t same = 0;
    while (same < name.length && entry->data[same] == name.data[same]) same++;
    if (same == name.length) return true;
    return !table->exact_case && text_equal_fold((Text){entry->data, entry->length}, name);
}

static inline uint32_t *find_slot(const NameTable *table, Text name, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (!*slot || matches(table, &table->entries.items[*slot - 1], name, hash)) return slot;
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

uint32_t name_table_add(NameTable *table, Text name) {
    if (table->entries.count * 2 >= table->slot_count) name_table_reserve(table, table->entries.count + 1);
    uint32_t hash = hash_name(name), *slot = find_slot(table, name, hash);
    if (!*slot) {
        vec_push(&table->entries, (NameEntry){name.data, (uint32_t)name.length, hash});
        *slot = table->entries.count;
    }
    return *slot - 1;
}

uint32_t name_table_find(const NameTable *table, Text name) {
    return table->slot_count ? *find_slot(table, name, hash_name(name)) - 1 : NAME_ABSENT;
}

void name_table_free(NameTable *table) {
    vec_free(&table->entries);
    free(table->slots);
    table->slots = NULL;
    table->slot_count = 0;
}
