// disassembly.h: the instructions around an address, as memory holds them now.
// Instructions differ in length and cannot be decoded backwards, so it starts from an entry of the map.
#pragma once

#include "server/debug/target/target.h"

// A view asks for a few hundred.
enum { MAX_DISASSEMBLED = 20000 };

// One line of the editor's disassembly view.
typedef struct {
    // In the machine's units. Rows before and after the code go on counting, so that they stay in order.
    int64_t address;
    bool is_code;
} DisassemblyRow;

// Gives `count` rows, for the caller to free. The first is `skip` rows after the one that holds `address`.
DisassemblyRow *disassembly_rows(const Target *target, const Machine *machine, int64_t address, int64_t skip,
                                 size_t count);
