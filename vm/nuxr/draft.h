// draft.h: a path that is still being translated.
// A draft models the stacks without their values: each entry only says where its value can be found, such as
// "local 2, plus 8". Pushes, shuffles, and calls that return within the path just change the model, and so
// cost no op.
// Invariant: ops write locals and memory at once. The data, loop and return stacks are written from the model
//            only where the path ends, and in each exit.
// Invariant: each temporary cell is written by one op only.
#pragma once

#include "vm/nuxr/fast.h"

enum {
    MAX_REACH = 32, // the largest count that a block takes for PICK, ROLL or FRAME
    // A block ends once a stack is this far from its start, which keeps its exits short, or once it needs a
    // local this far from its frame pointer.
    MAX_STACK_CHANGE = 32,
    MAX_LOCAL_CELL = 2048,
    MAX_LINKS = 16,
    STACK_SPAN = MAX_STACK_CHANGE + MAX_REACH + 2, // the positions in use lie within this, either way
    MAX_DRAFT_OPS = 4096,
};

// What `source` holds at `index`, plus `addend`.
typedef struct {
    OperandSource source; // never SOURCE_last
    int32_t index;
    int32_t addend;
} SymbolicValue;

typedef struct {
    OperandSource source; // of the entries that the block starts with
    int depth;            // counted from the block's start, as are the next two
    int lowest, highest;  // so far; the entries below `lowest` are untouched, and not kept here
    SymbolicValue entries[2 * STACK_SPAN];
} DraftStack;

typedef struct {
    SymbolicValue target;
    NuxrCall call; // as in a PathOp
} DraftCall;

typedef struct {
    PathOp ops[MAX_DRAFT_OPS];
    int count;
    int32_t last_cell; // what SOURCE_last now stands for, or NO_CELL
} OpList;

enum { NO_CELL = INT32_MIN };

typedef struct PathDraft {
    OpList path, exits;
    int first_op;   // those before it belong to the paths that this one grows from
    int body_count; // set by draft_end: how many ops stand before those that it adds
    uint32_t steps;
    uint32_t step_addresses[MAX_PATH_STEPS]; // of each of those steps
    int next_temporary;

    DraftStack data, loop;
    DraftCall calls[MAX_STACK_CHANGE + 1]; // made in this block, and still open
    int call_count, most_calls;

    int frame_cell;                // where the frame pointer now is
    int lowest_cell, highest_cell; // of the locals in use
    // A link is the cell in which FRAME saves the frame pointer, and so holds its own index less one.
    int links[MAX_LINKS]; // cells that are known to be links
    int link_count;
} PathDraft;

static inline SymbolicValue constant_value(uint32_t number) {
    return (SymbolicValue){SOURCE_constant, 0, (int32_t)number};
}

static inline bool is_constant(SymbolicValue value) {
    return value.source == SOURCE_constant;
}

void draft_start(PathDraft *draft);
// Whether a PUSH and any one instruction more, and then the path's end, are sure to fit.
bool draft_has_room(const PathDraft *draft);
// Once draft_end has been called. The path points into the draft.
Path draft_path(const PathDraft *draft);
// Drops the exits so far, for ops that are in the cache already.
void draft_forget_exits(PathDraft *draft);

// The entry that lies `below` the top.
SymbolicValue *draft_peek(DraftStack *stack, int below);
SymbolicValue draft_pop(DraftStack *stack);
void draft_push(DraftStack *stack, SymbolicValue value);

// Each adds an op to the path. For an action with two forms, `action` is the first.
PathOp *draft_emit(PathDraft *draft, PathAction action, SymbolicValue left);
PathOp *draft_emit_binary(PathDraft *draft, PathAction action, SymbolicValue left, SymbolicValue right);
// Has the op write a new temporary cell, and gives that.
SymbolicValue draft_result(PathDraft *draft, PathOp *op);
// The path's last op, if it computed `value` and nothing on the stacks needs that too. Else NULL.
PathOp *draft_unshared_producer(PathDraft *draft, SymbolicValue value);

SymbolicValue draft_get_local(PathDraft *draft, int cell);
void draft_set_local(PathDraft *draft, int cell, SymbolicValue value);
void draft_make_link(PathDraft *draft, int cell);
// Takes note that the cell is a link from here on. False if that was known already.
bool draft_note_link(PathDraft *draft, int cell);

// Both add ops that write the stacks as the model has them now, and then `ending` (given in its `_k` form) to
// go on at `address`. That must be a constant, except for a jump or a fork. draft_exit adds an exit, and
// gives the number to put in the `exit` of an op; draft_end ends the path itself.
int draft_exit(PathDraft *draft, PathAction ending, SymbolicValue address);
void draft_end(PathDraft *draft, PathAction ending, SymbolicValue address);
