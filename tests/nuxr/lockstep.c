#include "tests/nuxr/lockstep.h"

#include "tests/nuxr/assemble.h"
#include "tests/nuxr/generate.h"

// One of the two machines, and what is outside it.
typedef struct {
    Nuxr *vm;
    Nuxr *checkpoint; // or NULL
    Buffer log;       // output and calls of devices, in their order
    int32_t reads;
} Side;

static bool load_device(void *context, uint32_t address, int32_t *value) {
    Side *side = context;
    buffer_printf(&side->log, "<load %x>", address);
    *value = side->reads++;
    return address != NUXR_DEVICE_START + 28;
}

static NuxrStatus store_device(void *context, uint32_t address, int32_t value) {
    Side *side = context;
    buffer_printf(&side->log, "<store %x %d>", address, value);
    if (address == NUXR_DEVICE_START) nuxr_write(side->vm, 0xA00FFC, "\1\2\3\4\5\6", 6);
    if (address == NUXR_DEVICE_START + 4 && value % 4 == 0) return NUXR_YIELDED;
    return address == NUXR_DEVICE_START + 8 && value % 4 == 0 ? NUXR_INTERRUPTED : NUXR_PAUSED;
}

static void attach(Side *side, Nuxr *vm) {
    nuxr_free(side->vm);
    side->vm = vm;
    nuxr_set_output(vm, append_output, &side->log);
    nuxr_set_devices(vm, (NuxrDevices){side, load_device, store_device});
}

// ---- Comparing

static bool is_same_memory(const Nuxr *a, const Nuxr *b) {
    for (size_t address = 0, size; address < NUXR_MEMORY_SIZE; address += size) {
        const uint8_t *first = nuxr_peek_page(a, address, &size), *second = nuxr_peek_page(b, address, &size);
        if (first != second && memcmp(first, second, size) != 0) return false;
    }
    return true;
}

static bool is_same_stack(const Nuxr *a, const Nuxr *b, const int32_t *(*stack)(const Nuxr *, size_t *)) {
    size_t depth, other_depth;
    const int32_t *first = stack(a, &depth), *second = stack(b, &other_depth);
    return depth == other_depth && memcmp(first, second, depth * sizeof *first) == 0;
}

static const char *compare_registers(const Nuxr *a, const Nuxr *b) {
    size_t depth, other_depth, size, other_size;
    const NuxrCall *calls = nuxr_return_stack(a, &depth), *other_calls = nuxr_return_stack(b, &other_depth);
    if (nuxr_steps(a) != nuxr_steps(b)) return "steps";
    if (nuxr_pc(a) != nuxr_pc(b)) return "program counter";
    if (nuxr_halted(a) != nuxr_halted(b) || nuxr_has_yielded(a) != nuxr_has_yielded(b))
        return "halt or yield";
    if (!is_same_stack(a, b, nuxr_stack)) return "data stack";
    if (!is_same_stack(a, b, nuxr_loop_stack)) return "loop stack";
    if (depth != other_depth || memcmp(calls, other_calls, depth * sizeof *calls) != 0) return "return stack";
    if (nuxr_frame_pointer(a) != nuxr_frame_pointer(b)) return "frame pointer";
    if (memcmp(nuxr_locals(a), nuxr_locals(b), NUXR_LOCALS_SIZE * sizeof(int32_t)) != 0) return "locals";
    if (nuxr_watched_store(a, &size) != nuxr_watched_store(b, &other_size) || size != other_size)
        return "watched store";
    return NULL;
}

static const char *compare_memories(const Side *fast, const Side *plain) {
    if (!is_same_memory(fast->vm, plain->vm)) return "memory";
    return fast->checkpoint && !is_same_memory(fast->checkpoint, plain->checkpoint) ? "checkpoint" : NULL;
}

// ---- Between runs. Each side gets the same random numbers.

static uint32_t code_address(const Nuxr *vm, Random *random) {
    return nuxr_image_base(vm) + random_below(random, nuxr_image_end(vm) - nuxr_image_base(vm));
}

