#include "server/debug/inspect/cell.h"

MachineSlot cell_slot(const MachineType *type, Cell cell) {
    switch (cell.kind) {
    case CELL_STACK: return type->stacks[cell.which];
    case CELL_REGISTER: return type->registers[cell.which];
    case CELL_MEMORY: break;
    }
    MachineValueKind kind = type->stack_count ? type->stacks[MACHINE_DATA_STACK].kind : MACHINE_SIGNED;
    if (type->cell_bytes == 1) kind = MACHINE_UNSIGNED;
    return (MachineSlot){type->spaces[cell.which].name, type->cell_bytes * 8, kind};
}

static unsigned shift_of_byte(const MachineType *type, unsigned index) {
    return 8 * (type->big_endian ? type->cell_bytes - 1 - index : index);
}

static int64_t read_memory_cell(const Machine *machine, Cell cell) {
    const MachineType *type = machine_type(machine);
    uint8_t bytes[sizeof(uint64_t)] = {0};
    machine_read_memory(machine, cell.which, cell.offset, bytes, type->cell_bytes);
    uint64_t bits = 0;
    for (unsigned i = 0; i < type->cell_bytes; i++) bits |= (uint64_t)bytes[i] << shift_of_byte(type, i);
    MachineSlot slot = cell_slot(type, cell);
    uint64_t sign = slot.kind == MACHINE_SIGNED ? low_bits(-1, slot.bits) / 2 + 1 : 0;
    return (int64_t)((bits ^ sign) - sign);
}

int64_t cell_read(const Machine *machine, Cell cell) {
    switch (cell.kind) {
    case CELL_STACK: return machine_stack_value(machine, cell.which, cell.offset);
    case CELL_REGISTER: return machine_register(machine, cell.which);
    case CELL_MEMORY: break;
    }
    return read_memory_cell(machine, cell);
}

void cell_encode(const MachineType *type, int64_t value, uint8_t *bytes) {
    for (unsigned i = 0; i < type->cell_bytes; i++) bytes[i] = (uint64_t)value >> shift_of_byte(type, i);
}

static bool write_memory_cell(Machine *machine, Cell cell, int64_t value) {
    const MachineType *type = machine_type(machine);
    if (cell.offset + type->cell_bytes > machine_memory_size(machine, cell.which)) return false;
    uint8_t bytes[sizeof(uint64_t)];
    cell_encode(type, value, bytes);
    return machine_write_memory(machine, cell.which, cell.offset, bytes, type->cell_bytes) > 0;
}

// As a signed number or as an unsigned one.
static bool fits(int64_t value, unsigned bits) {
    return bits >= 64 || (value < 0 ? ~value >> (bits - 1) : value >> bits) == 0;
}

bool cell_write(Machine *machine, Cell cell, int64_t value) {
    unsigned bits = cell_slot(machine_type(machine), cell).bits;
    if (!fits(value, bits)) return false;
    switch (cell.kind) {
    case CELL_STACK: machine_set_stack_value(machine, cell.which, cell.offset, value); return true;
    case CELL_REGISTER: return machine_set_register(machine, cell.which, (int64_t)low_bits(value, bits));
    case CELL_MEMORY: break;
    }
    return write_memory_cell(machine, cell, value);
}
