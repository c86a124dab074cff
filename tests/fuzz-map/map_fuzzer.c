// Whatever the reader accepts must be safe to look things up in, and must survive being written again.
#include <stdlib.h>
#include <string.h>

#include "vm/map/backtrace.h"
#include "vm/map/map_json.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void look_up(const SourceMap *map, const MapEntry *entry) {
    if (source_map_entry_at(map, entry->address) != entry) abort();
    size_t count;
    uint32_t returns[] = {entry->address + 1, entry->address + entry->size, entry->address + entry->size / 2};
    uint32_t targets[] = {map->entries[0].address, entry->address,
                          map->entries[map->entry_count / 2].address};
    free(source_map_backtrace(map, entry->address, returns, targets, 3, &count));
    source_map_stops_on_lines(map, entry->span.file, entry->span.line, entry->span.end_line, &count);
    source_map_symbol_at(map, entry->address);
    const char *name = source_map_name_at(map, entry->address);
    if (name) source_map_symbol_named(map, name);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SourceMap *map, *again;
    if (source_map_from_json((const char *)data, size, "/project", &map) != MAP_OK) return 0;
    for (uint32_t i = 0; i < map->entry_count; i++) look_up(map, &map->entries[i]);

    char *first = source_map_to_json(map, NULL);
    if (source_map_from_json(first, strlen(first), NULL, &again) != MAP_OK) abort();
    if (again->entry_count != map->entry_count || again->image_checksum != map->image_checksum) abort();
    free(first);
    source_map_free(again);
    source_map_free(map);
    return 0;
}
