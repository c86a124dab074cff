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
    uint32_t steps_left;   // steps left when the current block was entered
    Nuxr *vm;
    NuxrCache *cache;
    int32_t *data, *loop; // where each window starts
    NuxrCall *calls;
    uint32_t loop_start; // the index at which its window does
    BlockExit block_exit;
} NuxrRegisters;

static const PathOp END = {.kind = KIND_END};

INLINED int depth_of(const NuxrRegisters *cpu, int shift) {
    return (uint16_t)(cpu->depths >> shift);
}

INLINED int32_t frame_pointer(const NuxrRegisters *cpu) {
    return depth_of(cpu, LOCALS_SHIFT) - 1;
}

INLINED int32_t left_operand(const NuxrRegisters *cpu, const PathOp *op, OperandSource source) {
    int32_t value = 0;
    if (source == SOURCE_cell) value = cpu->cells[op->left];
    if (source == SOURCE_last) value = cpu->last;
    if (source == SOURCE_data) value = cpu->data[depth_of(cpu, DATA_SHIFT) + op->left];
    if (source == SOURCE_loop) value = cpu->loop[depth_of(cpu, LOOP_SHIFT) + op->left];
    return nuxr_compute(NUXR_OP_ADD, value, op->addend);
}

INLINED const PathOp *give(NuxrRegisters *cpu, const PathOp *op, int32_t result) {
    cpu->cells[op->to] = cpu->last = result;
    return op + 1;
}

INLINED const PathOp *exit_if(const PathOp *op, bool condition) {
    return SELDOM(condition) ? op + op->exit : op + 1;
}

#define ACTION(name) INLINED const PathOp *do_##name(NuxrRegisters *cpu, const PathOp *op, int32_t left)

// ---- Operators

ACTION(move) {
    return give(cpu, op, left);
}

ACTION(absolute) {
    return give(cpu, op, nuxr_compute(NUXR_OP_ABS, left, 0));
}

