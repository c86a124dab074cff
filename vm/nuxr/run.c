// run.c: runs under a budget, on the fast path where it can and by single steps where it cannot.
#include "vm/nuxr/fast.h"

enum {
    // A debugger makes many copies that each run a few dozen steps, for which a cache would not pay.
    STEPS_BEFORE_CACHE = 200,
    // A cache has tables by address. Clearing them for this many bytes of image takes about as long as a
    // step.
    IMAGE_BYTES_FOR_A_STEP = 64,
    // Code that runs less often than this would not repay its translation.
    VISITS_BEFORE_PATH = 8,
    // A millisecond or less: the longest that output waits in its batch.
    STEPS_IN_SLICE = 1 << 20,
};

// Near the end of a budget a path would be cut short, and a block would start at any odd place.
static bool is_time_to_translate(uint64_t budget) {
    return budget >= MAX_PATH_STEPS;
}

static NuxrStatus run_blocks(Nuxr *vm, uint64_t budget) {
    uint64_t start = vm->steps;
    BlockExit block_exit = nuxr_execute(vm, budget < STEPS_IN_SLICE ? budget : STEPS_IN_SLICE);
    if (vm->steps == start) return nuxr_step(vm);
    budget -= vm->steps - start;
    vm->has_yielded = false;
    NuxrCache *cache = vm->cache;
    bool may_go_on = nuxr_send_output(vm, cache->text, cache->text_length);
    cache->text_length = 0;
    NuxrStatus status = nuxr_status_at_pc(vm, may_go_on ? NUXR_PAUSED : NUXR_INTERRUPTED);
    if (status != NUXR_PAUSED || budget == 0) return status;
    if (block_exit.must_step) return nuxr_step(vm);
    Fork *fork = block_exit.fork;
    bool grows = fork && ++fork->visits >= VISITS_BEFORE_PATH && is_time_to_translate(budget) &&
                 nuxr_may_grow(cache, fork);
    return grows ? nuxr_grow_block(vm, *fork) : NUXR_PAUSED;
}

static bool has_cache(Nuxr *vm) {
    if (vm->cache) return true;
    uint32_t steps_to_wait = STEPS_BEFORE_CACHE + (vm->image_end - vm->image_base) / IMAGE_BYTES_FOR_A_STEP;
    return ++vm->steps_without_cache > steps_to_wait && nuxr_make_cache(vm);
}

// Runs at least one instruction and at most `budget`, or faults.
static NuxrStatus advance(Nuxr *vm, uint64_t budget) {
    if (budget == 1 || !nuxr_in_image(vm, vm->pc) || !has_cache(vm)) return nuxr_step(vm);
    uint32_t offset = vm->pc - vm->image_base;
    if (vm->cache->blocks[offset]) return run_blocks(vm, budget);
    AddressMark *mark = &vm->cache->marks[offset];
    if (!is_time_to_translate(budget) || ++mark->visits < VISITS_BEFORE_PATH) return nuxr_step(vm);
    mark->visits = 0;
    return nuxr_start_block(vm);
}

NuxrStatus nuxr_run(Nuxr *vm, uint64_t budget) {
    NuxrStatus status = vm->halted ? NUXR_HALTED : NUXR_PAUSED;
    for (uint64_t start = vm->steps; status == NUXR_PAUSED && vm->steps - start < budget;)
        status = advance(vm, budget - (vm->steps - start));
    return status;
}
