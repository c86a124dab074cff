// fuse.c: turns a trace into ops, each taking as many instructions as it can.
// Every `match_` function gives the number of instructions that it took, or 0. A trace ends in an instruction
// that no pattern continues past, so none can look beyond the end.
#include "vm/nux/arithmetic.h"
#include "vm/nux/fast.h"

typedef struct {
    FusedAction action;
    FusedOp op;
} MatchedOp;

// An operator, and its constant if it has one.
typedef struct {
    NuxOpcode opcode;
    bool has_constant;
    int32_t constant;
} Operation;

static const Operation flag_test = {NUX_OP_AND, true, -1};

// But for ADD and SUB, each action is followed in ops.h by its form with a constant, and a branch then by
// the form that keeps its value. Zero stands for none.
static const struct {
    FusedAction compute, branch;
} operators[NUX_OPCODE_COUNT] = {
    [NUX_OP_ADD] = {.compute = ACTION_add},         [NUX_OP_SUB] = {.compute = ACTION_sub},
    [NUX_OP_MUL] = {.compute = ACTION_mul},         [NUX_OP_DIV] = {.compute = ACTION_div},
    [NUX_OP_MOD] = {.compute = ACTION_mod},         [NUX_OP_SHL] = {.compute = ACTION_shl},
    [NUX_OP_OR] = {.compute = ACTION_or},           [NUX_OP_XOR] = {.compute = ACTION_xor},
    [NUX_OP_AND] = {ACTION_and, ACTION_branch_and}, [NUX_OP_EQ] = {ACTION_eq, ACTION_branch_eq},
    [NUX_OP_LT] = {ACTION_lt, ACTION_branch_lt},    [NUX_OP_GT] = {ACTION_gt, ACTION_branch_gt},
};

typedef struct {
    FusedPrefix prefix;
    FusedAction action;
    uint32_t length;
    NuxOpcode opcodes[3];
} Shuffle;

// The longest come first.
static const Shuffle shuffles[] = {
    {PREFIX_flip, ACTION_flip, 3, {NUX_OP_ROT, NUX_OP_ROT, NUX_OP_SWAP}},
    {PREFIX_flip, ACTION_flip, 2, {NUX_OP_SWAP, NUX_OP_ROT}},
    {PREFIX_nip, ACTION_nip, 2, {NUX_OP_SWAP, NUX_OP_POP}},
    {PREFIX_tuck, ACTION_tuck, 2, {NUX_OP_SWAP, NUX_OP_ROLL}},
    {PREFIX_dup2, ACTION_dup2, 2, {NUX_OP_ROLL, NUX_OP_ROLL}},
    {PREFIX_unrot, ACTION_unrot, 2, {NUX_OP_ROT, NUX_OP_ROT}},
    {PREFIX_pop, ACTION_pop, 1, {NUX_OP_POP}},
    {PREFIX_dup, ACTION_dup, 1, {NUX_OP_DUP}},
    {PREFIX_swap, ACTION_swap, 1, {NUX_OP_SWAP}},
    {PREFIX_roll, ACTION_roll, 1, {NUX_OP_ROLL}},
    {PREFIX_rot, ACTION_rot, 1, {NUX_OP_ROT}},
};

static bool is(const TracedInstruction *item, NuxOpcode opcode) {
    return item->opcode == opcode && !item->is_patched;
}

static bool is_branch(const TracedInstruction *item) {
    return is(item, NUX_OP_JZ) || is(item, NUX_OP_JNZ);
}

static bool pushes(const TracedInstruction *item, uint32_t value) {
    return is(item, NUX_OP_PUSH) && item->operand == value;
}

static bool spells(const TracedInstruction *at, const NuxOpcode *opcodes, uint32_t length) {
    for (uint32_t i = 0; i < length; i++)
        if (!is(at + i, opcodes[i])) return false;
    return true;
}

static const Shuffle *find_shuffle(const TracedInstruction *at) {
    for (size_t i = 0; i < sizeof shuffles / sizeof *shuffles; i++)
        if (spells(at, shuffles[i].opcodes, shuffles[i].length)) return &shuffles[i];
    return NULL;
}

