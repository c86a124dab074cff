// runtime.h: the few routines that the compiler adds to a NUX image, each only when it is needed.
#pragma once

#include "compiler/codegen/ir.h"

// Adds the code that saves and restores the cells of re-entrant loops, if there are any.
void runtime_add_loop_stack(IrUnit *unit, size_t stack_size);
// Adds a routine ( value -- flag ) that tells whether CALLSTACK would accept the value, and gives its index.
uint32_t runtime_add_address_check(IrUnit *unit);
// Where that routine keeps the end of memory in the image that `map` describes, or IR_NONE.
uint32_t runtime_end_of_memory_cell(const SourceMap *map);
