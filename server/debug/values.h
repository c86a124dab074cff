// values.h: the places in a machine that hold a value: what they are called, and how to show and set them.
#pragma once

#include "server/debug/target.h"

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

// Adds the decimal form, and after it the quotation or word that it stands for, or its hex and character.
void value_add(const Target *target, MachineSlot slot, int64_t value, Buffer *out);
// Adds the top of the data stack on one line, as the REPL shows it.
void value_add_stack(const Machine *machine, Buffer *out);
// Reads a decimal or 0x number, or a 'c'haracter. What follows a number in the form above is passed over.
bool value_parse(const char *text, int64_t *value);

// The name of the value `distance` below the top of the data stack; empty if it has no certain one.
Text value_slot_name(const Target *target, const Machine *machine, size_t distance);
// Whether a label stands on data rather than code, and if so its cell.
bool value_label_cell(const Target *target, const MapSymbol *label, Cell *cell);
// Finds a named stack slot, a register or a labelled cell.
bool value_find(const Target *target, const Machine *machine, Text name, Cell *cell);
