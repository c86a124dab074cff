// execute.c: runs blocks of ops, with the machine's registers in the processor's.
// Each action is a function that gives the next op. All are inlined into one loop, once for each prefix.
// Invariant: a block's header has been checked, so no action can underflow or overflow the data stack.
#include "vm/nux/arithmetic.h"
#include "vm/nux/fast.h"

#include <string.h>

#if defined(__GNUC__) && !defined(NUX_PORTABLE)
#define THREADED 1
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define THREADED 0
#define INLINE static inline
#define RARELY(condition) (condition)
#endif

typedef struct {
    int32_t top;        // the top value, whose own slot is stale
    int32_t *sp;        // that slot; the spare one below the stack when it is empty
    uint32_t *rp;       // just past the latest return address
    int64_t steps_left; // steps left when the current block was entered
    Nux *vm;
    NuxCache *cache;
    uint8_t *memory;
    const uint8_t *last_cell; // the cell stored to last, so that a loop need not wait to read its count back
    uint32_t last_stored;
    const uint32_t *break_below_depth, *return_limit;
} NuxRegisters;

static const FusedOp leave_op = {.kind = KIND_LEAVE};
static const FusedOp bail_op = {.kind = KIND_LEAVE_TO_STEPPER};

// Hands the op's action, not yet begun, to the stepper.
INLINE const FusedOp *bail(NuxRegisters *cpu, const FusedOp *op) {
    cpu->steps_left -= op->steps_before;
    cpu->vm->pc = op->pc;
    return &bail_op;
}

// Shuffles

INLINE void push(NuxRegisters *cpu, int32_t value) {
    *cpu->sp++ = cpu->top;
    cpu->top = value;
}

INLINE int32_t pop(NuxRegisters *cpu) {
    int32_t value = cpu->top;
    cpu->top = *--cpu->sp;
    return value;
}

INLINE void exchange_with_top(NuxRegisters *cpu, int32_t *slot) {
    int32_t value = *slot;
    *slot = cpu->top;
    cpu->top = value;
}

INLINE void shuffle_plain(NuxRegisters *cpu) {
    (void)cpu;
}

INLINE void shuffle_pop(NuxRegisters *cpu) {
    pop(cpu);
}

INLINE void shuffle_dup(NuxRegisters *cpu) {
    push(cpu, cpu->top);
}

INLINE void shuffle_swap(NuxRegisters *cpu) {
    exchange_with_top(cpu, cpu->sp - 1);
}

INLINE void shuffle_roll(NuxRegisters *cpu) {
    push(cpu, cpu->sp[-1]);
}

INLINE void shuffle_rot(NuxRegisters *cpu) {
    exchange_with_top(cpu, cpu->sp - 1);
    exchange_with_top(cpu, cpu->sp - 2);
}

INLINE void shuffle_dup2(NuxRegisters *cpu) {
    shuffle_roll(cpu);
    shuffle_roll(cpu);
}

INLINE void shuffle_unrot(NuxRegisters *cpu) {
    exchange_with_top(cpu, cpu->sp - 2);
    exchange_with_top(cpu, cpu->sp - 1);
}

INLINE void shuffle_nip(NuxRegisters *cpu) {
    cpu->sp--;
}

INLINE void shuffle_tuck(NuxRegisters *cpu) {
    shuffle_swap(cpu);
    shuffle_roll(cpu);
}

INLINE void shuffle_flip(NuxRegisters *cpu) {
    exchange_with_top(cpu, cpu->sp - 2);
}

#define ACTION(name) INLINE const FusedOp *do_##name(NuxRegisters *cpu, const FusedOp *op)

#define SHUFFLE_ACTION(name) \
    ACTION(name) { \
        shuffle_##name(cpu); \
        return op + 1; \
    }

SHUFFLE_ACTION(pop)
SHUFFLE_ACTION(dup)
SHUFFLE_ACTION(swap)
SHUFFLE_ACTION(roll)
SHUFFLE_ACTION(rot)
SHUFFLE_ACTION(dup2)
SHUFFLE_ACTION(unrot)
SHUFFLE_ACTION(nip)
SHUFFLE_ACTION(tuck)
SHUFFLE_ACTION(flip)

// Memory

ACTION(push) {
    push(cpu, op->value);
    return op + 1;
}

INLINE uint8_t *cell_of(const NuxRegisters *cpu, const FusedOp *op) {
    return cpu->memory + (uint32_t)op->value;
}

ACTION(load) {
    push(cpu, (int32_t)nux_read_cell(cell_of(cpu, op)));
    return op + 1;
}

INLINE void store(NuxRegisters *cpu, uint8_t *cell, uint32_t value) {
    nux_write_cell(cell, value);
    cpu->last_cell = cell;
    cpu->last_stored = value;
}

ACTION(store) {
    store(cpu, cell_of(cpu, op), pop(cpu));
    return op + 1;
}

