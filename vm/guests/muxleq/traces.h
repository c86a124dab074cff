// traces.h: runs MUXLEQ from straight lines of instructions that are decoded once.
// Invariant: a trace relies only on cells that have never been stored to. Pointers are kept in operands, so
//            those that have been are read afresh each time; a first store to any other drops all traces.
// Invariant: input, output, halting and faults are left to the stepper.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Traces Traces;

// Release it with free().
Traces *traces_new(void);
size_t traces_size(void);
// Call for every store that traces_run does not make itself.
void traces_note_store(Traces *traces, uint16_t address);
// Runs until the stepper is needed or the budget is nearly spent, and returns the number of steps.
uint64_t traces_run(Traces *traces, uint16_t *cells, uint32_t *pc, uint64_t budget);
