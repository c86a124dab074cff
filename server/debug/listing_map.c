#include "server/debug/listing_map.h"

#include "vm/machine/listing.h"

SourceMap *listing_map_new(const Machine *machine, const char *path, Buffer *listing) {
    const MachineType *type = machine_type(machine);
    SourceMap *map = source_map_new(type->name), *data = listing_guess_data(machine);

    uint32_t address = machine_image_start(machine), end = machine_image_end(machine);
    for (uint32_t line = 0; address < end && line < MAX_LISTING_LINES; line++) {
        size_t start = listing->length;
        uint32_t next = listing_add_line(machine, data, address, listing);
        Text shown = text_trim((Text){listing->data + start, listing->length - start});
        MapSpan span = source_map_span(0, shown.data - listing->data, shown.length);
        MapEntryKind kind = source_map_entry_at(data, address) ? MAP_DATA : MAP_STEP;
        source_map_add_entry(map, source_map_entry(kind, address, next - address, span));
        address = next;
    }
    source_map_free(data);
    source_map_add_file(map, path, buffer_string(listing), listing->length);
    source_map_finish(map, "", 0);
    return map;
}