#define OPERATOR(name) \
    ACTION(name) { \
        return give(cpu, op, nuxr_compute(NUXR_OP_##name, left, cpu->cells[op->right])); \
    } \
    ACTION(name##_k) { \
        return give(cpu, op, nuxr_compute(NUXR_OP_##name, left, op->right)); \
    }

#define COMPARISON(name) \
    OPERATOR(name) \
    ACTION(exit_if_##name) { \
        return exit_if(op, nuxr_compute(NUXR_OP_##name, left, cpu->cells[op->right])); \
    } \
    ACTION(exit_if_##name##_k) { \
        (void)cpu; \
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

INLINED const PathOp *divide(NuxrRegisters *cpu, const PathOp *op, NuxrOpcode opcode, int32_t left) {
    int32_t right = cpu->cells[op->right];
    return SELDOM(right == 0) ? op + op->exit : give(cpu, op, nuxr_compute(opcode, left, right));
}

ACTION(DIV) {
    return divide(cpu, op, NUXR_OP_DIV, left);
}

ACTION(MOD) {
    return divide(cpu, op, NUXR_OP_MOD, left);
}

// The shift rounds down, where a quotient rounds towards zero.
INLINED int32_t quotient_by_constant(const PathOp *op, int32_t left) {
    return (int32_t)(left * op->reciprocal >> op->shift) + (left < 0);
}

ACTION(DIV_k) {
    return give(cpu, op, quotient_by_constant(op, left));
}

ACTION(MOD_k) {
    return give(cpu, op, left - quotient_by_constant(op, left) * op->right);
}

// ---- Memory, output and frames

INLINED bool is_cell_address(uint32_t address) {
    return (address & ~(uint32_t)(NUXR_MEMORY_SIZE - NUXR_CELL_SIZE)) == 0;
}

ACTION(load) {
    uint32_t address = left;
    if (SELDOM(!is_cell_address(address))) return op + op->exit;
    const uint8_t *page = cpu->cache->readable[address / PAGE_BYTES];
    if (!SELDOM(!page)) return give(cpu, op, (int32_t)nuxr_read_cell(page + address % PAGE_BYTES));
    const uint8_t *cell = nuxr_find_readable(cpu->vm, address);
    return cell ? give(cpu, op, (int32_t)nuxr_read_cell(cell)) : op + op->exit;
}

INLINED const PathOp *store(NuxrRegisters *cpu, const PathOp *op, uint32_t address, int32_t value) {
    if (SELDOM(!is_cell_address(address))) return op + op->exit;
    uint8_t *page = cpu->cache->writable[address / PAGE_BYTES];
    uint8_t *cell = SELDOM(!page) ? nuxr_find_writable(cpu->vm, address) : page + address % PAGE_BYTES;
    if (SELDOM(!cell)) return op + op->exit;
    nuxr_write_cell(cell, value);
    return op + 1;
}

ACTION(store) {
    return store(cpu, op, left, cpu->cells[op->right]);
}

ACTION(store_k) {
    return store(cpu, op, left, op->right);
}

ACTION(print_k) {
    NuxrCache *cache = cpu->cache;
    if (SELDOM(cache->text_length > OUTPUT_BATCH_SIZE - LONGEST_OUTPUT)) return op + op->exit;
    cache->text_length += nuxr_format_output(left, op->right, cache->text + cache->text_length);
    return op + 1;
}

INLINED int32_t link_value(const NuxrRegisters *cpu, const PathOp *op) {
    return frame_pointer(cpu) + op->right - 1;
}

ACTION(link) {
    (void)left;
    cpu->cells[op->right] = link_value(cpu, op);
    return op + 1;
}

ACTION(move_and_link) {
    do_link(cpu, op, left);
    return give(cpu, op, left);
}

ACTION(check_link) {
    (void)left;
    return exit_if(op, cpu->cells[op->right] != link_value(cpu, op));
}

ACTION(check_target) {
    return exit_if(op, !nuxr_in_image(cpu->vm, left));
}

// ---- Endings. The budget and the bounds are checked here, once for the whole next block.

ACTION(put_data) {
    cpu->data[depth_of(cpu, DATA_SHIFT) + op->to] = left;
    return op + 1;
}

ACTION(put_loop) {
    cpu->loop[depth_of(cpu, LOOP_SHIFT) + op->to] = left;
    return op + 1;
}

ACTION(put_call) {
    uint32_t loop_depth = cpu->loop_start + depth_of(cpu, LOOP_SHIFT);
    cpu->calls[depth_of(cpu, CALLS_SHIFT) + op->to] =
        (NuxrCall){op->call.return_address, left, frame_pointer(cpu) + op->call.frame_pointer,
                   loop_depth + op->call.loop_depth};
    return op + 1;
}

INLINED void finish_block(NuxrRegisters *cpu, const PathOp *op, int32_t left) {
    do_put_data(cpu, op, left);
    cpu->depths += op->end.change;
    cpu->steps_left -= op->steps;
}

INLINED const PathOp *end_at(NuxrRegisters *cpu, uint32_t address, bool must_step) {
    cpu->vm->pc = address;
    cpu->block_exit.must_step = must_step;
    return &END;
}

INLINED const PathOp *block_at(const NuxrRegisters *cpu, uint32_t address) {
    return cpu->cache->ops + cpu->cache->blocks[address - cpu->vm->image_base];
}

// Every later op's address follows from this one, so the processor should not have to wait for the table.
INLINED const PathOp *block_after(const NuxrRegisters *cpu, const PathOp *op, uint32_t address) {
    if (!SELDOM(address != op->end.known_address))
        return (const PathOp *)((const char *)op + op->end.known_distance);
    const PathOp *block = block_at(cpu, address);
    if (block != cpu->cache->ops) {
        PathOp *ending = (PathOp *)op;
        ending->end.known_address = address;
        ending->end.known_distance = (int32_t)((const char *)block - (const char *)op);
    }
    return block;
}

INLINED const PathOp *enter(NuxrRegisters *cpu, const PathOp *block, uint32_t address) {
    Depths spare_entries = cpu->depths - block->header.entries_needed;
    Depths spare_room = cpu->limits - cpu->depths - block->header.room_needed;
    if (SELDOM(block->steps > cpu->steps_left) || SELDOM((spare_entries | spare_room) & DEPTHS_TOP_BITS))
        return end_at(cpu, address, false);
    cpu->cells = cpu->vm->locals + frame_pointer(cpu);
    return block + 1;
}

ACTION(jump) {
    uint32_t address = cpu->cells[op->right];
    finish_block(cpu, op, left);
    return enter(cpu, block_after(cpu, op, address), address);
}

ACTION(jump_k) {
    finish_block(cpu, op, left);
    return enter(cpu, block_after(cpu, op, op->right), op->right);
}

INLINED const PathOp *leave_by_fork(NuxrRegisters *cpu, const PathOp *op, int32_t left, uint32_t address) {
    finish_block(cpu, op, left);
    cpu->block_exit.fork = &cpu->cache->forks[op->end.fork];
    return end_at(cpu, address, false);
}

ACTION(fork) {
    return leave_by_fork(cpu, op, left, cpu->cells[op->right]);
}

ACTION(fork_k) {
    return leave_by_fork(cpu, op, left, op->right);
}

// The address is the RET's own, and the RET is not among the op's steps.
ACTION(ret_k) {
    finish_block(cpu, op, left);
    int depth = depth_of(cpu, CALLS_SHIFT);
    if (SELDOM(depth == 0)) return end_at(cpu, op->right, true);
    uint32_t address = cpu->calls[depth - 1].return_address;
    if (SELDOM(address != op->end.known_address) && !nuxr_in_image(cpu->vm, address))
        return end_at(cpu, op->right, true);
    cpu->depths -= depths_of(0, 0, 0, 1);
    cpu->steps_left--;
    return enter(cpu, block_after(cpu, op, address), address);
}

ACTION(leave_k) {
    finish_block(cpu, op, left);
    return end_at(cpu, op->right, true);
}

// ---- Starting and ending a run

// The part of a stack that one run sees. `depth` and `limit` count from `start`.
typedef struct {
    uint32_t start;
    int depth, limit;
} StackWindow;

// It holds no entry below `floor`.
static StackWindow window_of(uint32_t floor, uint32_t depth, uint32_t capacity) {
    int below = depth - floor < WINDOW_REACH ? (int)(depth - floor) : WINDOW_REACH;
    int above = capacity - depth < WINDOW_REACH ? (int)(capacity - depth) : WINDOW_REACH;
    return (StackWindow){depth - below, below, below + above};
}

// A return that must stop the run leaves this window, and so goes to the stepper.
static StackWindow window_of_calls(const Nuxr *vm) {
    if (vm->call_depth < vm->break_below_depth) return (StackWindow){vm->call_depth, 0, 0};
    return window_of(vm->break_below_depth, vm->call_depth, vm->call_capacity);
}

INLINED const PathOp *start_run(NuxrRegisters *cpu, Nuxr *vm, uint32_t budget) {
    StackWindow data = window_of(0, vm->data.depth, vm->data.capacity);
    StackWindow loop = window_of(0, vm->loop.depth, vm->loop.capacity);
    StackWindow calls = window_of_calls(vm);
    *cpu = (NuxrRegisters){.depths = depths_of(data.depth, vm->frame_pointer + 1, loop.depth, calls.depth),
                           .limits = depths_of(data.limit, NUXR_LOCALS_SIZE, loop.limit, calls.limit),
                           .steps_left = budget,
                           .vm = vm,
                           .cache = vm->cache,
                           .data = vm->data.values + data.start,
                           .loop = vm->loop.values + loop.start,
                           .calls = vm->calls + calls.start,
                           .loop_start = loop.start};
    return enter(cpu, block_at(cpu, vm->pc), vm->pc);
}

INLINED BlockExit end_run(const NuxrRegisters *cpu, uint32_t budget) {
    Nuxr *vm = cpu->vm;
    vm->data.depth = (uint32_t)(cpu->data - vm->data.values) + depth_of(cpu, DATA_SHIFT);
    vm->loop.depth = cpu->loop_start + depth_of(cpu, LOOP_SHIFT);
    vm->call_depth = (uint32_t)(cpu->calls - vm->calls) + depth_of(cpu, CALLS_SHIFT);
    vm->frame_pointer = frame_pointer(cpu);
    vm->steps += budget - cpu->steps_left;
    return cpu->block_exit;
}

// ---- The loop

#if WITH_LABELS

// Each op ends in a jump of its own, which processors predict better than one that all share.
#define AS_ADDRESS(source, action) &&action##_from_##source,
#define AS_LABELLED(source, action) \
    action##_from_##source : op = do_##action(&cpu, op, left_operand(&cpu, op, SOURCE_##source)); \
    goto *labels[op->kind];

BlockExit nuxr_execute(Nuxr *vm, uint32_t budget) {
    static const void *const labels[] = {OP_KINDS(AS_ADDRESS) && end};
    NuxrRegisters cpu;
    const PathOp *op = start_run(&cpu, vm, budget);
    goto *labels[op->kind];
    OP_KINDS(AS_LABELLED)
end:
    return end_run(&cpu, budget);
}

#else

#define AS_CASE(unused, action) \
    case ACTION_##action: \
        op = do_##action(&cpu, op, left); \
        break;

BlockExit nuxr_execute(Nuxr *vm, uint32_t budget) {
    NuxrRegisters cpu;
    for (const PathOp *op = start_run(&cpu, vm, budget); op->kind != KIND_END;) {
        int32_t left = left_operand(&cpu, op, op->kind / ACTION_COUNT);
        switch (action_of(op)) {
            ACTIONS(_, AS_CASE)
        default: break;
        }
    }
    return end_run(&cpu, budget);
}

#endif
