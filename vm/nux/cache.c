// cache.c: keeps translated blocks, until the code under them changes or there is no more room.
#include "vm/nux/fast.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 1 << 10, // small, since a debugger makes many machines that run only briefly
    MAX_CAPACITY = 1 << 20,   // 36 MB, for a few megabytes of hot bytecode
    BLOCK_ROOM = MAX_BLOCK_STEPS + 2,
};

void nux_forget_blocks(Nux *vm) {
    NuxCache *cache = vm->cache;
    if (!cache) return;
    for (uint32_t i = 0; i < cache->translated_count; i++) {
        uint32_t address = cache->translated[i];
        cache->blocks[address] = 0;
        for (uint32_t at = address; at <= address + NUX_CELL_SIZE && at < vm->memory_size; at++)
            vm->marks[at] &= ~MARK_TRANSLATED;
    }
    cache->translated_count = 0;
    cache->op_count = 1;
    cache->branch_to_link = NULL;
}

void nux_free_cache(Nux *vm) {
    if (!vm->cache) return;
    nux_forget_blocks(vm);
    free(vm->cache->ops);
    free(vm->cache->blocks);
    free(vm->cache->translated);
    free(vm->cache);
    vm->cache = NULL;
}

static bool start_cache(Nux *vm, uint32_t capacity) {
    nux_free_cache(vm);
    NuxCache *cache = nux_allocate_marks(vm) ? calloc(1, sizeof *cache) : NULL;
    if (!cache) return false;
    vm->cache = cache;
    cache->ops = malloc(capacity * sizeof *cache->ops);
    cache->blocks = calloc(vm->memory_size, sizeof *cache->blocks);
    cache->translated = malloc(capacity * sizeof *cache->translated);
    if (!cache->ops || !cache->blocks || !cache->translated) {
        nux_free_cache(vm);
        return false;
    }
    cache->capacity = capacity;
    cache->ops[0] = (FusedOp){.lowest = 0, .span = 0};
    cache->op_count = 1;
    return true;
}

// Ops point at each other, so a full cache starts again rather than move.
static bool make_room(Nux *vm) {
    const NuxCache *cache = vm->cache;
    if (!cache) return start_cache(vm, FIRST_CAPACITY);
    uint32_t limit = cache->capacity - BLOCK_ROOM;
    if (cache->op_count <= limit && cache->translated_count <= limit) return true;
    if (cache->capacity < MAX_CAPACITY) return start_cache(vm, cache->capacity * 4);
    nux_forget_blocks(vm);
    return true;
}

static FusedOp header_for(const Nux *vm, const Trace *trace) {
    uint32_t reach = trace->deepest + trace->highest;
    if (reach > vm->stack_size) return vm->cache->ops[0];
    return (FusedOp){.lowest = (uintptr_t)(vm->stack + trace->deepest - 1),
                     .span = (vm->stack_size - reach) * sizeof *vm->stack};
}

static bool translate(Nux *vm) {
    if (!make_room(vm)) return false;
    Trace trace;
    nux_trace(vm, &trace);
    if (trace.steps == 0) return false;
    NuxCache *cache = vm->cache;
    cache->blocks[vm->pc] = cache->op_count;
    cache->ops[cache->op_count++] = header_for(vm, &trace);
    cache->op_count += nux_fuse(&trace, cache->ops, cache->ops + cache->op_count);
    return true;
}

const FusedOp *nux_find_block(Nux *vm) {
    if (!(vm->cache && vm->cache->blocks[vm->pc]) && !translate(vm)) return NULL;
    NuxCache *cache = vm->cache;
    const FusedOp *block = cache->ops + cache->blocks[vm->pc];
    if (cache->branch_to_link && cache->branch_to_link->destination == vm->pc)
        cache->branch_to_link->target = block;
    cache->branch_to_link = NULL;
    return block;
}
