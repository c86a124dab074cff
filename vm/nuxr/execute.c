// execute.c: runs blocks of ops, with the machine's registers in the processor's.
// Each action is a function that gives the next op. All are inlined into one loop, once for each source.
// Invariant: a block's header has been checked, so no op can reach outside a stack or the locals.
#include "vm/nuxr/arithmetic.h"
#include "vm/nuxr/fast.h"

#if defined(__GNUC__) && !defined(NUX_PORTABLE)
#define WITH_LABELS 1
#define INLINED static inline __attribute__((always_inline))
#define SELDOM(condition) __builtin_expect(!!(condition), 0)
#else
#define WITH_LABELS 0
#define INLINED static inline
#define SELDOM(condition) (condition)
#endif

// A stack may be deeper than Depths can count, so a run sees a window of it, at most this far either way.
enum { WINDOW_REACH = 8192 };

typedef struct {
    int32_t *cells; // the locals, from the frame pointer
    int32_t last;
    Depths depths, limits; // within the windows
    uint32_t fuel;         // steps left when the current block was entered
    Nuxr *vm;
    NuxrCache *cache;
    int32_t *data, *loop; // where each window starts
    NuxrCall *calls;
    uint32_t loop_start; // the index at which its window does
    Departure departure;
} Core;

static const Op END = {.kind = KIND_END};

INLINED int depth_of(const Core *core, int shift) {
    return (uint16_t)(core->depths >> shift);
}

INLINED int32_t frame_pointer(const Core *core) {
    return depth_of(core, LOCALS_SHIFT) - 1;
}

INLINED int32_t left_operand(const Core *core, const Op *op, Source source) {
    int32_t value = 0;
    if (source == SOURCE_cell) value = core->cells[op->left];
    if (source == SOURCE_last) value = core->last;
    if (source == SOURCE_data) value = core->data[depth_of(core, DATA_SHIFT) + op->left];
    if (source == SOURCE_loop) value = core->loop[depth_of(core, LOOP_SHIFT) + op->left];
    return nuxr_compute(NUXR_OP_ADD, value, op->addend);
}

INLINED const Op *give(Core *core, const Op *op, int32_t result) {
    core->cells[op->to] = core->last = result;
    return op + 1;
}

INLINED const Op *exit_if(const Op *op, bool condition) {
    return SELDOM(condition) ? op + op->exit : op + 1;
}

#define ACTION(name) INLINED const Op *do_##name(Core *core, const Op *op, int32_t left)

// ---- Operators

ACTION(move) {
    return give(core, op, left);
}

ACTION(absolute) {
    return give(core, op, nuxr_compute(NUXR_OP_ABS, left, 0));
}

