#include "vm/nuxr/translate.h"

#include "vm/nuxr/arithmetic.h"

// An exit that leaves the step to the stepper. Take it before the step changes the draft.
static int exit_before(PathDraft *draft, ExecutedStep step) {
    return draft_exit(draft, ACTION_leave_k, constant_value(step.address));
}

// An exit for when the step, whose changes the draft has, goes on at another address.
static int fork_after(PathDraft *draft, SymbolicValue address) {
    draft->steps++;
    int exit = draft_exit(draft, ACTION_fork_k, address);
    draft->steps--;
    return exit;
}

// ---- Operators

typedef struct {
    PathAction action;
    NuxrOpcode mirrored; // gives the same with its operands exchanged; PUSH if none does
    NuxrOpcode opposite; // of a comparison
} Operator;

static const Operator OPERATORS[NUXR_OPCODE_COUNT] = {
    [NUXR_OP_ADD] = {.action = ACTION_ADD, .mirrored = NUXR_OP_ADD},
    [NUXR_OP_SUB] = {.action = ACTION_SUB},
    [NUXR_OP_MUL] = {.action = ACTION_MUL, .mirrored = NUXR_OP_MUL},
    [NUXR_OP_DIV] = {.action = ACTION_DIV},
    [NUXR_OP_MOD] = {.action = ACTION_MOD},
    [NUXR_OP_MIN] = {.action = ACTION_MIN, .mirrored = NUXR_OP_MIN},
    [NUXR_OP_MAX] = {.action = ACTION_MAX, .mirrored = NUXR_OP_MAX},
    [NUXR_OP_AND] = {.action = ACTION_AND, .mirrored = NUXR_OP_AND},
    [NUXR_OP_OR] = {.action = ACTION_OR, .mirrored = NUXR_OP_OR},
    [NUXR_OP_XOR] = {.action = ACTION_XOR, .mirrored = NUXR_OP_XOR},
    [NUXR_OP_SHL] = {.action = ACTION_SHL},
    [NUXR_OP_SHR] = {.action = ACTION_SHR},
    [NUXR_OP_SAR] = {.action = ACTION_SAR},
    [NUXR_OP_EQ] = {ACTION_EQ, NUXR_OP_EQ, NUXR_OP_NEQ},
    [NUXR_OP_NEQ] = {ACTION_NEQ, NUXR_OP_NEQ, NUXR_OP_EQ},
    [NUXR_OP_LT] = {ACTION_LT, NUXR_OP_GT, NUXR_OP_GTE},
    [NUXR_OP_LTE] = {ACTION_LTE, NUXR_OP_GTE, NUXR_OP_GT},
    [NUXR_OP_GT] = {ACTION_GT, NUXR_OP_LT, NUXR_OP_LTE},
    [NUXR_OP_GTE] = {ACTION_GTE, NUXR_OP_LTE, NUXR_OP_LT},
};

// Higher for a value that gains more from being the left operand, which alone has every source and an addend.
static int preference_for_left(const PathDraft *draft, SymbolicValue value) {
    if (is_constant(value)) return 0;
    if (value.source != SOURCE_cell || value.addend != 0) return 3;
    return value.index == draft->path.last_cell ? 2 : 1;
}

static PathOp *emit_operator(PathDraft *draft, NuxrOpcode opcode, SymbolicValue left, SymbolicValue right) {
    NuxrOpcode mirrored = OPERATORS[opcode].mirrored;
    if (mirrored != NUXR_OP_PUSH && preference_for_left(draft, right) > preference_for_left(draft, left))
        return draft_emit_binary(draft, OPERATORS[mirrored].action, right, left);
    return draft_emit_binary(draft, OPERATORS[opcode].action, left, right);
}

static SymbolicValue with_addend(SymbolicValue value, int32_t addend) {
    return (SymbolicValue){value.source, value.index, addend};
}

