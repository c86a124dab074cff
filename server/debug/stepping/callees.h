// callees.h: what the user can choose to step into from one line.
#pragma once

#include "server/debug/target/target.h"

// What an entry calls, or one of the quotations that it runs.
typedef struct {
    const MapEntry *entry;
    uint32_t quotation; // a symbol, or MAP_NONE
} Callee;

typedef VEC(Callee) CalleeList;

// Adds those on the rest of the line that `address` is on.
void callees_on_line(const Target *target, uint32_t address, CalleeList *callees);
void callee_add_label(const Target *target, Callee callee, Buffer *out);
