// run.c: runs under a budget, on the fast path where it can and by single steps where it cannot.
#include "vm/nux/fast.h"

// A millisecond or less: the longest that output waits in its batch.
enum { SLICE_STEPS = 1 << 20 };

// A cache has tables by address, which take long to clear if the image is large. A prompt or a debugger makes
// many copies of a machine that each run only a few steps, and those do better without one.
static bool is_cache_worthwhile(Nux *vm) {
    enum { IMAGE_BYTES_FOR_A_STEP = 256 };
    return vm->cache ||
           ++vm->steps_without_cache > (vm->memory_size - NUX_IMAGE_BASE) / IMAGE_BYTES_FOR_A_STEP;
}

static bool send_batch(Nux *vm) {
    size_t length = vm->cache->text_length;
    vm->cache->text_length = 0;
    return nux_send_output(vm, vm->cache->text, length);
}

// Runs at least one instruction and at most `budget`, or faults.
static NuxStatus advance(Nux *vm, uint64_t budget) {
    // A block runs whole, so the end of a budget is left to the stepper.
    const FusedOp *block = budget > MAX_BLOCK_STEPS && is_cache_worthwhile(vm) ? nux_find_block(vm) : NULL;
    if (!block) return nux_step(vm);
    uint64_t spare = budget - MAX_BLOCK_STEPS - 1;
    bool must_step = nux_execute(vm, block, spare < SLICE_STEPS ? (int64_t)spare : SLICE_STEPS);
    NuxStatus status = nux_status_at_pc(vm, send_batch(vm) ? NUX_PAUSED : NUX_INTERRUPTED);
    return must_step && status == NUX_PAUSED ? nux_step(vm) : status;
}

NuxStatus nux_run(Nux *vm, uint64_t budget) {
    NuxStatus status = nux_halted(vm) ? NUX_HALTED : NUX_PAUSED;
    uint64_t start = vm->steps;
    while (status == NUX_PAUSED && vm->steps - start < budget)
        status = advance(vm, budget - (vm->steps - start));
    return status;
}
