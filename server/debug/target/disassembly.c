#include "server/debug/target/disassembly.h"

#include "vm/machine/listing.h"

// The start of an entry at least `instructions` before `address`, as each entry holds one or more.
static uint32_t find_earlier_instruction(const Target *target, const Machine *machine, uint32_t address,
                                         uint64_t instructions) {
    const SourceMap *map = target->map;
    uint32_t index = binary_search_first(i, map->entry_count, map->entries[i].address > address);
    return index > instructions + 1 ? map->entries[index - 1 - instructions].address
                                    : machine_image_start(machine);
}

static uint32_t next_address(const Target *target, const Machine *machine, uint32_t address) {
    MachineInstruction instruction;
    uint32_t length = listing_decode(machine, target->map, address, &instruction) ? instruction.length : 1;
    return listing_next_address(machine, target->map, address, length);
}

static int64_t clamp(int64_t value, int64_t least, int64_t most) {
    return value < least ? least : value > most ? most : value;
}

DisassemblyRow *disassembly_rows(const Target *target, const Machine *machine, int64_t address, int64_t skip,
                                 size_t count) {
    int64_t start = machine_image_start(machine);
    int64_t end = (int64_t)(machine_memory_size(machine, MACHINE_CODE_SPACE) / target->type->unit_bytes);
    if (target->type->is_image_read_only) end = machine_image_end(machine);
    bool runs_before_image = machine_pc(machine) < start && !target->type->is_image_read_only;
    if (runs_before_image) start = 0;
    int64_t inside = clamp(address, start, end);
    skip += address - inside; // outside the code, each row is one unit

    // Decodes up to the row that holds `inside`, and on for as long as rows are wanted.
    uint32_t at =
        runs_before_image ? 0 : find_earlier_instruction(target, machine, inside, skip < 0 ? -skip : 0);
    IndexList starts = {0};
    for (; at < end && at <= inside; at = next_address(target, machine, at)) vec_push(&starts, at);
    int64_t first = (int64_t)starts.count - (inside < end) + skip;
    for (; at < end && starts.count < first + (int64_t)count; at = next_address(target, machine, at))
        vec_push(&starts, at);

    DisassemblyRow *rows = mem_zeroed(count + 1, sizeof *rows);
    for (size_t i = 0; i < count; i++) {
        int64_t index = first + (int64_t)i;
        if (index >= 0 && index < starts.count)
            rows[i] = (DisassemblyRow){starts.items[index], true};
        else
            rows[i].address = index < 0 ? start + index : end + index - starts.count;
    }
    vec_free(&starts);
    return rows;
}
