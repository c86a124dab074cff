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
    int32_t top;  // the top value, whose own slot is stale
    int32_t *sp;  // that slot; the spare one below the stack when it is empty
    uint32_t *rp; // just past the latest return address
    int64_t fuel; // steps left when the current block was entered
    Nux *vm;
    NuxCache *cache;
    uint8_t *memory;
    const uint8_t *last_cell; // the cell stored to last, so that a loop need not wait to read its count back
    uint32_t last_stored;
    const uint32_t *return_floor, *return_limit;
} Core;

static const Op leave_op = {.kind = KIND_LEAVE};
static const Op bail_op = {.kind = KIND_BAIL};

// Hands the op's action, not yet begun, to the stepper.
INLINE const Op *bail(Core *core, const Op *op) {
    core->fuel -= op->steps_before;
    core->vm->pc = op->pc;
    return &bail_op;
}

// Shuffles

INLINE void push(Core *core, int32_t value) {
    *core->sp++ = core->top;
    core->top = value;
}

INLINE int32_t pop(Core *core) {
    int32_t value = core->top;
    core->top = *--core->sp;
    return value;
}

INLINE void exchange_with_top(Core *core, int32_t *slot) {
    int32_t value = *slot;
    *slot = core->top;
    core->top = value;
}

INLINE void shuffle_plain(Core *core) {
    (void)core;
}

INLINE void shuffle_pop(Core *core) {
    pop(core);
}

INLINE void shuffle_dup(Core *core) {
    push(core, core->top);
}

INLINE void shuffle_swap(Core *core) {
    exchange_with_top(core, core->sp - 1);
}

INLINE void shuffle_roll(Core *core) {
    push(core, core->sp[-1]);
}

INLINE void shuffle_rot(Core *core) {
    exchange_with_top(core, core->sp - 1);
    exchange_with_top(core, core->sp - 2);
}

INLINE void shuffle_dup2(Core *core) {
    shuffle_roll(core);
    shuffle_roll(core);
}

INLINE void shuffle_unrot(Core *core) {
    exchange_with_top(core, core->sp - 2);
    exchange_with_top(core, core->sp - 1);
}

INLINE void shuffle_nip(Core *core) {
    core->sp--;
}

INLINE void shuffle_tuck(Core *core) {
    shuffle_swap(core);
    shuffle_roll(core);
}

INLINE void shuffle_flip(Core *core) {
    exchange_with_top(core, core->sp - 2);
}

#define ACTION(name) INLINE const Op *do_##name(Core *core, const Op *op)

#define SHUFFLE_ACTION(name) \
    ACTION(name) { \
        shuffle_##name(core); \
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
    push(core, op->value);
    return op + 1;
}

INLINE uint8_t *cell_of(const Core *core, const Op *op) {
    return core->memory + (uint32_t)op->value;
}

ACTION(load) {
    push(core, (int32_t)nux_read_cell(cell_of(core, op)));
    return op + 1;
}

INLINE void store(Core *core, uint8_t *cell, uint32_t value) {
    nux_write_cell(cell, value);
    core->last_cell = cell;
    core->last_stored = value;
}

ACTION(store) {
    store(core, cell_of(core, op), pop(core));
    return op + 1;
}

ACTION(store_k) {
    store(core, cell_of(core, op), op->stored);
    return op + 1;
}

ACTION(load_patched) {
    uint32_t address = nux_read_cell(cell_of(core, op));
    if (RARELY(!nux_holds(core->vm, address, NUX_CELL_SIZE))) return bail(core, op);
    push(core, (int32_t)nux_read_cell(core->memory + address));
    return op + 1;
}

ACTION(store_patched) {
    const uint32_t in_each_byte = 0x01010101;
    uint32_t address = nux_read_cell(cell_of(core, op)), marks;
    if (RARELY(!nux_holds(core->vm, address, NUX_CELL_SIZE))) return bail(core, op);
    memcpy(&marks, core->vm->marks + address, sizeof marks);
    if (RARELY(marks & (MARK_TRANSLATED | MARK_WATCHED) * in_each_byte)) return bail(core, op);
    store(core, core->memory + address, pop(core));
    return op + 1;
}

// Operators

INLINE const Op *apply(Core *core, const Op *op, NuxOpcode opcode, int32_t right) {
    core->top = nux_compute(opcode, core->top, right);
    return op + 1;
}

#define OPERATOR(name, opcode) \
    ACTION(name) { \
        return apply(core, op, opcode, pop(core)); \
    } \
    ACTION(name##_k) { \
        return apply(core, op, opcode, op->value); \
    }

OPERATOR(mul, NUX_OP_MUL)
OPERATOR(and, NUX_OP_AND)
OPERATOR(or, NUX_OP_OR)
OPERATOR(xor, NUX_OP_XOR)
OPERATOR(eq, NUX_OP_EQ)
OPERATOR(lt, NUX_OP_LT)
OPERATOR(gt, NUX_OP_GT)

ACTION(add) {
    return apply(core, op, NUX_OP_ADD, pop(core));
}

ACTION(sub) {
    return apply(core, op, NUX_OP_SUB, pop(core));
}

ACTION(shl) {
    return apply(core, op, NUX_OP_SHL, pop(core));
}

ACTION(shl_k) {
    core->top = (int32_t)((uint32_t)core->top << op->value);
    return op + 1;
}

