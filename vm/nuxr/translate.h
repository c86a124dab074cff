// translate.h: adds what an instruction does to a draft.
// Invariant: an instruction is translated after it has run without a fault. So whatever is constant in it,
//            such as a target, a divisor or an index, is known to be valid.
#pragma once

#include "vm/nuxr/draft.h"

// An instruction that has run.
typedef struct {
    NuxrOpcode opcode;
    uint32_t operand;
    uint32_t address, end; // of its bytes
    uint32_t next;         // where it went on
} ExecutedStep;

// Whether the instruction, coming next, cannot be part of a path.
bool nuxr_needs_stepper(PathDraft *draft, NuxrInstruction instruction);
// A RET must belong to a call that the draft has open.
void nuxr_translate(PathDraft *draft, ExecutedStep step);
