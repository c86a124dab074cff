#include "vm/machine/listing.h"

#include <inttypes.h>

#include "base/report.h"
#include "vm/machine/ops.h"

// Data is cut into lines of at most this many characters, or bytes in hex.
enum { MAX_CHARACTERS_IN_LINE = 48, MAX_BYTES_IN_LINE = 8 };

static bool is_character(uint8_t byte) {
    return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t';
}

// Spells the first characters of `size` bytes of data, or else the bytes before those.
static void spell_data(const Machine *machine, uint32_t address, size_t size, MachineInstruction *line) {
    uint8_t bytes[MAX_CHARACTERS_IN_LINE];
    size = machine_read_memory(machine, MACHINE_CODE_SPACE, address, bytes,
                               size < sizeof bytes ? size : sizeof bytes);
    uint32_t length = 1;
    while (length < size && is_character(bytes[length]) == is_character(bytes[0])) length++;
    if (!is_character(bytes[0])) {
        instruction_of_bytes(line, bytes, length < MAX_BYTES_IN_LINE ? length : MAX_BYTES_IN_LINE);
        return;
    }
    *line = (MachineInstruction){.length = length, .is_data = true, .text = ".ascii \""};
    for (const uint8_t *byte = bytes; byte < bytes + length; byte++) {
        if (*byte < ' ')
            instruction_printf(line, *byte == '\n' ? "\\n" : "\\t");
        else
            instruction_printf(line, *byte == '"' || *byte == '\\' ? "\\%c" : "%c", *byte);
    }
    instruction_printf(line, "\"");
}

int listing_address_width(const Machine *machine) {
    return machine->image_end > 10000000 ? 8 : machine->image_end > 1000000 ? 7 : 6;
}

bool listing_decode(const Machine *machine, const SourceMap *map, uint32_t address,
                    MachineInstruction *instruction) {
    if (!machine_disassemble(machine, address, instruction)) return false;
    const MapEntry *entry = map && !machine->type->ops->comment ? source_map_entry_at(map, address) : NULL;
    if (entry && entry->kind == MAP_DATA && address < machine->image_end) {
        uint32_t size = entry->size - (address - entry->address), left = machine->image_end - address;
        spell_data(machine, address, size < left ? size : left, instruction);
    }
    return true;
}

uint32_t listing_add_line(const Machine *machine, const SourceMap *map, uint32_t address, Buffer *out) {
    const MachineOps *ops = machine->type->ops;
    MachineInstruction instruction;
    if (!listing_decode(machine, map, address, &instruction)) return machine->image_end;

    const MapSymbol *symbol = map ? source_map_symbol_at(map, address) : NULL;
    if (symbol) {
        if (ops->comment) buffer_printf(out, "%s ", ops->comment);
        report_add_printable(out, text_of(symbol->name));
        buffer_add_string(out, symbol->kind == MAP_QUOTATION ? " (quotation):\n" : ":\n");
    }
    if (!ops->comment)
        buffer_printf(out, "%*" PRIu32 "  %s\n", listing_address_width(machine), address, instruction.text);
    else if (ops->writes_hex)
        buffer_printf(out, "    %-31s %s 0x%" PRIx32 "\n", instruction.text, ops->comment, address);
    else
        buffer_printf(out, "    %-31s %s %" PRIu32 "\n", instruction.text, ops->comment, address);
    return address + instruction.length;
}

uint32_t listing_next_address(const Machine *machine, const SourceMap *map, uint32_t address,
                              uint32_t length) {
    uint32_t next = address + length, pc = machine_pc(machine);
    const MapEntry *entry = source_map_entry_at(map, address);
    if (entry && next - entry->address > entry->size) next = entry->address + entry->size;
    return address < pc && pc < next ? pc : next;
}

SourceMap *listing_guess_data(const Machine *machine) {
    SourceMap *map = source_map_new(machine->type->name);
    if (machine->type->ops->guess_data) machine->type->ops->guess_data(machine, map);
    source_map_finish(map, "", 0);
    return map;
}

bool listing_has_assembler(const Machine *machine) {
    return machine->type->ops->comment != NULL;
}

bool listing_writes_hex(const MachineType *type) {
    return type->ops->writes_hex;
}

bool listing_stack_is_bytes(const Machine *machine) {
    return machine->type->stack_count > 0 && machine->type->stacks[MACHINE_DATA_STACK].bits == 8;
}

void listing_add_value(const MachineSlot *slot, int64_t value, Buffer *out) {
    if (slot->kind == MACHINE_SIGNED)
        buffer_printf(out, "%" PRId64, value);
    else
        buffer_printf(out, "%" PRIu64, (uint64_t)value);
}

void listing_add_stack(const Machine *machine, size_t most, Buffer *out) {
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK), shown = depth < most ? depth : most;
    bool is_bytes = listing_stack_is_bytes(machine);
    if (shown < depth && !is_bytes) buffer_add_string(out, "... ");
    for (size_t i = 0; i < shown; i++) {
        int64_t value =
            machine_stack_value(machine, MACHINE_DATA_STACK, is_bytes ? depth - 1 - i : depth - shown + i);
        if (i > 0) buffer_add_char(out, ' ');
        if (is_bytes)
            buffer_printf(out, "%02x", (unsigned)value);
        else
            listing_add_value(&machine->type->stacks[MACHINE_DATA_STACK], value, out);
    }
    if (shown < depth && is_bytes) buffer_add_string(out, " ...");
}