static SymbolicValue compute(PathDraft *draft, NuxrOpcode opcode, SymbolicValue left, SymbolicValue right) {
    int32_t folded = nuxr_compute(opcode, left.addend, right.addend);
    if (is_constant(left) && is_constant(right)) return constant_value(folded);
    if (opcode != NUXR_OP_ADD && opcode != NUXR_OP_SUB)
        return draft_result(draft, emit_operator(draft, opcode, left, right));
    // The constant parts of a sum wait for the op that uses it.
    if (is_constant(right)) return with_addend(left, folded);
    if (is_constant(left) && opcode == NUXR_OP_ADD) return with_addend(right, folded);
    return draft_result(draft,
                        emit_operator(draft, opcode, with_addend(left, folded), with_addend(right, 0)));
}

static void apply(PathDraft *draft, NuxrOpcode opcode, SymbolicValue right) {
    SymbolicValue left = draft_pop(&draft->data);
    draft_push(&draft->data, compute(draft, opcode, left, right));
}

// `exit` is taken if a divisor that is not constant is zero.
static SymbolicValue divide(PathDraft *draft, NuxrOpcode opcode, SymbolicValue left, SymbolicValue right,
                            int exit) {
    if (is_constant(right) && is_constant(left)) return compute(draft, opcode, left, right);
    // A reciprocal serves only divisors from 2 up, so the others are taken from a cell.
    if (is_constant(right) && right.addend < 2)
        right = draft_result(draft, draft_emit(draft, ACTION_move, right));
    PathOp *op = draft_emit_binary(draft, OPERATORS[opcode].action, left, right);
    op->exit = exit;
    if (is_constant(right)) {
        // With 31 bits more than the divisor has, the rounding error never reaches a quotient's lowest bit.
        op->shift = 31;
        for (uint32_t rest = right.addend - 1; rest > 0; rest >>= 1) op->shift++;
        op->reciprocal = (INT64_C(1) << op->shift) / right.addend + 1;
    }
    return draft_result(draft, op);
}

static void translate_division(PathDraft *draft, ExecutedStep step) {
    int exit = is_constant(*draft_peek(&draft->data, 0)) ? 0 : exit_before(draft, step);
    SymbolicValue right = draft_pop(&draft->data), left = draft_pop(&draft->data);
    if (step.opcode != NUXR_OP_MOD) draft_push(&draft->data, divide(draft, NUXR_OP_DIV, left, right, exit));
    if (step.opcode != NUXR_OP_DIV) draft_push(&draft->data, divide(draft, NUXR_OP_MOD, left, right, exit));
}

// ---- Control

// The comparison that an op computes, or PUSH if it does something else.
static NuxrOpcode comparison_of(const PathOp *op) {
    PathAction action = action_of(op);
    return action >= ACTION_EQ && action <= ACTION_GTE_k ? NUXR_OP_EQ + (action - ACTION_EQ) / 2
                                                         : NUXR_OP_PUSH;
}

static void translate_branch(PathDraft *draft, ExecutedStep step) {
    SymbolicValue flag = draft_pop(&draft->data);
    if (is_constant(flag) || step.operand == step.end) return;
    bool was_taken = step.next == step.operand, exits_if_set = was_taken == (step.opcode == NUXR_OP_JZ);
    int exit = fork_after(draft, constant_value(was_taken ? step.end : step.operand));
    PathOp *producer = draft_unshared_producer(draft, flag);
    NuxrOpcode comparison = producer ? comparison_of(producer) : NUXR_OP_PUSH;
    if (comparison == NUXR_OP_PUSH) {
        draft_emit_binary(draft, exits_if_set ? ACTION_exit_if_NEQ : ACTION_exit_if_EQ, flag,
                          constant_value(0))
            ->exit = exit;
        return;
    }
    // The op that made the flag becomes the branch, with the operands that it has.
    NuxrOpcode exit_test = exits_if_set ? comparison : OPERATORS[comparison].opposite;
    producer->kind += ACTION_exit_if_EQ + 2 * (exit_test - NUXR_OP_EQ) - OPERATORS[comparison].action;
    producer->exit = exit;
    producer->to = 0;
    draft->path.last_cell = NO_CELL;
}