static uint32_t match_shuffle(const TracedInstruction *at, MatchedOp *match) {
    const Shuffle *shuffle = find_shuffle(at);
    if (!shuffle) return 0;
    match->action = shuffle->action;
    return shuffle->length;
}

// Takes every constant that is added or subtracted here, so that no action has to.
static uint32_t match_addend(const TracedInstruction *at, int32_t *addend) {
    for (uint32_t length = 0;; length++) {
        const TracedInstruction *next = at + length;
        if (is(next, NUX_OP_INC) || is(next, NUX_OP_DEC)) {
            *addend = nux_compute(next->opcode, *addend, 0);
        } else if (is(next, NUX_OP_PUSH) && (is(next + 1, NUX_OP_ADD) || is(next + 1, NUX_OP_SUB))) {
            *addend = nux_compute(next[1].opcode, *addend, (int32_t)next->operand);
            length++;
        } else {
            return length;
        }
    }
}

static bool divides(NuxOpcode opcode) {
    return opcode == NUX_OP_DIV || opcode == NUX_OP_MOD;
}

// Operators of one value are read as those of two, with a constant.
static uint32_t match_operation(const TracedInstruction *at, Operation *operation) {
    switch (at->opcode) {
    case NUX_OP_NEG: *operation = (Operation){NUX_OP_MUL, true, -1}; return 1;
    case NUX_OP_NOT: *operation = (Operation){NUX_OP_XOR, true, -1}; return 1;
    case NUX_OP_PUSH: {
        *operation = (Operation){at[1].opcode, true, (int32_t)at->operand};
        if (at->is_patched || !operators[operation->opcode].compute) return 0;
        // Only an ordinary divisor has a reciprocal, and only an ordinary count needs no check.
        if (divides(operation->opcode) && operation->constant < 1) return 0;
        return operation->opcode == NUX_OP_SHL && at->operand >= 32 ? 0 : 2;
    }
    default: *operation = (Operation){at->opcode, false, 0}; return operators[at->opcode].compute ? 1 : 0;
    }
}

// A JZ or JNZ, after any number of logical nots.
static uint32_t match_branch(const TracedInstruction *at, Operation test, MatchedOp *match) {
    if (!operators[test.opcode].branch) return 0;
    uint32_t length = 0;
    bool is_negated = false;
    for (; pushes(at + length, 0) && is(at + length + 1, NUX_OP_EQ); length += 2) is_negated = !is_negated;
    const TracedInstruction *branch = at + length;
    if (!is_branch(branch)) return 0;
    match->action = operators[test.opcode].branch + test.has_constant;
    match->op.taken_if = is(branch, NUX_OP_JNZ) != is_negated;
    match->op.value = test.constant;
    match->op.destination = branch->operand;
    return length + 1;
}

// Granlund and Montgomery, "Division by invariant integers using multiplication", for signed values.
static void set_reciprocal(FusedOp *op) {
    uint32_t bits = 0;
    while ((INT64_C(1) << bits) < op->value) bits++;
    op->shift = 31 + bits;
    op->reciprocal = (INT64_C(1) << op->shift) / op->value + 1;
}

static uint32_t match_operator(const TracedInstruction *at, MatchedOp *match) {
    Operation operation;
    uint32_t length = match_operation(at, &operation);
    if (length == 0) return 0;
    uint32_t branch_length = match_branch(at + length, operation, match);
    if (branch_length) return length + branch_length;
    match->action = operators[operation.opcode].compute + operation.has_constant;
    match->op.value = operation.constant;
    if (operation.has_constant && divides(operation.opcode)) set_reciprocal(&match->op);
    return length;
}

// A DUP, and a branch on the copy and a constant.
static uint32_t match_keeping_branch(const TracedInstruction *at, MatchedOp *match) {
    if (!is(at++, NUX_OP_DUP)) return 0;
    Operation test = flag_test;
    uint32_t test_length = 0, branch_length = match_branch(at, test, match);
    if (!branch_length && (test_length = match_operation(at, &test)) && test.has_constant)
        branch_length = match_branch(at + test_length, test, match);
    if (!branch_length) return 0;
    match->action++;
    return 1 + test_length + branch_length;
}

