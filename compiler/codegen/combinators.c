// combinators.c: the code of a combinator whose quotations really are on the stack.
//
// Unoptimised code checks all that it can before it takes an operand, so that a fault finds them in place.
#include "compiler/codegen/lowerer.h"

// A quotation that a combinator is given.
typedef struct {
    uint32_t routine; // IR_NONE if it is computed
    bool is_tail;
} Operand;

#define EMIT(l, ...) emit_all(l, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

static void emit_all(Lowerer *l, const uint8_t *ops, size_t count) {
    for (size_t i = 0; i < count; i++) emit(l, ops[i]);
}

static bool is_computed(Operand quotation) {
    return quotation.routine == IR_NONE;
}

static bool needs_check(const Lowerer *l, Operand quotation) {
    return is_computed(quotation) && !l->job->optimize;
}

// Faults now if calling the quotation would. It is `distance` below the top, which is 0 or 1.
static void check_address(Lowerer *l, Operand quotation, uint32_t distance) {
    if (!needs_check(l, quotation)) return;
    if (l->address_check == IR_NONE) {
        l->address_check = runtime_add_address_check(&l->unit);
        vec_push(&l->sources, (RoutineSource){0});
    }
    uint32_t valid = new_label(l);
    emit(l, distance ? NUX_OP_ROLL : NUX_OP_DUP);
    emit_with(l, NUX_OP_CALL, OPERAND_ROUTINE, l->address_check);
    emit_jump(l, NUX_OP_JNZ, valid);
    if (distance) emit(l, NUX_OP_ROLL);
    emit(l, NUX_OP_CALLSTACK);
    emit_label(l, valid);
}

static void call_top(Lowerer *l, Operand quotation) {
    emit_with(l, NUX_OP_CALLSTACK, is_computed(quotation) ? OPERAND_NONE : OPERAND_ROUTINE,
              quotation.routine);
    vec_last(&l->code).is_tail = quotation.is_tail;
}

// x q
static void lower_keep(Lowerer *l, Operand body) {
    emit_depth_check(l, 2);
    check_address(l, body, 0);
    EMIT(l, NUX_OP_ROLL, NUX_OP_SWAP);
    call_top(l, body);
}

// flag q
static void lower_one_arm(Lowerer *l, Operand arm, NuxOpcode skip_jump) {
    uint32_t skip = new_label(l), end = new_label(l);
    bool keeps_flag = needs_check(l, arm);
    emit(l, keeps_flag ? NUX_OP_ROLL : NUX_OP_SWAP);
    emit_jump(l, skip_jump, skip);
    check_address(l, arm, 0);
    if (keeps_flag) EMIT(l, NUX_OP_SWAP, NUX_OP_POP);
    call_top(l, arm);
    emit_jump(l, NUX_OP_JMP, end);
    emit_label(l, skip);
    if (keeps_flag) emit(l, NUX_OP_POP);
    emit(l, NUX_OP_POP);
    emit_label(l, end);
}

static void run_chosen_arm(Lowerer *l, Operand arm, uint32_t distance, bool keeps_flag) {
    if (keeps_flag) {
        EMIT(l, NUX_OP_ROT, NUX_OP_ROT);
        check_address(l, arm, distance);
        EMIT(l, NUX_OP_ROT, NUX_OP_POP);
    }
    if (distance == 0) emit(l, NUX_OP_SWAP);
    emit(l, NUX_OP_POP);
    call_top(l, arm);
}

// flag yes no
static void lower_two_arms(Lowerer *l, Operand yes, Operand no) {
    uint32_t otherwise = new_label(l), end = new_label(l);
    bool keeps_flag = needs_check(l, yes) || needs_check(l, no);
    emit(l, NUX_OP_ROT);
    if (keeps_flag) emit(l, NUX_OP_DUP);
    emit_jump(l, NUX_OP_JZ, otherwise);
    run_chosen_arm(l, yes, 1, keeps_flag);
    emit_jump(l, NUX_OP_JMP, end);
    emit_label(l, otherwise);
    run_chosen_arm(l, no, 0, keeps_flag);
    emit_label(l, end);
}

// Takes a loop's quotation off the stack. Only a computed one needs the cell.
static void put_away(Lowerer *l, Operand quotation, uint32_t cell) {
    if (is_computed(quotation))
        emit_with(l, NUX_OP_STORE, OPERAND_CELL, cell);
    else
        emit(l, NUX_OP_POP);
}