ACTION(store_k) {
    store(cpu, cell_of(cpu, op), op->stored);
    return op + 1;
}

ACTION(load_patched) {
    uint32_t address = nux_read_cell(cell_of(cpu, op));
    if (RARELY(!nux_in_memory(cpu->vm, address, NUX_CELL_SIZE))) return bail(cpu, op);
    push(cpu, (int32_t)nux_read_cell(cpu->memory + address));
    return op + 1;
}

ACTION(store_patched) {
    const uint32_t in_each_byte = 0x01010101;
    uint32_t address = nux_read_cell(cell_of(cpu, op)), marks;
    if (RARELY(!nux_in_memory(cpu->vm, address, NUX_CELL_SIZE))) return bail(cpu, op);
    memcpy(&marks, cpu->vm->marks + address, sizeof marks);
    if (RARELY(marks & (MARK_TRANSLATED | MARK_WATCHED) * in_each_byte)) return bail(cpu, op);
    store(cpu, cpu->memory + address, pop(cpu));
    return op + 1;
}

// Operators

INLINE const FusedOp *apply(NuxRegisters *cpu, const FusedOp *op, NuxOpcode opcode, int32_t right) {
    cpu->top = nux_compute(opcode, cpu->top, right);
    return op + 1;
}

#define OPERATOR(name, opcode) \
    ACTION(name) { \
        return apply(cpu, op, opcode, pop(cpu)); \
    } \
    ACTION(name##_k) { \
        return apply(cpu, op, opcode, op->value); \
    }

OPERATOR(mul, NUX_OP_MUL)
OPERATOR(and, NUX_OP_AND)
OPERATOR(or, NUX_OP_OR)
OPERATOR(xor, NUX_OP_XOR)
OPERATOR(eq, NUX_OP_EQ)
OPERATOR(lt, NUX_OP_LT)
OPERATOR(gt, NUX_OP_GT)

ACTION(add) {
    return apply(cpu, op, NUX_OP_ADD, pop(cpu));
}

ACTION(sub) {
    return apply(cpu, op, NUX_OP_SUB, pop(cpu));
}

ACTION(shl) {
    return apply(cpu, op, NUX_OP_SHL, pop(cpu));
}

ACTION(shl_k) {
    cpu->top = (int32_t)((uint32_t)cpu->top << op->value);
    return op + 1;
}

ACTION(div) {
    return RARELY(cpu->top == 0) ? bail(cpu, op) : apply(cpu, op, NUX_OP_DIV, pop(cpu));
}

ACTION(mod) {
    return RARELY(cpu->top == 0) ? bail(cpu, op) : apply(cpu, op, NUX_OP_MOD, pop(cpu));
}

INLINE int32_t quotient(int32_t value, const FusedOp *op) {
    return (int32_t)((value * op->reciprocal >> op->shift) + (value < 0));
}

ACTION(div_k) {
    cpu->top = quotient(cpu->top, op);
    return op + 1;
}

ACTION(mod_k) {
    cpu->top -= quotient(cpu->top, op) * op->value;
    return op + 1;
}

// Control. The budget and the stack's bounds are checked here, once a block.

INLINE bool may_enter(const NuxRegisters *cpu, const FusedOp *block) {
    return !RARELY(cpu->steps_left < 0) && !RARELY((uintptr_t)cpu->sp - block->lowest > block->span);
}

ACTION(jump) {
    cpu->steps_left -= op->steps_after;
    if (may_enter(cpu, op->target)) return op->target + 1;
    cpu->vm->pc = op->destination;
    cpu->cache->branch_to_link = (FusedOp *)op;
    return &leave_op;
}

// A jump that remembers where it went last time, as most returns and calls of quotations go there again.
INLINE const FusedOp *jump_to(NuxRegisters *cpu, const FusedOp *op, uint32_t address) {
    if (RARELY(address != op->destination)) {
        FusedOp *jump = (FusedOp *)op;
        jump->destination = address;
        jump->target = cpu->cache->ops + (address < cpu->vm->memory_size ? cpu->cache->blocks[address] : 0);
    }
    return do_jump(cpu, op);
}

ACTION(jump_patched) {
    return jump_to(cpu, op, nux_read_cell(cell_of(cpu, op)));
}

ACTION(followed_call) {
    if (RARELY(cpu->rp == cpu->return_limit)) return bail(cpu, op);
    *cpu->rp++ = op->pc + 1 + NUX_CELL_SIZE;
    return op + 1;
}

// No instruction can change a return address, so this one is what the block's own call pushed.
ACTION(followed_ret) {
    if (RARELY(cpu->rp <= cpu->break_below_depth)) return bail(cpu, op);
    cpu->rp--;
    return op + 1;
}

ACTION(call) {
    if (RARELY(cpu->rp == cpu->return_limit)) return bail(cpu, op);
    *cpu->rp++ = op->pc + 1 + NUX_CELL_SIZE;
    return do_jump(cpu, op);
}

