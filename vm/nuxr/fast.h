// fast.h: the fast path. Where the stepper comes often, the way that it takes next becomes a block of ops.
//   run.c decides when, follow.c goes along with the stepper, translate.c and draft.c write the ops,
//   cache.c keeps them, and execute.c runs them.
// Invariant: the fast path never reports a fault or a stop, nor calls a device; that is left to the stepper.
// Invariant: no block holds an instruction with a breakpoint.
#pragma once

#include "vm/nuxr/ops.h"
#include "vm/nuxr/state.h"

enum {
    MAX_PATH_STEPS = 400, // long enough for a word of many lines, with the small words that it calls
    OUTPUT_BATCH_SIZE = 4096,
};

// What is known about an address in the image.
typedef struct {
    uint8_t visits : 7;        // by the stepper, since a block was last tried here
    uint8_t is_translated : 1; // some block holds the instruction
} Mark;

// What it takes to grow a path from a branch's exit. The first four are indices in the cache.
typedef struct {
    uint32_t header, branch, ending; // ops
    uint32_t trail;                  // where the addresses of the steps that lead here start
    uint32_t visits;
} Fork;

struct NuxrCache {
    // Pages in place, or NULL where an access needs a closer look.
    const uint8_t *readable[PAGE_COUNT];
    uint8_t *writable[PAGE_COUNT];

    // These two have an item for each byte of the image, and one for its end.
    uint32_t *blocks; // the index of the header of the block that starts there
    Mark *marks;

    Op *ops; // ops[0] is a header that needs too much ever to be entered, and stands for every missing block
    Fork *forks;
    uint32_t *trails; // for each path, the address of each step from its block's start
    uint32_t op_count, op_capacity, fork_count, fork_capacity, trail_count, trail_capacity;
    struct Draft *draft; // room to write one path in

    uint32_t text_length;
    char text[OUTPUT_BATCH_SIZE];
};

// A path that is ready for the cache. The `exit` of an op in its body is an index into `exits`, or 0.
typedef struct {
    Op header; // for this path alone
    const Op *ops, *exits;
    uint32_t op_count, body_count, exit_count; // the body is the ops before the way out
    const uint32_t *trail;                     // an address for each of the header's steps
} Path;

// ---- cache.c

// False if memory runs out.
bool nuxr_make_cache(Nuxr *vm);
// The path takes the place of `fork`, or with NULL starts a block. If there is no room, the cache is freed.
void nuxr_add_path(Nuxr *vm, const Path *path, const Fork *fork);
// False if there are paths enough. The fork is then a plain jump from now on.
bool nuxr_may_grow(NuxrCache *cache, const Fork *fork);
// Where the cell at `address` lies. NULL if the access is the stepper's to make.
const uint8_t *nuxr_find_readable(Nuxr *vm, uint32_t address);
uint8_t *nuxr_find_writable(Nuxr *vm, uint32_t address);

// ---- follow.c. Both step at most MAX_PATH_STEPS times, make a path of that, and give the last status.

// Steps at least once.
NuxrStatus nuxr_start_block(Nuxr *vm);
// The machine has just left a block by this fork.
NuxrStatus nuxr_grow_block(Nuxr *vm, Fork fork);

// ---- execute.c

typedef struct {
    bool must_step; // the next instruction is the stepper's
    Fork *fork;     // by which the run ended, or NULL
} Departure;

// Runs whole paths from the program counter, which lies in the image, for at most `budget` steps. Output is
// left in the cache.
Departure nuxr_execute(Nuxr *vm, uint32_t budget);
