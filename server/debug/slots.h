// slots.h: what the values on the data stack are called.
// Invariant: a name stays with its slot while the console pushes and drops. The map counts names from the
// top,
//            so they are counted from where the top was when the run came to that moment.
#pragma once

#include "server/debug/target.h"

// The name of the value `distance` below the top; empty if it has no certain one.
Text slot_name(const Target *target, const Machine *machine, size_t distance);
// Finds the topmost slot of that name, and gives its position from the bottom.
bool slot_find(const Target *target, const Machine *machine, Text name, size_t *position);
// How many values from the top may have a name.
size_t slots_with_names(const Target *target, const Machine *machine);

// Before the user changes the depth of the stack.
void slots_pin_names(Target *target, const Machine *machine);
// After any edit, as that discards the later ones.
void slots_forget_future(Target *target, const Machine *machine);
