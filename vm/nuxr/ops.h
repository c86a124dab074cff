// ops.h: the fast path's own instructions. An op takes a left operand from one of five sources, adds a
// constant to it, and then acts. So one op does all of `PUSH 2 LOCALGET PUSH 8 ADD LOADI`.
//
// - A path is a straight run of ops, for one way through the branches of some code.
// - An exit is a short run of ops that leaves a path early: when a branch goes the other way, or when an
//   instruction needs the stepper. It writes the stacks back, and its last op is called an ending.
// - A fork is the exit of a branch. Once it has been taken often, a new path takes its place.
// - A block is a header and the tree of paths that has grown in that way. The header says how much of each
//   stack the paths need, so that this is checked once and not by every op.
// - A cell is a local, or a temporary value in the space behind the locals.
// - A link is the cell in which FRAME saves the old frame pointer.
//
// Invariant: the stacks keep their depths while a block runs. Positions on a stack count from those depths,
//            and cells from that frame pointer.
#pragma once

#include "vm/include/nuxr.h"

// clang-format off
// `last` is the cell that was written last. It is kept in a register, so the next op need not wait for memory.
#define SOURCES(X, with) X(constant, with) X(cell, with) X(last, with) X(data, with) X(loop, with)

// The right operand of `MUL` is a cell, and that of `MUL_k`, which follows it, a constant.
#define BOTH_FORMS(X, s, name) X(s, name) X(s, name##_k)

// The comparisons come in the order of their opcodes, both times. The last line has the endings, which finish a
// path or an exit. Their right operand is an address, and each starts with a `put_data`, as most need one.
#define ACTIONS(s, X) \
    X(s, move) X(s, absolute) \
    BOTH_FORMS(X, s, ADD) BOTH_FORMS(X, s, SUB) BOTH_FORMS(X, s, MUL) BOTH_FORMS(X, s, DIV) \
    BOTH_FORMS(X, s, MOD) BOTH_FORMS(X, s, MIN) BOTH_FORMS(X, s, MAX) BOTH_FORMS(X, s, AND) \
    BOTH_FORMS(X, s, OR) BOTH_FORMS(X, s, XOR) BOTH_FORMS(X, s, SHL) BOTH_FORMS(X, s, SHR) \
    BOTH_FORMS(X, s, SAR) \
    BOTH_FORMS(X, s, EQ) BOTH_FORMS(X, s, NEQ) BOTH_FORMS(X, s, LT) \
    BOTH_FORMS(X, s, LTE) BOTH_FORMS(X, s, GT) BOTH_FORMS(X, s, GTE) \
    BOTH_FORMS(X, s, exit_if_EQ) BOTH_FORMS(X, s, exit_if_NEQ) BOTH_FORMS(X, s, exit_if_LT) \
    BOTH_FORMS(X, s, exit_if_LTE) BOTH_FORMS(X, s, exit_if_GT) BOTH_FORMS(X, s, exit_if_GTE) \
    X(s, load) BOTH_FORMS(X, s, store) X(s, print_k) \
    X(s, link) X(s, move_and_link) X(s, check_link) X(s, check_target) \
    X(s, put_data) X(s, put_loop) X(s, put_call) \
    BOTH_FORMS(X, s, jump) BOTH_FORMS(X, s, fork) X(s, ret_k) X(s, leave_k)

// Expands X(source, action) for every pair.
#define OP_KINDS(X) SOURCES(ACTIONS, X)

#define AS_SOURCE(source, unused) SOURCE_##source,
#define AS_ACTION(unused, action) ACTION_##action,
typedef enum { SOURCES(AS_SOURCE, _) SOURCE_COUNT } OperandSource;
typedef enum { ACTIONS(_, AS_ACTION) ACTION_COUNT } PathAction;
// clang-format on

#define OP_KIND(source, action) ((source)*ACTION_COUNT + (action))

enum { KIND_END = OP_KIND(SOURCE_COUNT, 0) }; // back to the caller

// A count for each of the four stacks, 16 bits apart, so that one sum moves or checks them all. Each is below
// 2^15, so a subtraction that takes any of them below zero sets that count's top bit.
typedef uint64_t Depths;

enum { DATA_SHIFT = 0, LOCALS_SHIFT = 16, LOOP_SHIFT = 32, CALLS_SHIFT = 48 };

#define DEPTHS_TOP_BITS UINT64_C(0x8000800080008000)

// A change of depths may have negative counts.
static inline Depths depths_of(int data, int locals, int loop, int calls) {
    return ((Depths)data << DATA_SHIFT) + ((Depths)locals << LOCALS_SHIFT) + ((Depths)loop << LOOP_SHIFT) +
           ((Depths)calls << CALLS_SHIFT);
}

typedef struct {
    uint16_t kind;
    int16_t left;   // a cell or a position, if the source has those
    int16_t to;     // the cell or the position that is written
    uint16_t steps; // in a header, the most that any path runs; in an ending, those that have run
    int32_t addend; // added to the left operand
    int32_t right;  // a cell or a constant; in a header, the number of paths
    union {
        struct {
            int64_t reciprocal; // of a constant divisor, scaled by `shift` bits
            uint32_t shift;
            int32_t exit; // how many ops further on its exit starts, or 0
        };
        NuxrCall call; // with the frame pointer and the loop depth counted from the block's start
        struct {
            Depths entries_needed, room_needed;
        } header;
        struct {
            Depths change; // since the block's start
            union {
                // Where it last went, as most go there again, and how many bytes away that block is.
                struct {
                    uint32_t known_address;
                    int32_t known_distance;
                };
                uint32_t fork; // its index in the cache
            };
        } end;
    };
} PathOp;

static inline PathAction action_of(const PathOp *op) {
    return op->kind % ACTION_COUNT;
}

static inline bool is_ending(const PathOp *op) {
    return action_of(op) >= ACTION_jump;
}

static inline bool is_fork(const PathOp *op) {
    return action_of(op) == ACTION_fork || action_of(op) == ACTION_fork_k;
}
