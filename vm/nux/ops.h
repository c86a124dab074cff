// ops.h: the fast path's own instructions. Going from one op to the next costs more than most instructions
// do, so an op has three parts: a prefix that shuffles the stack, a constant that is added to the top value,
// and an action. One op then does what LUX spells as `dup 1 > ?`, `swap inc swap` or `dup dec word`. The
// constant is added even where it is zero, which is cheaper than having separate ops for that case.
//
// A block is a header and a run of ops. It is entered only at the top, and may be left at any branch.
#ifndef NUX_OPS_H
#define NUX_OPS_H

#include <stdbool.h>
#include <stdint.h>

// clang-format off
#define PREFIXES(X, with) \
    X(plain, with) X(pop, with) X(dup, with) X(swap, with) X(roll, with) X(rot, with) \
    X(dup2, with) X(unrot, with) X(nip, with) X(tuck, with) X(flip, with)

// `mul` takes both values from the stack, and `mul_k` has a constant for the second.
#define OPERATOR_ACTIONS(X, prefix, name) X(prefix, name) X(prefix, name##_k)
// `branch_lt_keep` is `dup` and `branch_lt_k`, which is how a loop ends after whatever its body did last.
#define BRANCH_ACTIONS(X, prefix, name) OPERATOR_ACTIONS(X, prefix, name) X(prefix, name##_keep)

#define ACTIONS(p, X) \
    X(p, pop) X(p, dup) X(p, swap) X(p, roll) X(p, rot) X(p, dup2) X(p, unrot) \
    X(p, nip) X(p, tuck) X(p, flip) \
    X(p, push) X(p, load) OPERATOR_ACTIONS(X, p, store) X(p, load_patched) X(p, store_patched) \
    X(p, add) X(p, sub) OPERATOR_ACTIONS(X, p, mul) \
    OPERATOR_ACTIONS(X, p, div) OPERATOR_ACTIONS(X, p, mod) OPERATOR_ACTIONS(X, p, shl) \
    OPERATOR_ACTIONS(X, p, and) OPERATOR_ACTIONS(X, p, or) OPERATOR_ACTIONS(X, p, xor) \
    OPERATOR_ACTIONS(X, p, eq) OPERATOR_ACTIONS(X, p, lt) OPERATOR_ACTIONS(X, p, gt) \
    BRANCH_ACTIONS(X, p, branch_eq) BRANCH_ACTIONS(X, p, branch_lt) \
    BRANCH_ACTIONS(X, p, branch_gt) BRANCH_ACTIONS(X, p, branch_and) \
    X(p, count_down) X(p, jump) X(p, jump_patched) X(p, call) X(p, call_stack) X(p, ret) \
    X(p, followed_call) X(p, followed_ret) X(p, print) X(p, print_text)

// Expands X(prefix, action) for every pair.
#define OP_KINDS(X) PREFIXES(ACTIONS, X)

#define AS_PREFIX(prefix, unused) PREFIX_##prefix,
#define AS_ACTION(unused, action) ACTION_##action,
typedef enum { PREFIXES(AS_PREFIX, _) PREFIX_COUNT } FusedPrefix;
typedef enum { ACTIONS(_, AS_ACTION) ACTION_COUNT } FusedAction;
// clang-format on

#define OP_KIND(prefix, action) ((prefix)*ACTION_COUNT + (action))

enum {
    KIND_LEAVE = OP_KIND(PREFIX_COUNT, 0), // back to the caller, between two blocks
    KIND_LEAVE_TO_STEPPER,                 // back to the caller, which must step the next instruction
    OP_TEXT_SIZE = 8,
    MAX_BLOCK_STEPS = 240, // a count of steps fits in a byte
};

typedef union FusedOp FusedOp;
union FusedOp {
    // The block is safe to run if the address of the top value is `lowest`, or up to `span` bytes above.
    struct {
        uintptr_t lowest, span;
    };
    struct {
        uint16_t kind;
        uint8_t steps_before; // instructions run since the block's start, up to `pc`
        uint8_t steps_after;  // and up to the end of the action
        int32_t addend;       // added to the top value, between the shuffle and the action
        int32_t value;        // a constant, an address in memory or a length
        uint32_t pc;          // where the action starts, and so where the stepper can take over
        union {
            uint32_t destination;
            uint32_t shift;
            uint32_t stored; // the constant of a store_k
        };
        bool taken_if; // the result of its test on which a branch is taken
        union {
            const FusedOp *target; // the block at `destination`, once that is known
            int64_t reciprocal;    // of a constant divisor, scaled by `shift` bits
            char text[OP_TEXT_SIZE];
        };
    };
};

#endif
