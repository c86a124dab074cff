// peephole.c: rewrites the end of the code after each instruction is added, so rules chain in one pass.
//
// A rule may drop instructions that could underflow only if the stack is known to be deep enough, and
// gives its result the origin of the first instruction that could fault.
#include "compiler/codegen/ir.h"
#include "compiler/dialect/builtins.h"

typedef struct {
    uint32_t uses;
    bool returns;         // a RET follows it
    uint32_t destination; // where a jump to it ends up: past the labels and forward jumps that follow it
} LabelFacts;

typedef struct {
    LabelFacts *labels;
    IrCode code;
    IndexList depths; // how deep the stack is sure to be after each instruction
} Peephole;

enum { NOTHING = UINT8_MAX };

// `first second` is the same as `result`, or as nothing once `depth` values are there.
// clang-format off
static const struct {
    uint8_t first, second, result, depth;
} PAIRS[] = {
    {IR_SWAP, IR_ADD, IR_ADD, 0},   {IR_SWAP, IR_MUL, IR_MUL, 0},   {IR_SWAP, IR_AND, IR_AND, 0},
    {IR_SWAP, IR_OR, IR_OR, 0},     {IR_SWAP, IR_XOR, IR_XOR, 0},   {IR_SWAP, IR_EQ, IR_EQ, 0},
    {IR_SWAP, IR_LT, IR_GT, 0},     {IR_SWAP, IR_GT, IR_LT, 0},     {IR_DUP, IR_SWAP, IR_DUP, 0},
    {IR_INC, IR_POP, IR_POP, 0},    {IR_DEC, IR_POP, IR_POP, 0},    {IR_PUSH, IR_POP, NOTHING, 0},
    {IR_DUP, IR_POP, NOTHING, 1},   {IR_OVER, IR_POP, NOTHING, 2},  {IR_SWAP, IR_SWAP, NOTHING, 2},
    {IR_INC, IR_DEC, NOTHING, 1},   {IR_DEC, IR_INC, NOTHING, 1},   {IR_NEG, IR_NEG, NOTHING, 1},
    {IR_NOT, IR_NOT, NOTHING, 1},   {IR_SWAP, IR_NEQ, IR_NEQ, 0},   {IR_SWAP, IR_LTE, IR_GTE, 0},
    {IR_SWAP, IR_GTE, IR_LTE, 0},   {IR_SWAP, IR_MIN, IR_MIN, 0},   {IR_SWAP, IR_MAX, IR_MAX, 0},
};

// `PUSH number op` is the same as `result`, or as nothing once a value is there.
static const struct {
    int32_t number;
    uint8_t op, result;
} CONSTANTS[] = {
    {1, IR_ADD, IR_INC},   {-1, IR_ADD, IR_DEC},  {1, IR_SUB, IR_DEC},   {-1, IR_SUB, IR_INC},
    {-1, IR_MUL, IR_NEG},  {-1, IR_DIV, IR_NEG},  {-1, IR_XOR, IR_NOT},  {0, IR_ADD, NOTHING},
    {0, IR_SUB, NOTHING},  {0, IR_OR, NOTHING},   {0, IR_XOR, NOTHING},  {0, IR_SHL, NOTHING},
    {1, IR_MUL, NOTHING},  {1, IR_DIV, NOTHING},  {-1, IR_AND, NOTHING},
};
// clang-format on

static void add(Peephole *p, IrInstruction next);

// Counting from 1 for the last.
static IrInstruction back(const Peephole *p, uint32_t distance) {
    return distance <= p->code.count ? p->code.items[p->code.count - distance]
                                     : (IrInstruction){.op = NOTHING};
}

static uint32_t depth_before(const Peephole *p, uint32_t distance) {
    return distance < p->depths.count ? p->depths.items[p->depths.count - distance - 1] : 0;
}

static bool is_number(IrInstruction instruction) {
    return instruction.op == IR_PUSH && instruction.kind == OPERAND_NUMBER;
}

static bool is_branch(IrInstruction instruction) {
    return instruction.op == IR_JZ || instruction.op == IR_JNZ;
}

static bool goes_to(IrInstruction jump, IrInstruction label) {
    return label.op == IR_LABEL && jump.kind == OPERAND_LABEL && jump.operand == label.operand;
}

static IrInstruction with_op(IrInstruction instruction, uint8_t op) {
    instruction.op = op;
    return instruction;
}

static uint8_t opposite(IrInstruction branch) {
    return branch.op == IR_JZ ? IR_JNZ : IR_JZ;
}

static IrInstruction plain(uint8_t op, IrInstruction like) {
    return (IrInstruction){.op = op, .origin = like.origin};
}

// Puts `result` in place of the last `count` instructions.
static bool replace(Peephole *p, uint32_t count, IrInstruction result) {
    p->code.count -= count;
    p->depths.count -= count;
    if (result.op != NOTHING) add(p, result);
    return true;
}

static bool rewrite_pair(Peephole *p, IrInstruction next) {
    IrInstruction last = back(p, 1);
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++)
        if (PAIRS[i].first == last.op && PAIRS[i].second == next.op && depth_before(p, 1) >= PAIRS[i].depth)
            return replace(p, 1, plain(PAIRS[i].result, last));
    if (next.op == IR_ROT && last.op == IR_ROT && back(p, 2).op == IR_ROT && depth_before(p, 2) >= 3)
        return replace(p, 2, plain(NOTHING, next));
    return false;
}

