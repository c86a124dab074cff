// slots.h: what the values on the data stack are called.
// Invariant: a name stays with its value while the console pushes and drops others. The map counts names from
//            the top of the stack, so we remember how deep the stack was before the console changed it.
#pragma once

#include "server/debug/target/target.h"

// The name of the value `distance` below the top; empty if it has no certain one.
Text slot_name(const Target *target, const Machine *machine, size_t distance);
// Finds the topmost slot of that name, and gives its position from the bottom.
bool slot_find(const Target *target, const Machine *machine, Text name, size_t *position);
// How many values from the top may have a name.
size_t slots_with_names(const Target *target, const Machine *machine);

// Call it before the user changes the depth of the stack.
void slots_remember_depth(Target *target, const Machine *machine);
// Call it after any edit, which discards the edits that were made later in the run.
void slots_forget_future(Target *target, const Machine *machine);
