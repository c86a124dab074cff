#include "server/debug/tail_calls.h"

#include "base/vec.h"

// Adds where the routine's tail calls go. False if the map does not know that of each.
static bool add_targets(const SourceMap *map, const MapSymbol *routine, IndexList *targets) {
    const MapEntry *entry = source_map_entry_at(map, routine->address),
                   *end = map->entries + map->entry_count;
    if (!entry) return false;
    for (; entry < end && entry->address - routine->address < routine->size; entry++) {
        if (!entry->is_tail) continue;
        if (entry->targets[0] == MAP_NONE) return false;
        for (size_t i = 0; i < COUNT_OF(entry->targets) && entry->targets[i] != MAP_NONE; i++)
            vec_push(targets, entry->targets[i]);
    }
    return true;
}

bool tail_calls_may_restart(const SourceMap *map, uint32_t symbol) {
    bool *is_seen = mem_zeroed(map->symbol_count, sizeof *is_seen);
    IndexList waiting = {0};
    bool may_restart = !add_targets(map, &map->symbols[symbol], &waiting);
    while (!may_restart && waiting.count > 0) {
        uint32_t next = vec_pop(&waiting);
        if (is_seen[next]) continue;
        is_seen[next] = true;
        may_restart = next == symbol || !add_targets(map, &map->symbols[next], &waiting);
    }
    vec_free(&waiting);
    free(is_seen);
    return may_restart;
}