static void call_put_away(Lowerer *l, Operand quotation, uint32_t cell) {
    if (is_computed(quotation)) {
        emit_with(l, NUX_OP_LOAD, OPERAND_CELL, cell);
        emit(l, NUX_OP_CALLSTACK);
    } else {
        emit_with(l, NUX_OP_CALL, OPERAND_ROUTINE, quotation.routine);
    }
}

// x test body
static void lower_while(Lowerer *l, Operand test, Operand body) {
    uint32_t top = new_label(l), end = new_label(l);
    emit_depth_check(l, 3);
    check_address(l, test, 1);
    uint32_t loop = enter_loop(l, is_computed(test) + is_computed(body), false);
    uint32_t test_cell = ir_cell(loop, 0), body_cell = ir_cell(loop, is_computed(test));
    put_away(l, body, body_cell);
    put_away(l, test, test_cell);
    emit_label(l, top);
    emit(l, NUX_OP_DUP);
    call_put_away(l, test, test_cell);
    emit_jump(l, NUX_OP_JZ, end);
    call_put_away(l, body, body_cell);
    emit_jump(l, NUX_OP_JMP, top);
    emit_label(l, end);
    emit_with(l, IR_LEAVE_LOOP, OPERAND_NUMBER, loop);
}

// body count
static void lower_times(Lowerer *l, Operand body) {
    uint32_t top = new_label(l), skip = new_label(l), end = new_label(l);
    emit_depth_check(l, 2);
    emit(l, NUX_OP_DUP);
    emit_number(l, 0);
    emit(l, NUX_OP_GT);
    emit_jump(l, NUX_OP_JZ, skip);
    check_address(l, body, 1);

    // The second count is for the debugger, which shows "round 3 of 10".
    uint32_t counts = l->job->optimize ? 1 : 2;
    uint32_t loop = enter_loop(l, counts + is_computed(body), true);
    if (counts == 2) emit(l, NUX_OP_DUP);
    for (uint32_t i = 0; i < counts; i++) emit_with(l, NUX_OP_STORE, OPERAND_CELL, ir_cell(loop, i));
    put_away(l, body, ir_cell(loop, counts));
    emit_label(l, top);
    call_put_away(l, body, ir_cell(loop, counts));
    emit_next_round(l, loop, top);
    emit_with(l, IR_LEAVE_LOOP, OPERAND_NUMBER, loop);
    emit_jump(l, NUX_OP_JMP, end);

    emit_label(l, skip);
    EMIT(l, NUX_OP_POP, NUX_OP_POP);
    emit_label(l, end);
}

static Operand take_operand(Lowerer *l, uint32_t distance, bool is_tail) {
    const Literal *literal = literal_at(l, distance);
    if (!literal || !literal->quotation.file) return (Operand){.routine = IR_NONE};
    uint32_t routine = routine_of(l, literal->quotation);
    l->sources.items[routine].is_tail |= is_tail;
    uint32_t *targets = current_origin(l)->targets;
    targets[targets[0] != MAP_NONE] = l->unit.routines.items[routine].symbol;
    return (Operand){routine, is_tail};
}

void lower_combinator(Lowerer *l, BuiltinOp op, bool is_tail) {
    is_tail &= op == BUILTIN_IF || op == BUILTIN_UNLESS || op == BUILTIN_IF_ELSE;
    bool takes_two = op == BUILTIN_IF_ELSE || op == BUILTIN_WHILE_COPY || op == BUILTIN_TIMES;
    Operand none = {.routine = IR_NONE};
    Operand first = takes_two ? take_operand(l, 1, is_tail) : none;
    Operand last = op != BUILTIN_TIMES ? take_operand(l, 0, is_tail) : none;
    hand_over_literals(l, takes_two ? 2 : 1);

    switch (op) {
    case BUILTIN_KEEP_BELOW: lower_keep(l, last); break;
    case BUILTIN_IF: lower_one_arm(l, last, NUX_OP_JZ); break;
    case BUILTIN_UNLESS: lower_one_arm(l, last, NUX_OP_JNZ); break;
    case BUILTIN_IF_ELSE: lower_two_arms(l, first, last); break;
    case BUILTIN_WHILE_COPY: lower_while(l, first, last); break;
    case BUILTIN_TIMES: lower_times(l, first); break;
    default: call_top(l, last);
    }
}