static void open_call(PathDraft *draft, ExecutedStep step, SymbolicValue target) {
    NuxrCall call = {
        .return_address = step.end, .frame_pointer = draft->frame_cell, .loop_depth = draft->loop.depth};
    draft->calls[draft->call_count++] = (DraftCall){target, call};
    if (draft->call_count > draft->most_calls) draft->most_calls = draft->call_count;
}

// Most such calls go to the same place each time, so the path follows this one, and has an exit for others.
static void translate_computed_jump(PathDraft *draft, ExecutedStep step) {
    SymbolicValue target = *draft_peek(&draft->data, 0), seen = constant_value(step.next);
    if (!is_constant(target)) {
        int exit = exit_before(draft, step);
        draft_emit(draft, ACTION_check_target, target)->exit = exit;
    }
    draft_pop(&draft->data);
    if (step.opcode == NUXR_OP_CALLSTACK) open_call(draft, step, target);
    if (is_constant(target)) return;
    int exit = fork_after(draft, target);
    draft_emit_binary(draft, ACTION_exit_if_NEQ, target, seen)->exit = exit;
    if (step.opcode == NUXR_OP_CALLSTACK) draft->calls[draft->call_count - 1].target = seen;
}

// ---- Memory and frames

static void translate_access(PathDraft *draft, ExecutedStep step) {
    int exit = exit_before(draft, step);
    SymbolicValue address =
        step.end - step.address > 1 ? constant_value(step.operand) : draft_pop(&draft->data);
    if (step.opcode == NUXR_OP_STORE || step.opcode == NUXR_OP_STOREI) {
        draft_emit_binary(draft, ACTION_store, address, draft_pop(&draft->data))->exit = exit;
        return;
    }
    PathOp *load = draft_emit(draft, ACTION_load, address);
    load->exit = exit;
    draft_push(&draft->data, draft_result(draft, load));
}

static int32_t pop_constant(PathDraft *draft) {
    return draft_pop(&draft->data).addend;
}

static void translate_output(PathDraft *draft, ExecutedStep step) {
    int exit = exit_before(draft, step);
    int32_t format = pop_constant(draft);
    PathOp *print = draft_emit(draft, ACTION_print_k, draft_pop(&draft->data));
    print->right = format;
    print->exit = exit;
}

static void translate_frame(PathDraft *draft) {
    int count = pop_constant(draft), link = draft->frame_cell + 1;
    for (int i = count; i > 0; i--) draft_set_local(draft, link + i, draft_pop(&draft->data));
    draft_make_link(draft, link);
    draft->frame_cell = link + count;
}

static void translate_unframe(PathDraft *draft, ExecutedStep step) {
    int link = draft->frame_cell - draft_peek(&draft->data, 0)->addend;
    if (draft_note_link(draft, link)) {
        int exit = exit_before(draft, step);
        PathOp *check = draft_emit(draft, ACTION_check_link, constant_value(0));
        check->right = link;
        check->exit = exit;
    }
    draft_pop(&draft->data);
    draft->frame_cell = link - 1;
}

// ---- Instructions

static void roll(DraftStack *stack, int below) {
    SymbolicValue rolled = *draft_peek(stack, below);
    for (int i = below; i > 0; i--) *draft_peek(stack, i) = *draft_peek(stack, i - 1);
    *draft_peek(stack, 0) = rolled;
}