// The start of a counted loop, or a variable being reset.
static uint32_t match_store_constant(const TracedInstruction *at, MatchedOp *match) {
    if (!is(at, NUX_OP_PUSH) || !is(at + 1, NUX_OP_STORE)) return 0;
    match->action = ACTION_store_k;
    match->op.stored = at[0].operand;
    match->op.value = (int32_t)at[1].operand;
    return 2;
}

// The end of a counted loop.
static uint32_t match_count_down(const TracedInstruction *at, MatchedOp *match) {
    static const NuxOpcode shape[] = {NUX_OP_LOAD, NUX_OP_DEC, NUX_OP_DUP, NUX_OP_STORE};
    enum { LOAD_AT = 0, STORE_AT = 3, BRANCH_AT = sizeof shape / sizeof *shape };
    if (!spells(at, shape, BRANCH_AT)) return 0;
    if (at[LOAD_AT].operand != at[STORE_AT].operand || !is_branch(at + BRANCH_AT)) return 0;
    match->action = ACTION_count_down;
    match->op.taken_if = is(at + BRANCH_AT, NUX_OP_JNZ);
    match->op.value = (int32_t)at[LOAD_AT].operand;
    match->op.destination = at[BRANCH_AT].operand;
    return BRANCH_AT + 1;
}

// A string is compiled one character at a time.
static uint32_t match_text(const TracedInstruction *at, MatchedOp *match) {
    enum { CHARACTER_LENGTH = 3 };
    int32_t count = 0;
    for (; count < OP_TEXT_SIZE; at += CHARACTER_LENGTH) {
        if (!is(at, NUX_OP_PUSH) || at->operand >= 0x80) break;
        if (!pushes(at + 1, NUX_FORMAT_CHARACTER) || !is(at + 2, NUX_OP_OUT)) break;
        match->op.text[count++] = (char)at->operand;
    }
    match->action = ACTION_print_text;
    match->op.value = count;
    return count * CHARACTER_LENGTH;
}

// Takes whatever the other patterns leave.
static uint32_t match_single(const TracedInstruction *at, MatchedOp *match) {
    static const FusedAction actions[NUX_OPCODE_COUNT][2] = {
        [NUX_OP_PUSH] = {ACTION_push, ACTION_load},
        [NUX_OP_LOAD] = {ACTION_load, ACTION_load_patched},
        [NUX_OP_STORE] = {ACTION_store, ACTION_store_patched},
        [NUX_OP_JMP] = {ACTION_jump, ACTION_jump_patched},
        [NUX_OP_CALL] = {ACTION_call},
        [NUX_OP_CALLSTACK] = {ACTION_call_stack},
        [NUX_OP_RET] = {ACTION_ret},
        [NUX_OP_OUT] = {ACTION_print},
    };
    match->action = actions[at->opcode][at->is_patched];
    if (at->is_followed) match->action = is(at, NUX_OP_CALL) ? ACTION_followed_call : ACTION_followed_ret;
    match->op.value = (int32_t)at->operand;
    match->op.destination = at->operand;
    return 1;
}

static uint32_t match_action(const TracedInstruction *at, MatchedOp *match) {
    uint32_t length = match_keeping_branch(at, match);
    if (!length) length = match_shuffle(at, match);
    if (!length) length = match_branch(at, flag_test, match);
    if (!length) length = match_operator(at, match);
    if (!length) length = match_store_constant(at, match);
    if (!length) length = match_count_down(at, match);
    if (!length) length = match_text(at, match);
    return length ? length : match_single(at, match);
}

uint32_t nux_fuse(const Trace *trace, const FusedOp *untranslated, FusedOp *ops) {
    uint32_t count = 0;
    for (const TracedInstruction *at = trace->items; at < trace->items + trace->count;) {
        const Shuffle *shuffle = find_shuffle(at);
        if (shuffle) at += shuffle->length;
        int32_t addend = 0;
        at += match_addend(at, &addend);
        MatchedOp match = {
            .op = {.addend = addend, .pc = at->pc, .steps_before = at->steps_before, .target = untranslated}};
        at += match_action(at, &match);
        match.op.kind = OP_KIND(shuffle ? shuffle->prefix : PREFIX_plain, match.action);
        match.op.steps_after = at[-1].steps_before + 1;
        ops[count++] = match.op;
    }
    return count;
}
