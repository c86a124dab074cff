// fast.h: the fast path, which gives the same results as the stepper (step.c) in less time.
// Once the stepper has come to an address often, the instructions that it runs next are recorded and
// translated into ops. ops.h explains the terms block, path, exit and fork. run.c decides when to record,
// follow.c records, translate.c and draft.c write the ops, cache.c keeps them, and execute.c runs them.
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
} AddressMark;

// The exit of a branch, with all that is needed to translate a new path from there. The first four fields are
// indices in the cache.
typedef struct {
    uint32_t header, branch, ending; // in `ops`
    uint32_t first_step;             // in `step_addresses`: where those of the steps that lead here start
    uint32_t visits;
} Fork;

struct NuxrCache {
    // Where each page of memory lies, for ops to use directly. NULL sends an access to nuxr_find_readable or
    // nuxr_find_writable, which check for devices, watchpoints and pages that a copy shares.
    const uint8_t *readable[PAGE_COUNT];
    uint8_t *writable[PAGE_COUNT];

    // These two have an item for each byte of the image, and one for its end.
    uint32_t *blocks; // the index of the header of the block that starts there
    AddressMark *marks;

    // ops[0] is a header that needs too much ever to be entered, and stands for every missing block.
    PathOp *ops;
    Fork *forks;
    uint32_t *step_addresses; // for each path, the address of each step from its block's start
    uint32_t op_count, op_capacity, fork_count, fork_capacity, step_address_count, step_address_capacity;
    struct PathDraft *draft; // room to write one path in

    uint32_t text_length;
    char text[OUTPUT_BATCH_SIZE];
};

// A path that is ready for the cache. The `exit` of an op in its body is an index into `exits`, or 0.
typedef struct {
    PathOp header; // for this path alone
    const PathOp *ops, *exits;
    uint32_t op_count, body_count, exit_count; // the body is the ops before those that end the path
    const uint32_t *step_addresses;            // an address for each of the header's steps
} Path;

// ---- cache.c

// False if memory runs out.
bool nuxr_make_cache(Nuxr *vm);
// The path takes the place of `fork`, or with NULL starts a block. If there is no room, the cache is freed.
void nuxr_add_path(Nuxr *vm, const Path *path, const Fork *fork);
// False if the block or the cache has too many paths already. The fork is then a plain jump from now on.
bool nuxr_may_grow(NuxrCache *cache, const Fork *fork);
// Where the cell at `address` lies. NULL if the access is the stepper's to make.
const uint8_t *nuxr_find_readable(Nuxr *vm, uint32_t address);
uint8_t *nuxr_find_writable(Nuxr *vm, uint32_t address);

// ---- follow.c. Both run the stepper at most MAX_PATH_STEPS times, make a path of the instructions that it
// ran, and give its last status.

// Steps at least once.
NuxrStatus nuxr_start_block(Nuxr *vm);
// The machine has just left a block by this fork.
NuxrStatus nuxr_grow_block(Nuxr *vm, Fork fork);

// ---- execute.c

typedef struct {
    bool must_step; // the next instruction is the stepper's
    Fork *fork;     // by which the run ended, or NULL
} BlockExit;

// Runs whole paths from the program counter, which lies in the image, for at most `budget` steps. Output is
// left in the cache.
BlockExit nuxr_execute(Nuxr *vm, uint32_t budget);
