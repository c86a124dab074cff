// emit.c: adds instructions to the routine being written, and keeps track of the literals on the stack.
#include "compiler/codegen/lowerer.h"

void emit_with(Lowerer *l, uint8_t op, OperandKind kind, uint32_t operand) {
    Instruction instruction = {.op = op, .kind = kind, .operand = operand, .origin = l->origin};
    vec_push(&l->code, instruction);
    l->depth = ir_depth_after(instruction, l->depth);
    l->instruction_count++;
}

void emit(Lowerer *l, uint8_t op) {
    emit_with(l, op, OPERAND_NONE, 0);
}

void emit_number(Lowerer *l, int32_t number) {
    emit_with(l, NUX_OP_PUSH, OPERAND_NUMBER, (uint32_t)number);
}

void emit_depth_check(Lowerer *l, uint32_t count) {
    if (l->depth >= count) return;
    if (count == 1) {
        emit(l, NUX_OP_DUP);
        emit(l, NUX_OP_POP);
        return;
    }
    for (uint32_t i = 0; i < count; i++) emit(l, count == 2 ? NUX_OP_SWAP : NUX_OP_ROT);
}

uint32_t new_label(Lowerer *l) {
    return l->unit.label_count++;
}

void emit_label(Lowerer *l, uint32_t label) {
    emit_with(l, IR_LABEL, OPERAND_LABEL, label);
}

void emit_jump(Lowerer *l, uint8_t op, uint32_t label) {
    emit_with(l, op, OPERAND_LABEL, label);
}

uint32_t enter_loop(Lowerer *l, uint32_t cell_count, bool is_counted) {
    vec_push(&l->unit.loops, (Loop){.cell_count = cell_count, .is_counted = is_counted});
    emit_with(l, IR_ENTER_LOOP, OPERAND_NUMBER, l->unit.loops.count - 1);
    return l->unit.loops.count - 1;
}

void emit_next_round(Lowerer *l, uint32_t loop, uint32_t top) {
    emit_with(l, NUX_OP_LOAD, OPERAND_CELL, ir_cell(loop, 0));
    emit(l, NUX_OP_DEC);
    emit(l, NUX_OP_DUP);
    emit_with(l, NUX_OP_STORE, OPERAND_CELL, ir_cell(loop, 0));
    emit_jump(l, NUX_OP_JNZ, top);
}

uint32_t routine_of(Lowerer *l, Piece piece) {
    Made *made = piece_made(piece);
    if (made->routine == IR_NONE) {
        made->routine = l->unit.routines.count;
        vec_push(&l->unit.routines, (Routine){.symbol = symbol_of(l, piece)});
        vec_push(&l->sources, (RoutineSource){piece, .is_tail = !piece.is_quotation});
    }
    return made->routine;
}

static void emit_literal(Lowerer *l, Literal literal) {
    uint32_t origin = l->origin;
    l->origin = literal.origin;
    if (literal.quotation.file)
        emit_with(l, NUX_OP_PUSH, OPERAND_ROUTINE, routine_of(l, literal.quotation));
    else
        emit_number(l, literal.number);
    l->origin = origin;
}

void push_literal(Lowerer *l, Literal literal) {
    literal.origin = l->origin;
    if (!l->job->optimize) emit_literal(l, literal);
    vec_push(&l->literals, literal);
}

const Literal *literal_at(const Lowerer *l, uint32_t distance) {
    return distance < l->literals.count ? &l->literals.items[l->literals.count - 1 - distance] : NULL;
}

void hand_over_literals(Lowerer *l, uint32_t count) {
    for (uint32_t i = 0; i < l->literals.count; i++) {
        Literal literal = l->literals.items[i];
        if (l->job->optimize) emit_literal(l, literal);
        if (!literal.quotation.file || i + count >= l->literals.count) continue;
        uint32_t routine = routine_of(l, literal.quotation);
        l->unit.routines.items[routine].escapes = true;
    }
    l->literals.count = 0;
}

void flush_literals(Lowerer *l) {
    hand_over_literals(l, 0);
}
