// values.h: shows values as text, reads them from text, and finds registers and labelled cells by name.
#pragma once

#include "server/debug/inspect/cell.h"
#include "server/debug/target/target.h"

// Adds the decimal form, and after it the quotation that it stands for, or else its hex with its character or
// what it is the address of.
void value_add(const Target *target, const Machine *machine, MachineSlot slot, int64_t value, Buffer *out);
// Adds the decimal form, and only what it is the address of.
void value_add_briefly(const Target *target, const Machine *machine, MachineSlot slot, int64_t value,
                       Buffer *out);
// Adds the top of the data stack on one line.
void value_add_stack(const Target *target, const Machine *machine, Buffer *out);
// The name of a fault and its detail, for the caller to free.
char *value_describe_fault(const MachineFault *fault);
// Reads a decimal or 0x number, or a 'c'haracter. What follows a number in the form above is passed over.
bool value_parse(const char *text, int64_t *value);

static inline bool value_fits_lux(int64_t value) {
    return value >= INT32_MIN && value <= INT32_MAX;
}

// Removes and returns the last of a map's list of names, which stand between single spaces. Empty once there
// are no more.
Text value_take_last_name(Text *names);
// Whether a label stands on data rather than code, and if so its cell.
bool value_label_cell(const Target *target, const MapSymbol *label, Cell *cell);
// Finds a register or a labelled cell.
bool value_find(const Target *target, Text name, Cell *cell);