#define OPERATOR(name) \
    ACTION(name) { \
        return give(core, op, nuxr_compute(NUXR_OP_##name, left, core->cells[op->right])); \
    } \
    ACTION(name##_k) { \
        return give(core, op, nuxr_compute(NUXR_OP_##name, left, op->right)); \
    }

#define COMPARISON(name) \
    OPERATOR(name) \
    ACTION(exit_if_##name) { \
        return exit_if(op, nuxr_compute(NUXR_OP_##name, left, core->cells[op->right])); \
    } \
    ACTION(exit_if_##name##_k) { \
        (void)core; \
        return exit_if(op, nuxr_compute(NUXR_OP_##name, left, op->right)); \
    }

OPERATOR(ADD)
OPERATOR(SUB)
OPERATOR(MUL)
OPERATOR(MIN)
OPERATOR(MAX)
OPERATOR(AND)
OPERATOR(OR)
OPERATOR(XOR)
OPERATOR(SHL)
OPERATOR(SHR)
OPERATOR(SAR)
COMPARISON(EQ)
COMPARISON(NEQ)
COMPARISON(LT)
COMPARISON(LTE)
COMPARISON(GT)
COMPARISON(GTE)

INLINED const Op *divide(Core *core, const Op *op, NuxrOpcode opcode, int32_t left) {
    int32_t right = core->cells[op->right];
    return SELDOM(right == 0) ? op + op->exit : give(core, op, nuxr_compute(opcode, left, right));
}

ACTION(DIV) {
    return divide(core, op, NUXR_OP_DIV, left);
}

ACTION(MOD) {
    return divide(core, op, NUXR_OP_MOD, left);
}

// The shift rounds down, where a quotient rounds towards zero.
INLINED int32_t quotient_by_constant(const Op *op, int32_t left) {
    return (int32_t)(left * op->reciprocal >> op->shift) + (left < 0);
}

ACTION(DIV_k) {
    return give(core, op, quotient_by_constant(op, left));
}

ACTION(MOD_k) {
    return give(core, op, left - quotient_by_constant(op, left) * op->right);
}

// ---- Memory, output and frames

INLINED bool is_cell_address(uint32_t address) {
    return (address & ~(uint32_t)(NUXR_MEMORY_SIZE - NUXR_CELL_SIZE)) == 0;
}

ACTION(load) {
    uint32_t address = left;
    if (SELDOM(!is_cell_address(address))) return op + op->exit;
    const uint8_t *page = core->cache->readable[address / PAGE_BYTES];
    if (!SELDOM(!page)) return give(core, op, (int32_t)nuxr_read_cell(page + address % PAGE_BYTES));
    const uint8_t *cell = nuxr_find_readable(core->vm, address);
    return cell ? give(core, op, (int32_t)nuxr_read_cell(cell)) : op + op->exit;
}

INLINED const Op *store(Core *core, const Op *op, uint32_t address, int32_t value) {
    if (SELDOM(!is_cell_address(address))) return op + op->exit;
    uint8_t *page = core->cache->writable[address / PAGE_BYTES];
    uint8_t *cell = SELDOM(!page) ? nuxr_find_writable(core->vm, address) : page + address % PAGE_BYTES;
    if (SELDOM(!cell)) return op + op->exit;
    nuxr_write_cell(cell, value);
    return op + 1;
}

ACTION(store) {
    return store(core, op, left, core->cells[op->right]);
}

ACTION(store_k) {
    return store(core, op, left, op->right);
}

ACTION(print_k) {
    NuxrCache *cache = core->cache;
    if (SELDOM(cache->text_length > OUTPUT_BATCH_SIZE - LONGEST_OUTPUT)) return op + op->exit;
    cache->text_length += nuxr_format_output(left, op->right, cache->text + cache->text_length);
    return op + 1;
}

INLINED int32_t link_value(const Core *core, const Op *op) {
    return frame_pointer(core) + op->right - 1;
}

ACTION(link) {
    (void)left;
    core->cells[op->right] = link_value(core, op);
    return op + 1;
}

ACTION(move_and_link) {
    do_link(core, op, left);
    return give(core, op, left);
}

ACTION(check_link) {
    (void)left;
    return exit_if(op, core->cells[op->right] != link_value(core, op));
}

ACTION(check_target) {
    return exit_if(op, !nuxr_in_image(core->vm, left));
}

// ---- Ways out of a block. The budget and the bounds are checked here, once for the whole next block.

ACTION(put_data) {
    core->data[depth_of(core, DATA_SHIFT) + op->to] = left;
    return op + 1;
}

ACTION(put_loop) {
    core->loop[depth_of(core, LOOP_SHIFT) + op->to] = left;
    return op + 1;
}

ACTION(put_call) {
    uint32_t loop_depth = core->loop_start + depth_of(core, LOOP_SHIFT);
    core->calls[depth_of(core, CALLS_SHIFT) + op->to] =
        (NuxrCall){op->call.return_address, left, frame_pointer(core) + op->call.frame_pointer,
                   loop_depth + op->call.loop_depth};
    return op + 1;
}

INLINED void finish_block(Core *core, const Op *op, int32_t left) {
    do_put_data(core, op, left);
    core->depths += op->end.change;
    core->fuel -= op->steps;
}

INLINED const Op *end_at(Core *core, uint32_t address, bool must_step) {
    core->vm->pc = address;
    core->departure.must_step = must_step;
    return &END;
}

INLINED const Op *block_at(const Core *core, uint32_t address) {
    return core->cache->ops + core->cache->blocks[address - core->vm->image_base];
}

// Every later op's address follows from this one, so the processor should not have to wait for the table.
INLINED const Op *block_after(const Core *core, const Op *op, uint32_t address) {
    if (!SELDOM(address != op->end.known_address))
        return (const Op *)((const char *)op + op->end.known_distance);
    const Op *block = block_at(core, address);
    if (block != core->cache->ops) {
        Op *ending = (Op *)op;
        ending->end.known_address = address;
        ending->end.known_distance = (int32_t)((const char *)block - (const char *)op);
    }
    return block;
}

INLINED const Op *enter(Core *core, const Op *block, uint32_t address) {
    Depths spare_entries = core->depths - block->header.entries_needed;
    Depths spare_room = core->limits - core->depths - block->header.room_needed;
    if (SELDOM(block->steps > core->fuel) || SELDOM((spare_entries | spare_room) & DEPTHS_TOP_BITS))
        return end_at(core, address, false);
    core->cells = core->vm->locals + frame_pointer(core);
    return block + 1;
}

ACTION(jump) {
    uint32_t address = core->cells[op->right];
    finish_block(core, op, left);
    return enter(core, block_after(core, op, address), address);
}

ACTION(jump_k) {
    finish_block(core, op, left);
    return enter(core, block_after(core, op, op->right), op->right);
}

INLINED const Op *leave_by_fork(Core *core, const Op *op, int32_t left, uint32_t address) {
    finish_block(core, op, left);
    core->departure.fork = &core->cache->forks[op->end.fork];
    return end_at(core, address, false);
}

ACTION(fork) {
    return leave_by_fork(core, op, left, core->cells[op->right]);
}

ACTION(fork_k) {
    return leave_by_fork(core, op, left, op->right);
}

// The address is the RET's own, and the RET is not among the op's steps.
ACTION(ret_k) {
    finish_block(core, op, left);
    int depth = depth_of(core, CALLS_SHIFT);
    if (SELDOM(depth == 0)) return end_at(core, op->right, true);
    uint32_t address = core->calls[depth - 1].return_address;
    if (SELDOM(address != op->end.known_address) && !nuxr_in_image(core->vm, address))
        return end_at(core, op->right, true);
    core->depths -= depths_of(0, 0, 0, 1);
    core->fuel--;
    return enter(core, block_after(core, op, address), address);
}

ACTION(leave_k) {
    finish_block(core, op, left);
    return end_at(core, op->right, true);
}

// ---- Starting and ending a run

// The part of a stack that one run sees. `depth` and `limit` count from `start`.
typedef struct {
    uint32_t start;
    int depth, limit;
} Window;

// It holds no entry below `floor`.
static Window window_of(uint32_t floor, uint32_t depth, uint32_t capacity) {
    int below = depth - floor < WINDOW_REACH ? (int)(depth - floor) : WINDOW_REACH;
    int above = capacity - depth < WINDOW_REACH ? (int)(capacity - depth) : WINDOW_REACH;
    return (Window){depth - below, below, below + above};
}

// A return that must stop the run leaves this window, and so goes to the stepper.
static Window window_of_calls(const Nuxr *vm) {
    if (vm->call_depth < vm->return_floor) return (Window){vm->call_depth, 0, 0};
    return window_of(vm->return_floor, vm->call_depth, vm->call_capacity);
}

INLINED const Op *start_run(Core *core, Nuxr *vm, uint32_t budget) {
    Window data = window_of(0, vm->data.depth, vm->data.capacity);
    Window loop = window_of(0, vm->loop.depth, vm->loop.capacity);
    Window calls = window_of_calls(vm);
    *core = (Core){.depths = depths_of(data.depth, vm->frame_pointer + 1, loop.depth, calls.depth),
                   .limits = depths_of(data.limit, NUXR_LOCALS_SIZE, loop.limit, calls.limit),
                   .fuel = budget,
                   .vm = vm,
                   .cache = vm->cache,
                   .data = vm->data.values + data.start,
                   .loop = vm->loop.values + loop.start,
                   .calls = vm->calls + calls.start,
                   .loop_start = loop.start};
    return enter(core, block_at(core, vm->pc), vm->pc);
}

INLINED Departure end_run(const Core *core, uint32_t budget) {
    Nuxr *vm = core->vm;
    vm->data.depth = (uint32_t)(core->data - vm->data.values) + depth_of(core, DATA_SHIFT);
    vm->loop.depth = core->loop_start + depth_of(core, LOOP_SHIFT);
    vm->call_depth = (uint32_t)(core->calls - vm->calls) + depth_of(core, CALLS_SHIFT);
    vm->frame_pointer = frame_pointer(core);
    vm->steps += budget - core->fuel;
    return core->departure;
}

// ---- The loop

#if WITH_LABELS

// Each op ends in a jump of its own, which processors predict better than one that all share.
#define AS_ADDRESS(source, action) &&action##_from_##source,
#define AS_LABELLED(source, action) \
    action##_from_##source : op = do_##action(&core, op, left_operand(&core, op, SOURCE_##source)); \
    goto *labels[op->kind];

Departure nuxr_execute(Nuxr *vm, uint32_t budget) {
    static const void *const labels[] = {OP_KINDS(AS_ADDRESS) && end};
    Core core;
    const Op *op = start_run(&core, vm, budget);
    goto *labels[op->kind];
    OP_KINDS(AS_LABELLED)
end:
    return end_run(&core, budget);
}

#else

#define AS_CASE(unused, action) \
    case ACTION_##action: \
        op = do_##action(&core, op, left); \
        break;

Departure nuxr_execute(Nuxr *vm, uint32_t budget) {
    Core core;
    for (const Op *op = start_run(&core, vm, budget); op->kind != KIND_END;) {
        int32_t left = left_operand(&core, op, op->kind / ACTION_COUNT);
        switch (action_of(op)) {
            ACTIONS(_, AS_CASE)
        default: break;
        }
    }
    return end_run(&core, budget);
}

#endif
