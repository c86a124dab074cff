// combinators.c: the code of a combinator whose quotations really are on the stack.
//
// Unoptimised code for NUX checks all that it can before it takes an operand, so that a fault finds them in
// place.
#include "compiler/codegen/lowerer.h"

static bool needs_check(const Lowerer *l, QuotationOperand quotation) {
    return operand_is_computed(quotation) && !l->request->optimize && l->backend->check_quotation;
}

void check_quotation(Lowerer *l, QuotationOperand quotation, uint32_t distance) {
    if (needs_check(l, quotation)) l->backend->check_quotation(l, distance);
}

static void call_top(Lowerer *l, QuotationOperand quotation) {
    emit_with(l, IR_CALLSTACK, operand_is_computed(quotation) ? OPERAND_NONE : OPERAND_ROUTINE,
              quotation.routine);
    vec_last(&l->code).is_tail = quotation.is_tail;
}

// x q
static void lower_keep_below(Lowerer *l, QuotationOperand body) {
    emit_depth_check(l, 2);
    check_quotation(l, body, 0);
    EMIT(l, IR_OVER, IR_SWAP);
    call_top(l, body);
}

// x q. DIP moves x to the loop stack while q runs, and KEEP a copy of it.
static void lower_hiding(Lowerer *l, QuotationOperand body, IrOp fetch_x) {
    EMIT(l, fetch_x, IR_PUSHR);
    call_top(l, body);
    emit(l, IR_POPR);
}

// flag q
static void lower_one_arm(Lowerer *l, QuotationOperand arm, IrOp skip_jump) {
    uint32_t skip = new_label(l), end = new_label(l);
    bool keeps_flag = needs_check(l, arm);
    emit(l, keeps_flag ? IR_OVER : IR_SWAP);
    emit_jump(l, skip_jump, skip);
    check_quotation(l, arm, 0);
    if (keeps_flag) EMIT(l, IR_SWAP, IR_POP);
    call_top(l, arm);
    emit_jump(l, IR_JMP, end);
    emit_label(l, skip);
    if (keeps_flag) emit(l, IR_POP);
    emit(l, IR_POP);
    emit_label(l, end);
}

static void run_chosen_arm(Lowerer *l, QuotationOperand arm, uint32_t distance, bool keeps_flag) {
    if (keeps_flag) {
        EMIT(l, IR_ROT, IR_ROT);
        check_quotation(l, arm, distance);
        EMIT(l, IR_ROT, IR_POP);
    }
    if (distance == 0) emit(l, IR_SWAP);
    emit(l, IR_POP);
    call_top(l, arm);
}

// flag yes no
static void lower_two_arms(Lowerer *l, QuotationOperand yes, QuotationOperand no) {
    uint32_t otherwise = new_label(l), end = new_label(l);
    bool keeps_flag = needs_check(l, yes) || needs_check(l, no);
    emit(l, IR_ROT);
    if (keeps_flag) emit(l, IR_DUP);
    emit_jump(l, IR_JZ, otherwise);
    run_chosen_arm(l, yes, 1, keeps_flag);
    emit_jump(l, IR_JMP, end);
    emit_label(l, otherwise);
    run_chosen_arm(l, no, 0, keeps_flag);
    emit_label(l, end);
}

static QuotationOperand known_operand(Lowerer *l, CodePiece piece, bool is_tail) {
    uint32_t routine = routine_of(l, piece);
    l->sources.items[routine].is_tail |= is_tail;
    uint32_t *targets = current_origin(l)->targets;
    targets[targets[0] != MAP_NONE] = l->unit.routines.items[routine].symbol;
    return (QuotationOperand){routine, is_tail};
}

static QuotationOperand take_operand(Lowerer *l, uint32_t distance, bool is_tail) {
    const Literal *literal = literal_at(l, distance);
    if (literal && literal->code.file) return known_operand(l, literal->code, is_tail);
    return (QuotationOperand){IR_NONE, is_tail && l->backend->has_op(IR_JMPSTACK)};
}

void lower_times_of(Lowerer *l, CodePiece body) {
    flush_literals(l);
    l->backend->lower_times(l, known_operand(l, body, false));
}

void lower_combinator(Lowerer *l, BuiltinOp op, bool is_tail) {
    is_tail &= op == BUILTIN_IF || op == BUILTIN_UNLESS || op == BUILTIN_IF_ELSE || op == BUILTIN_JUMP;
    bool is_while = op == BUILTIN_WHILE_COPY || op == BUILTIN_WHILE;
    bool takes_two = op == BUILTIN_IF_ELSE || is_while || op == BUILTIN_TIMES;
    QuotationOperand none = {.routine = IR_NONE};
    QuotationOperand first = takes_two ? take_operand(l, 1, is_tail) : none;
    QuotationOperand last = op != BUILTIN_TIMES ? take_operand(l, 0, is_tail) : none;
    flush_literals_for_combinator(l, takes_two ? 2 : 1);
    // A backtrace takes the targets of a jump for all that it can lead to.
    if (takes_two && first.is_tail && operand_is_computed(first)) current_origin(l)->targets[0] = MAP_NONE;

    switch (op) {
    case BUILTIN_KEEP_BELOW: lower_keep_below(l, last); break;
    case BUILTIN_KEEP: lower_hiding(l, last, IR_OVER); break;
    case BUILTIN_DIP: lower_hiding(l, last, IR_SWAP); break;
    case BUILTIN_IF: lower_one_arm(l, last, IR_JZ); break;
    case BUILTIN_UNLESS: lower_one_arm(l, last, IR_JNZ); break;
    case BUILTIN_IF_ELSE: lower_two_arms(l, first, last); break;
    case BUILTIN_WHILE_COPY:
    case BUILTIN_WHILE: l->backend->lower_while(l, first, last); break;
    case BUILTIN_TIMES: l->backend->lower_times(l, first); break;
    default: call_top(l, last);
    }
}
