#include "server/debug/target/listing_map.h"

#include <inttypes.h>

#include "vm/machine/listing.h"
#include "vm/machine/source_listing.h"

// As listing_add_line. Where no assembler has to read the line back, it also has a comment on its operand.
static uint32_t add_line(const Machine *machine, const SourceMap *data, uint32_t address, Buffer *out) {
    MachineInstruction instruction;
    if (listing_has_assembler(machine) || !listing_decode(machine, data, address, &instruction))
        return listing_add_line(machine, data, address, out);
    buffer_printf(out, "%*" PRIu32 "  ", listing_address_width(machine), address);
    source_listing_add_instruction(&(SourceListing){machine, data, NULL}, address, &instruction, out);
    buffer_add_char(out, '\n');
    return address + instruction.length;
}

SourceMap *listing_map_new(const Machine *machine, const char *path, Buffer *listing) {
    const MachineType *type = machine_type(machine);
    SourceMap *map = source_map_new(type->name), *data = listing_guess_data(machine);

    uint32_t address = machine_image_start(machine), end = machine_image_end(machine);
    for (uint32_t line = 0; address < end && line < MAX_LISTING_LINES; line++) {
        size_t start = listing->length;
        uint32_t next = add_line(machine, data, address, listing);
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