ACTION(call_stack) {
    if (RARELY(cpu->rp == cpu->return_limit || !nux_is_callable(cpu->vm, cpu->top))) return bail(cpu, op);
    *cpu->rp++ = op->pc + 1;
    return jump_to(cpu, op, pop(cpu));
}

ACTION(ret) {
    if (RARELY(cpu->rp <= cpu->break_below_depth)) return bail(cpu, op);
    return jump_to(cpu, op, *--cpu->rp);
}

// Which way a branch is taken is data, so that the rounds of an unrolled loop all dispatch alike.
INLINE const FusedOp *branch(NuxRegisters *cpu, const FusedOp *op, int32_t result) {
    return (result != 0) == op->taken_if ? do_jump(cpu, op) : op + 1;
}

ACTION(count_down) {
    uint8_t *cell = cell_of(cpu, op);
    uint32_t count = (RARELY(cell != cpu->last_cell) ? nux_read_cell(cell) : cpu->last_stored) - 1;
    store(cpu, cell, count);
    return branch(cpu, op, (int32_t)count);
}

#define BRANCH(name, opcode) \
    ACTION(branch_##name) { \
        int32_t right = pop(cpu); \
        return branch(cpu, op, nux_compute(opcode, pop(cpu), right)); \
    } \
    ACTION(branch_##name##_k) { \
        return branch(cpu, op, nux_compute(opcode, pop(cpu), op->value)); \
    } \
    ACTION(branch_##name##_keep) { \
        return branch(cpu, op, nux_compute(opcode, cpu->top, op->value)); \
    }

BRANCH(eq, NUX_OP_EQ)
BRANCH(lt, NUX_OP_LT)
BRANCH(gt, NUX_OP_GT)
BRANCH(and, NUX_OP_AND)

// Output

INLINE bool is_batch_full(const NuxCache *cache) {
    return cache->text_length > OUTPUT_BATCH_SIZE - LONGEST_OUTPUT;
}

ACTION(print) {
    NuxCache *cache = cpu->cache;
    if (RARELY(is_batch_full(cache))) return bail(cpu, op);
    int32_t format = pop(cpu);
    cache->text_length += nux_format_output(pop(cpu), format, cache->text + cache->text_length);
    return op + 1;
}

ACTION(print_text) {
    NuxCache *cache = cpu->cache;
    if (RARELY(is_batch_full(cache))) return bail(cpu, op);
    memcpy(cache->text + cache->text_length, op->text, OP_TEXT_SIZE);
    cache->text_length += op->value;
    return op + 1;
}

// The loop. Where labels have addresses each op ends in a jump of its own, which processors predict better.

#if THREADED
#define AS_LABEL(prefix, action) &&prefix##_then_##action,
#define CASE(kind, label) \
    label:                          // NOLINT(bugprone-macro-parentheses): a label takes none
#define NEXT goto *labels[op->kind] // NOLINT(bugprone-macro-parentheses): nor does a statement
#define DISPATCH \
    static const void *const labels[] = {OP_KINDS(AS_LABEL) && leave, &&bail}; \
    NEXT;
#else
#define CASE(kind, label) case kind:
#define NEXT continue
#define DISPATCH \
    for (;;) switch (op->kind)
#endif

#define AS_CASE(prefix, action) \
    CASE(OP_KIND(PREFIX_##prefix, ACTION_##action), prefix##_then_##action) \
    shuffle_##prefix(cpu); \
    cpu->top = nux_compute(NUX_OP_ADD, cpu->top, op->addend); \
    op = do_##action(cpu, op); \
    NEXT;

// Gives the op that ended the run. `start` is copied so that the compiler can keep its fields in registers.
static const FusedOp *dispatch(NuxRegisters *start, const FusedOp *op) {
    NuxRegisters registers = *start;
    NuxRegisters *const cpu = &registers;
    DISPATCH {
        OP_KINDS(AS_CASE)
        CASE(KIND_LEAVE, leave)
        CASE(KIND_LEAVE_TO_STEPPER, bail)
        *start = registers;
        return op;
    }
}

bool nux_execute(Nux *vm, const FusedOp *block, int64_t steps) {
    NuxRegisters cpu = {.sp = vm->stack + vm->depth - 1,
                        .rp = vm->returns + vm->return_depth,
                        .steps_left = steps,

                        .vm = vm,
                        .cache = vm->cache,
                        .memory = vm->memory,
                        .break_below_depth = vm->returns + vm->break_below_depth,
                        .return_limit = vm->returns + vm->stack_size};
    if (!may_enter(&cpu, block)) return true;
    cpu.top = *cpu.sp;
    const FusedOp *last = dispatch(&cpu, block + 1);
    *cpu.sp = cpu.top;
    vm->depth = cpu.sp + 1 - vm->stack;
    vm->return_depth = cpu.rp - vm->returns;
    vm->steps += steps - cpu.steps_left;
    return last == &bail_op;
}
