// apply.h: gives a machine what an expression did to its copy, as the console does.
#pragma once

#include "server/debug/evaluate/expression.h"

typedef enum { APPLY_UNCHANGED, APPLY_CHANGED, APPLY_REFUSED } ApplyResult;

// The evaluation must have run to its end, with `will_apply`. The machine takes its values, its stores and
// what it did to the devices, and keeps its own calls, local frames, clock and place in the program.
ApplyResult evaluation_apply(const Evaluation *evaluation, Target *target, Machine *machine);
