// draft.h: a path in the making. It follows the stacks symbolically: an entry says where its value can be
// had. So pushes, shuffles, and calls that return within the path cost no op.
//
// Invariant: locals and memory are written at once. The other three stacks are put right on each way out.
// Invariant: each temporary cell is written by one op only.
#pragma once

#include "vm/nuxr/fast.h"

enum {
    MAX_REACH = 32, // the largest count that a block takes for PICK, ROLL or FRAME
    MAX_STACK_CHANGE =
        32, // a block ends once a stack is this far from its start, which keeps its exits short
    MAX_LOCAL_CELL = 2048, // or once it needs a local this far from its frame pointer
    MAX_LINKS = 16,
    STACK_SPAN = MAX_STACK_CHANGE + MAX_REACH + 2, // the positions in use lie within this, either way
    MAX_DRAFT_OPS = 4096,
};

// What `source` holds at `index`, plus `addend`.
typedef struct {
    Source source; // never SOURCE_last
    int32_t index;
    int32_t addend;
} Value;

typedef struct {
    Source source;       // of the entries that the block starts with
    int depth;           // counted from the block's start, as are the next two
    int lowest, highest; // so far; the entries below `lowest` are untouched, and not kept here
    Value entries[2 * STACK_SPAN];
} DraftStack;

typedef struct {
    Value target;
    NuxrCall call; // as in an Op
} DraftCall;

typedef struct {
    Op ops[MAX_DRAFT_OPS];
    int count;
    int32_t last_cell; // what SOURCE_last now stands for, or NO_CELL
} OpList;

enum { NO_CELL = INT32_MIN };

typedef struct Draft {
    OpList path, exits;
    int first_op;   // those before it belong to the paths that this one grows from
    int body_count; // set once the way out is added
    uint32_t steps;
    uint32_t trail[MAX_PATH_STEPS]; // the address of each
    int next_temporary;

    DraftStack data, loop;
    DraftCall calls[MAX_STACK_CHANGE + 1]; // made in this block, and still open
    int call_count, most_calls;

    int frame_cell;                // where the frame pointer now is
    int lowest_cell, highest_cell; // of the locals in use
    // A link is the cell in which FRAME saves the frame pointer, and so holds its own index less one.
    int links[MAX_LINKS]; // cells that are known to be links
    int link_count;
} Draft;

static inline Value constant_value(uint32_t number) {
    return (Value){SOURCE_constant, 0, (int32_t)number};
}

static inline bool is_constant(Value value) {
    return value.source == SOURCE_constant;
}

void draft_start(Draft *draft);
// Whether a PUSH and any one instruction more, and then the path's end, are sure to fit.
bool draft_has_room(const Draft *draft);
// Once draft_end has been called. The path points into the draft.
Path draft_path(const Draft *draft);
// Drops the exits so far, for ops that are in the cache already.
void draft_forget_exits(Draft *draft);

// The entry that lies `below` the top.
Value *draft_peek(DraftStack *stack, int below);
Value draft_pop(DraftStack *stack);
void draft_push(DraftStack *stack, Value value);

// Each adds an op to the path. For an action with two forms, `action` is the first.
Op *draft_emit(Draft *draft, Action action, Value left);
Op *draft_emit_binary(Draft *draft, Action action, Value left, Value right);
// Has the op write a new temporary cell, and gives that.
Value draft_result(Draft *draft, Op *op);
// The path's last op, if it computed `value` and nothing on the stacks needs that too. Else NULL.
Op *draft_sole_maker(Draft *draft, Value value);

Value draft_get_local(Draft *draft, int cell);
void draft_set_local(Draft *draft, int cell, Value value);
void draft_make_link(Draft *draft, int cell);
// Takes note that the cell is a link from here on. False if that was known already.
bool draft_note_link(Draft *draft, int cell);

// Both put the stacks as they are now, and finish with `ending`, in its `_k` form, at `address`. Only for a
// jump or a fork need that not be constant. The first gives the number for an op's `exit`.
int draft_exit(Draft *draft, Action ending, Value address);
void draft_end(Draft *draft, Action ending, Value address);