// If so, gives the built-in that does the same.
static bool associates(IrOp op, BuiltinOp *builtin) {
    switch (op) {
    case IR_ADD: *builtin = BUILTIN_ADD; return true;
    case IR_MUL: *builtin = BUILTIN_MUL; return true;
    case IR_AND: *builtin = BUILTIN_AND; return true;
    case IR_OR: *builtin = BUILTIN_OR; return true;
    case IR_XOR: *builtin = BUILTIN_XOR; return true;
    default: return false;
    }
}

static bool rewrite_constant(Peephole *p, IrInstruction next) {
    IrInstruction last = back(p, 1);
    if (!is_number(last)) return false;
    if (is_branch(next))
        return replace(p, 1, with_op(next, (last.operand == 0) == (next.op == IR_JZ) ? IR_JMP : NOTHING));
    for (size_t i = 0; i < COUNT_OF(CONSTANTS); i++) {
        bool fits = CONSTANTS[i].number == (int32_t)last.operand && CONSTANTS[i].op == next.op;
        if (fits && (CONSTANTS[i].result != NOTHING || depth_before(p, 1) > 0))
            return replace(p, 1, plain(CONSTANTS[i].result, next));
    }

    // `a op b op` is `(a op b) op`.
    BuiltinOp op;
    if (!associates(next.op, &op) || back(p, 2).op != next.op || !is_number(back(p, 3))) return false;
    IrInstruction both = back(p, 3), first_op = back(p, 2);
    int32_t folded = 0;
    builtin_fold(op, (int32_t)both.operand, (int32_t)last.operand, &folded);
    both.operand = (uint32_t)folded;
    replace(p, 3, both);
    return replace(p, 0, first_op);
}

static bool rewrite_jump(Peephole *p, IrInstruction next) {
    IrInstruction last = back(p, 1), before = back(p, 2);
    if (is_branch(next) && (last.op == IR_EQ || last.op == IR_NEQ) && is_number(before) &&
        before.operand == 0) {
        next.origin = last.origin;
        return replace(p, 2, last.op == IR_EQ ? with_op(next, opposite(next)) : next);
    }
    if (next.op == IR_JMP && next.kind == OPERAND_LABEL && p->labels[next.operand].returns)
        return replace(p, 0, plain(IR_RET, next));
    if (last.op == IR_JMP && goes_to(last, next)) return replace(p, 1, next);
    if (is_branch(last) && goes_to(last, next)) {
        replace(p, 1, plain(IR_POP, last));
        return replace(p, 0, next);
    }
    if (last.op == IR_JMP && last.kind == OPERAND_LABEL && is_branch(before) && goes_to(before, next)) {
        last.origin = before.origin;
        replace(p, 2, with_op(last, opposite(before)));
        return replace(p, 0, next);
    }
    return false;
}

static bool is_needless(const Peephole *p, IrInstruction next) {
    if (next.op == IR_LABEL) return p->labels[next.operand].uses == 0;
    uint8_t last = back(p, 1).op;
    return ir_is_machine_op(next) &&
           (last == IR_JMP || last == IR_JMPSTACK || last == IR_RET || last == IR_HALT);
}

static void add(Peephole *p, IrInstruction next) {
    if (is_needless(p, next) || rewrite_pair(p, next) || rewrite_constant(p, next) || rewrite_jump(p, next))
        return;
    vec_push(&p->depths, ir_depth_after(next, depth_before(p, 0)));
    vec_push(&p->code, next);
}

static bool is_local_jump(IrInstruction instruction) {
    return instruction.kind == OPERAND_LABEL && instruction.op != IR_LABEL;
}

// Going backwards, the facts of a forward jump's label are known by the time that the jump is met.
static void survey_labels(Peephole *p, const IrCode *code) {
    for (uint32_t i = 0; i < code->count; i++) {
        IrInstruction label = code->items[i];
        if (label.op == IR_LABEL) p->labels[label.operand] = (LabelFacts){.destination = IR_NONE};
    }
    LabelFacts ahead = {.destination = IR_NONE};
    for (uint32_t i = code->count; i-- > 0;) {
        IrInstruction instruction = code->items[i];
        if (instruction.op == IR_LABEL) {
            if (ahead.destination == IR_NONE) ahead.destination = instruction.operand;
            p->labels[instruction.operand] = ahead;
        } else if (instruction.op == IR_JMP && is_local_jump(instruction)) {
            ahead = p->labels[instruction.operand];
        } else {
            ahead = (LabelFacts){.returns = instruction.op == IR_RET, .destination = IR_NONE};
        }
    }
}

static void shorten_jumps(Peephole *p, IrCode *code) {
    VEC_EACH (jump, code) {
        if (!is_local_jump(*jump)) continue;
        jump->operand = p->labels[jump->operand].destination;
        p->labels[jump->operand].uses++;
    }
}

void peephole_optimize(IrUnit *unit) {
    Peephole p = {.labels = mem_zeroed(unit->label_count + 1, sizeof *p.labels)};
    VEC_EACH (routine, &unit->routines) {
        // The second round sees past the labels that the first left unused.
        for (int round = 0; round < 2; round++) {
            vec_reserve(&p.code, routine->code.count);
            survey_labels(&p, &routine->code);
            shorten_jumps(&p, &routine->code);
            VEC_EACH (instruction, &routine->code) add(&p, *instruction);
            IrCode spare = routine->code;
            routine->code = p.code;
            p.code = spare;
            p.code.count = p.depths.count = 0;
        }
    }
    vec_free(&p.code);
    vec_free(&p.depths);
    free(p.labels);
}