void nuxr_translate(PathDraft *draft, ExecutedStep step) {
    DraftStack *data = &draft->data, *loop = &draft->loop;
    switch (step.opcode) {
    case NUXR_OP_PUSH: draft_push(data, constant_value(step.operand)); break;
    case NUXR_OP_POP: draft_pop(data); break;
    case NUXR_OP_DUP: draft_push(data, *draft_peek(data, 0)); break;
    case NUXR_OP_OVER: draft_push(data, *draft_peek(data, 1)); break;
    case NUXR_OP_PICK: draft_push(data, *draft_peek(data, pop_constant(draft))); break;
    case NUXR_OP_SWAP: roll(data, 1); break;
    case NUXR_OP_ROT: roll(data, 2); break;
    case NUXR_OP_ROLL: roll(data, pop_constant(draft)); break;
    case NUXR_OP_INC: apply(draft, NUXR_OP_ADD, constant_value(1)); break;
    case NUXR_OP_DEC: apply(draft, NUXR_OP_SUB, constant_value(1)); break;
    case NUXR_OP_NOT: apply(draft, NUXR_OP_XOR, constant_value(-1)); break;
    case NUXR_OP_NEG: apply(draft, NUXR_OP_MUL, constant_value(-1)); break;
    case NUXR_OP_ABS:
        draft_push(data, draft_result(draft, draft_emit(draft, ACTION_absolute, draft_pop(data))));
        break;
    case NUXR_OP_DIV:
    case NUXR_OP_MOD:
    case NUXR_OP_DIVMOD: translate_division(draft, step); break;
    case NUXR_OP_JMP: break;
    case NUXR_OP_JZ:
    case NUXR_OP_JNZ: translate_branch(draft, step); break;
    case NUXR_OP_CALL: open_call(draft, step, constant_value(step.operand)); break;
    case NUXR_OP_RET: draft->call_count--; break;
    case NUXR_OP_CALLSTACK:
    case NUXR_OP_JMPSTACK: translate_computed_jump(draft, step); break;
    case NUXR_OP_LOAD:
    case NUXR_OP_LOADI:
    case NUXR_OP_STORE:
    case NUXR_OP_STOREI: translate_access(draft, step); break;
    case NUXR_OP_PUSHR: draft_push(loop, draft_pop(data)); break;
    case NUXR_OP_POPR: draft_push(data, draft_pop(loop)); break;
    case NUXR_OP_PEEKR: draft_push(data, *draft_peek(loop, 0)); break;
    case NUXR_OP_PEEKR2: draft_push(data, *draft_peek(loop, 1)); break;
    case NUXR_OP_FRAME: translate_frame(draft); break;
    case NUXR_OP_UNFRAME: translate_unframe(draft, step); break;
    case NUXR_OP_LOCALGET:
        draft_push(data, draft_get_local(draft, draft->frame_cell - pop_constant(draft)));
        break;
    case NUXR_OP_LOCALSET: {
        int cell = draft->frame_cell - pop_constant(draft);
        draft_set_local(draft, cell, draft_pop(data));
        break;
    }
    case NUXR_OP_OUT: translate_output(draft, step); break;
    default: apply(draft, step.opcode, draft_pop(data)); break;
    }
    draft->step_addresses[draft->steps++] = step.address;
}

// Whether the top of the stack is a constant from `least` to `most`.
static bool has_constant(PathDraft *draft, int32_t least, int32_t most) {
    if (draft->data.depth == draft->data.lowest) return false;
    SymbolicValue top = *draft_peek(&draft->data, 0);
    return is_constant(top) && top.addend >= least && top.addend <= most;
}

bool nuxr_needs_stepper(PathDraft *draft, NuxrInstruction instruction) {
    int frame = draft->frame_cell;
    switch (instruction.opcode) {
    case NUXR_OP_PICK:
    case NUXR_OP_ROLL: return !has_constant(draft, 0, MAX_REACH);
    case NUXR_OP_FRAME: return !has_constant(draft, 0, MAX_REACH) || frame + MAX_REACH >= MAX_LOCAL_CELL;
    case NUXR_OP_UNFRAME:
    case NUXR_OP_LOCALGET:
    case NUXR_OP_LOCALSET: return !has_constant(draft, frame - MAX_LOCAL_CELL, frame + MAX_LOCAL_CELL);
    case NUXR_OP_OUT: return !has_constant(draft, INT32_MIN, INT32_MAX);
    case NUXR_OP_LOAD:
    case NUXR_OP_STORE: return nuxr_is_device(instruction.operand);
    case NUXR_OP_LOADI:
    case NUXR_OP_STOREI: return has_constant(draft, NUXR_DEVICE_START, NUXR_DEVICE_END - 1);
    case NUXR_OP_HALT:
    case NUXR_OP_YIELD: return true;
    default: return false;
    }
}
