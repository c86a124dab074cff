// fault.h: tells, in terms of the source, what state a machine has stopped in.
#pragma once

#include "compiler/codegen/compile.h"
#include "vm/include/nux.h"

// Adds the cause, the source line with a caret, and a backtrace of words, which is the same at every level of
// optimisation. `status` is a fault, or NUX_PAUSED for a run that has used up its steps.
void fault_render(const Compilation *program, const Nux *vm, NuxStatus status, Buffer *out);

// Adds the data stack, as "[5 10]".
void stack_render(const Nux *vm, Buffer *out);