ACTION(div) {
    return RARELY(core->top == 0) ? bail(core, op) : apply(core, op, NUX_OP_DIV, pop(core));
}

ACTION(mod) {
    return RARELY(core->top == 0) ? bail(core, op) : apply(core, op, NUX_OP_MOD, pop(core));
}

INLINE int32_t quotient(int32_t value, const Op *op) {
    return (int32_t)((value * op->reciprocal >> op->shift) + (value < 0));
}

ACTION(div_k) {
    core->top = quotient(core->top, op);
    return op + 1;
}

ACTION(mod_k) {
    core->top -= quotient(core->top, op) * op->value;
    return op + 1;
}

// Control. The budget and the stack's bounds are checked here, once a block.

INLINE bool may_enter(const Core *core, const Op *block) {
    return !RARELY(core->fuel < 0) && !RARELY((uintptr_t)core->sp - block->lowest > block->span);
}

ACTION(jump) {
    core->fuel -= op->steps_after;
    if (may_enter(core, op->target)) return op->target + 1;
    core->vm->pc = op->destination;
    core->cache->unlinked = (Op *)op;
    return &leave_op;
}

// A jump that remembers where it went last time, as most returns and calls of quotations go there again.
INLINE const Op *jump_to(Core *core, const Op *op, uint32_t address) {
    if (RARELY(address != op->destination)) {
        Op *jump = (Op *)op;
        jump->destination = address;
        jump->target =
            core->cache->ops + (address < core->vm->memory_size ? core->cache->blocks[address] : 0);
    }
    return do_jump(core, op);
}

ACTION(jump_patched) {
    return jump_to(core, op, nux_read_cell(cell_of(core, op)));
}

ACTION(followed_call) {
    if (RARELY(core->rp == core->return_limit)) return bail(core, op);
    *core->rp++ = op->pc + 1 + NUX_CELL_SIZE;
    return op + 1;
}

// No instruction can change a return address, so this one is what the block's own call pushed.
ACTION(followed_ret) {
    if (RARELY(core->rp <= core->return_floor)) return bail(core, op);
    core->rp--;
    return op + 1;
}

ACTION(call) {
    if (RARELY(core->rp == core->return_limit)) return bail(core, op);
    *core->rp++ = op->pc + 1 + NUX_CELL_SIZE;
    return do_jump(core, op);
}

ACTION(call_stack) {
    if (RARELY(core->rp == core->return_limit || !nux_is_callable(core->vm, core->top)))
        return bail(core, op);
    *core->rp++ = op->pc + 1;
    return jump_to(core, op, pop(core));
}

ACTION(ret) {
    if (RARELY(core->rp <= core->return_floor)) return bail(core, op);
    return jump_to(core, op, *--core->rp);
}

// Which way a branch is taken is data, so that the rounds of an unrolled loop all dispatch alike.
INLINE const Op *branch(Core *core, const Op *op, int32_t result) {
    return (result != 0) == op->taken_if ? do_jump(core, op) : op + 1;
}

ACTION(count_down) {
    uint8_t *cell = cell_of(core, op);
    uint32_t count = (RARELY(cell != core->last_cell) ? nux_read_cell(cell) : core->last_stored) - 1;
    store(core, cell, count);
    return branch(core, op, (int32_t)count);
}

#define BRANCH(name, opcode) \
    ACTION(branch_##name) { \
        int32_t right = pop(core); \
        return branch(core, op, nux_compute(opcode, pop(core), right)); \
    } \
    ACTION(branch_##name##_k) { \
        return branch(core, op, nux_compute(opcode, pop(core), op->value)); \
    } \
    ACTION(branch_##name##_keep) { \
        return branch(core, op, nux_compute(opcode, core->top, op->value)); \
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
    NuxCache *cache = core->cache;
    if (RARELY(is_batch_full(cache))) return bail(core, op);
    int32_t format = pop(core);
    cache->text_length += nux_format_output(pop(core), format, cache->text + cache->text_length);
    return op + 1;
}

ACTION(print_text) {
    NuxCache *cache = core->cache;
    if (RARELY(is_batch_full(cache))) return bail(core, op);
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
    shuffle_##prefix(core); \
    core->top = nux_compute(NUX_OP_ADD, core->top, op->addend); \
    op = do_##action(core, op); \
    NEXT;

// Gives the op that ended the run. `start` is copied so that the compiler can keep its fields in registers.
static const Op *dispatch(Core *start, const Op *op) {
    Core registers = *start;
    Core *const core = &registers;
    DISPATCH {
        OP_KINDS(AS_CASE)
        CASE(KIND_LEAVE, leave)
        CASE(KIND_BAIL, bail)
        *start = registers;
        return op;
    }
}

bool nux_execute(Nux *vm, const Op *block, int64_t steps) {
    Core core = {.sp = vm->stack + vm->depth - 1,
                 .rp = vm->returns + vm->return_depth,
                 .fuel = steps,

                 .vm = vm,
                 .cache = vm->cache,
                 .memory = vm->memory,
                 .return_floor = vm->returns + vm->return_floor,
                 .return_limit = vm->returns + vm->stack_size};
    if (!may_enter(&core, block)) return true;
    core.top = *core.sp;
    const Op *last = dispatch(&core, block + 1);
    *core.sp = core.top;
    vm->depth = core.sp + 1 - vm->stack;
    vm->return_depth = core.rp - vm->returns;
    vm->steps += steps - core.fuel;
    return last == &bail_op;
}
