// fault.h: tells, in terms of the source, what state a machine has stopped in.
#pragma once

#include "compiler/codegen/compile.h"

// Adds the cause, the source line with a caret, and a backtrace of words, which is the same at every level of
// optimisation. A machine whose last run did not fault is taken to have used up its steps.
void fault_render(const Compilation *program, const Machine *machine, Buffer *out);

// Adds the data stack, as "[5 10]".
void stack_render(const Machine *machine, Buffer *out);
