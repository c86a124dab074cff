// fast.h: the fast path, which gives the same results as the stepper (step.c) in less time.
// When code is first reached, it is translated into a block: a straight run of ops, each of which does the
// work of several instructions. trace.c picks a block's instructions, fuse.c makes ops of them, cache.c keeps
// the blocks, and execute.c runs them.
// Invariant: the fast path never reports a fault or a stop; it hands that instruction to the stepper.
// Invariant: no byte is marked both as translated and as stored to, so a STORE needs no check as it runs.
// Invariant: no block holds an instruction with a breakpoint, or a STORE to a watched byte.
#ifndef NUX_FAST_H
#define NUX_FAST_H

#include "vm/nux/ops.h"
#include "vm/nux/state.h"

enum { OUTPUT_BATCH_SIZE = 4096 };

typedef struct {
    NuxOpcode opcode;
    uint32_t operand;
    uint32_t pc;
    uint32_t steps_before;
    bool is_patched;  // the program rewrites the operand, so `operand` is the address to read it from
    bool is_followed; // a CALL or RET after which the block goes on
} TracedInstruction;

// The instructions of a block, without the JMPs that it follows. The last is a JMP, a call or a RET.
typedef struct {
    TracedInstruction items[MAX_BLOCK_STEPS + 1];
    uint32_t count, steps;
    int32_t deepest, highest; // how far the stack's depth falls below its start, and rises above it
} Trace;

struct NuxCache {
    FusedOp *ops; // ops[0] is a header that admits nothing, and stands for every block not yet translated
    uint32_t op_count, capacity;
    uint32_t *blocks; // for each address, the index of its block's header

    // Addresses of translated instructions, so that forgetting costs no more than translating did.
    uint32_t *translated;
    uint32_t translated_count;

    FusedOp *branch_to_link; // by which the last run left; it gets a pointer to the block that runs next

    uint32_t text_length;
    char text[OUTPUT_BATCH_SIZE];
};

// Picks the instructions of the block at the program counter, and marks their bytes as translated. A trace of
// no steps means that the stepper must run the next instruction.
void nux_trace(Nux *vm, Trace *trace);

// Writes at most one op for each item, and gives their number. Branches lead to `untranslated`.
uint32_t nux_fuse(const Trace *trace, const FusedOp *untranslated, FusedOp *ops);

// The block at the program counter. NULL if there can be none, or if memory runs out.
const FusedOp *nux_find_block(Nux *vm);

// Runs blocks until more than `steps` instructions are done, MAX_BLOCK_STEPS more at most, or until one
// cannot go on. True if the stepper must run the next instruction. Output is left in the cache.
bool nux_execute(Nux *vm, const FusedOp *block, int64_t steps);

#endif
