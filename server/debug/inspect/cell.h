// cell.h: the places in a machine that hold one value.
#pragma once

#include "vm/machine/machine.h"

typedef enum { CELL_STACK, CELL_REGISTER, CELL_MEMORY } CellKind;

typedef struct {
    CellKind kind;
    size_t which;    // the stack, register or space
    uint64_t offset; // the position from the bottom of the stack, or the byte in the space
} Cell;

MachineSlot cell_slot(const MachineType *type, Cell cell);
int64_t cell_read(const Machine *machine, Cell cell);
// False, with nothing changed, if the cell is read-only or too narrow for the value.
bool cell_write(Machine *machine, Cell cell, int64_t value);
// Writes the `cell_bytes` bytes in which memory holds a value.
void cell_encode(const MachineType *type, int64_t value, uint8_t *bytes);

static inline uint64_t low_bits(int64_t value, unsigned bits) {
    return bits < 64 ? (uint64_t)value & ((UINT64_C(1) << bits) - 1) : (uint64_t)value;
}
