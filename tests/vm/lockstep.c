#include "tests/vm/lockstep.h"

typedef struct {
    Nux *vm, *checkpoint;
    Buffer output;
    NuxStatus status;
} Side;

bool collect_output(void *buffer, const char *text, size_t length) {
    buffer_append(buffer, text, length);
    return true;
}

static bool same_bytes(const void *a, size_t a_size, const void *b, size_t b_size) {
    return a_size == b_size && memcmp(a, b, a_size) == 0;
}

static const char *difference(const Side *fast, const Side *plain) {
    size_t m, n;
    if (fast->status != plain->status) return "status";
    if (nux_steps(fast->vm) != nux_steps(plain->vm)) return "step count";
    if (nux_pc(fast->vm) != nux_pc(plain->vm)) return "program counter";
    if (nux_watched_store(fast->vm) != nux_watched_store(plain->vm)) return "watched store";
    if (!text_equal(buffer_text(&fast->output), buffer_text(&plain->output))) return "output";
    const void *a = nux_stack(fast->vm, &m), *b = nux_stack(plain->vm, &n);
    if (!same_bytes(a, m * sizeof(int32_t), b, n * sizeof(int32_t))) return "data stack";
    a = nux_return_stack(fast->vm, &m), b = nux_return_stack(plain->vm, &n);
    if (!same_bytes(a, m * sizeof(uint32_t), b, n * sizeof(uint32_t))) return "return stack";
    a = nux_memory(fast->vm, &m), b = nux_memory(plain->vm, &n);
    return same_bytes(a, m, b, n) ? NULL : "memory";
}

static uint32_t some_address(const Nux *vm, Random *random) {
    size_t size;
    nux_memory(vm, &size);
    return NUX_IMAGE_BASE + random_below(random, size - NUX_IMAGE_BASE);
}

static void revive(Nux *vm, Random *random) {
    int32_t values[24];
    uint32_t returns[] = {some_address(vm, random), NUX_IMAGE_BASE, (uint32_t)random_next(random)};
    size_t depth = random_below(random, sizeof values / sizeof *values);
    for (size_t i = 0; i < depth; i++) values[i] = (int32_t)random_next(random) >> random_below(random, 32);
    nux_set_stack(vm, values, depth);
    nux_set_return_stack(vm, returns, random_below(random, 4));
    nux_set_pc(vm, random_below(random, 2) ? NUX_IMAGE_BASE : some_address(vm, random));
}

// Takes `random` by value, so that both sides get the same treatment.
static void meddle(Side *side, Random random) {
    Nux *vm = side->vm;
    if (side->status == NUX_HALTED || nux_is_fault(side->status)) revive(vm, &random);
    uint32_t address = some_address(vm, &random);
    uint8_t byte = random_below(&random, 32);
    switch (random_below(&random, 32)) {
    case 0: nux_set_breakpoint(vm, address, true); break;
    case 1: nux_set_breakpoint(vm, nux_pc(vm), byte % 2); break;
    case 2: nux_set_watchpoint(vm, byte % 2 ? address : byte, 1 + byte % 4, true); break;
    case 3: nux_break_on_return(vm, byte % 4); break;
    case 4:
    case 5: nux_clear_stops(vm); break;
    case 6: nux_write(vm, address, &byte, 1); break;
    case 7: nux_append(vm, &byte, 1); break;
    case 8: nux_restore(side->checkpoint, vm); break;
    case 9: nux_restore(vm, side->checkpoint); break;
    default: break;
    }
}

static void start(Side *side, Text image, size_t stack_size) {
    *side =
        (Side){.vm = nux_new((const uint8_t *)image.data, image.length, stack_size), .status = NUX_PAUSED};
    side->checkpoint = nux_copy(side->vm);
    nux_set_output(side->vm, collect_output, &side->output);
}

static void finish(Side *side) {
    nux_free(side->vm);
    nux_free(side->checkpoint);
    buffer_free(&side->output);
}

const char *lockstep_check(Text image, size_t stack_size, Random *random, int rounds, uint64_t *steps) {
    Side fast, plain;
    start(&fast, image, stack_size);
    start(&plain, image, stack_size);
    const char *found = NULL;
    for (int round = 0; round < rounds && !found; round++) {
        uint64_t budget = 1 + random_below(random, 2000), before = nux_steps(plain.vm);
        fast.status = nux_run(fast.vm, budget);
        do plain.status = nux_step(plain.vm);
        while (--budget > 0 && plain.status == NUX_PAUSED);
        *steps += nux_steps(plain.vm) - before;
        found = difference(&fast, &plain);

        Random choices = {random_next(random)};
        meddle(&fast, choices);
        meddle(&plain, choices);
    }
    finish(&fast);
    finish(&plain);
    return found;
}
