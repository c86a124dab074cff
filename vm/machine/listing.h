// listing.h: a machine's code and stack as text.
#pragma once

#include "vm/machine/program.h"

// Adds the line for the instruction at `address`, after the name that `map` (or NULL) has for it, and returns
// the next address. The lines for the whole image assemble back to it, on every machine that has an
// assembler. On the others, what the map calls data is shown as data.
uint32_t listing_add_line(const Machine *machine, const SourceMap *map, uint32_t address, Buffer *out);
// How many columns those lines give to an address, on a machine that has no assembler.
int listing_address_width(const Machine *machine);
// As machine_disassemble, but with data as those lines show it.
bool listing_decode(const Machine *machine, const SourceMap *map, uint32_t address,
                    MachineInstruction *instruction);
// Where the line after one of `length` starts. Data must not swallow the start of an entry, and nothing may
// hide the instruction that runs next.
uint32_t listing_next_address(const Machine *machine, const SourceMap *map, uint32_t address,
                              uint32_t length);
// For an image that has no map: a map of only those parts that look like data. The caller frees it.
SourceMap *listing_guess_data(const Machine *machine);
// True for every machine but NUX and NUXR, whose code comes only from the compiler.
bool listing_has_assembler(const Machine *machine);
// Whether instructions have their operands in hex. Addresses are then best shown so too.
bool listing_writes_hex(const MachineType *type);

// Whether the data stack is plain bytes. Those are shown in hex, top first, as they lie in memory.
bool listing_stack_is_bytes(const Machine *machine);
// Adds the topmost `most` entries of the data stack, bottom first, between single spaces.
void listing_add_stack(const Machine *machine, size_t most, Buffer *out);
void listing_add_value(const MachineSlot *slot, int64_t value, Buffer *out);