// Starts again, with stacks that are mostly shallow, and sometimes nearly full.
static void revive(Nuxr *vm, Random *random) {
    nuxr_set_pc(vm, nuxr_image_base(vm));
    nuxr_set_stack(vm, NULL, 0);
    bool is_crowded = random_below(random, 10) == 0;
    for (size_t i = is_crowded ? nuxr_stack_size(vm) : 12; i > 6; i--)
        nuxr_push(vm, is_crowded ? 1 : generate_number(random));
    const int32_t counts[] = {2, 1, 3};
    nuxr_set_loop_stack(vm, counts, random_below(random, 4));
    const NuxrCall calls[] = {{code_address(vm, random), 1, 2, 3}, {nuxr_image_base(vm), 0, 0, 0}};
    nuxr_set_return_stack(vm, calls, random_below(random, 3));
    nuxr_set_frame_pointer(vm, (is_crowded ? NUXR_LOCALS_SIZE - 8 : -1) + (int32_t)random_below(random, 8));
}

static void meddle(Side *side, Random *random) {
    Nuxr *vm = side->vm;
    size_t depth;
    nuxr_return_stack(vm, &depth);
    switch (random_below(random, 80)) {
    case 0: nuxr_set_breakpoint(vm, code_address(vm, random), true); break;
    case 1: nuxr_set_breakpoint(vm, nuxr_pc(vm), true); break;
    case 2:
    case 3: nuxr_set_watchpoint(vm, generate_address(random) + 3, 2, true); break;
    case 4:
    case 5: nuxr_break_on_return(vm, depth + random_below(random, 3) - (depth > 0)); break;
    case 6:
    case 7:
    case 8:
    case 9: nuxr_clear_stops(vm); break;
    case 10: nuxr_write(vm, generate_address(random), "edit", 4); break;
    case 11:
    case 12:
        nuxr_free(side->checkpoint);
        side->checkpoint = nuxr_copy(vm);
        break;
    case 13:
        if (side->checkpoint && random_below(random, 3) == 0) attach(side, nuxr_copy(side->checkpoint));
        break;
    case 14:
        if (random_below(random, 3) == 0) nuxr_append(vm, (const uint8_t[]){NUXR_OP_INC, NUXR_OP_RET}, 2);
        break;
    default: break;
    }
}

static void go_on(Side *side, NuxrStatus status, Random random) {
    if (status == NUXR_HALTED || nuxr_is_fault(status)) revive(side->vm, &random);
    if (status == NUXR_BREAKPOINT && random_below(&random, 4) == 0)
        nuxr_set_breakpoint(side->vm, nuxr_pc(side->vm), false);
    meddle(side, &random);
    buffer_truncate(&side->log, 0);
}

static const char *run_round(Side *fast, Side *plain, Random *random, uint64_t *steps) {
    uint64_t budget = random_below(random, random_below(random, 4) == 0 ? 100 : 3000),
             start = nuxr_steps(fast->vm);
    NuxrStatus status = nuxr_run(fast->vm, budget), stepped = NUXR_PAUSED;
    for (; budget > 0 && stepped == NUXR_PAUSED; budget--) stepped = nuxr_step(plain->vm);
    *steps += nuxr_steps(fast->vm) - start;

    const char *difference = status != stepped ? "status" : compare_registers(fast->vm, plain->vm);
    if (!difference && !text_equal(buffer_text(&fast->log), buffer_text(&plain->log)))
        difference = "output or devices";
    if (!difference && random_below(random, 16) == 0) difference = compare_memories(fast, plain);
    Random shared = {random_next(random)};
    go_on(fast, status, shared);
    go_on(plain, status, shared);
    return difference;
}

const char *lockstep_compare(Text file, size_t stack_size, Random *random, int rounds, uint64_t *steps) {
    Side sides[2] = {{0}};
    for (int i = 0; i < 2; i++)
        attach(&sides[i], nuxr_new((const uint8_t *)file.data, file.length, stack_size));
    const char *difference = NULL;
    for (; rounds > 0 && !difference; rounds--) difference = run_round(&sides[0], &sides[1], random, steps);
    if (!difference) difference = compare_memories(&sides[0], &sides[1]);
    for (int i = 0; i < 2; i++) {
        nuxr_free(sides[i].vm);
        nuxr_free(sides[i].checkpoint);
        buffer_free(&sides[i].log);
    }
    return difference;
}
