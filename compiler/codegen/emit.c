// emit.c: adds instructions to the routine being written, and keeps track of the literals on the stack.
#include <assert.h>

#include "compiler/codegen/lowerer.h"

// Even at five bytes each, this many instructions fit the largest NUX image. That is about 400,000 lines of
// ordinary code.
enum { MAX_INSTRUCTIONS = 1 << 23 };

bool is_too_large(const Lowerer *l) {
    return l->instruction_count > MAX_INSTRUCTIONS || l->unit.origins.count > MAX_INSTRUCTIONS;
}

void emit_with(Lowerer *l, IrOp op, OperandKind kind, uint32_t operand) {
    assert(l->origin < l->unit.origins.count);
    IrInstruction instruction = {.op = op, .kind = kind, .operand = operand, .origin = l->origin};
    vec_push(&l->code, instruction);
    l->depth = ir_depth_after(instruction, l->depth);
    l->instruction_count++;
}

void emit(Lowerer *l, IrOp op) {
    emit_with(l, op, OPERAND_NONE, 0);
}

void emit_all(Lowerer *l, const IrOp *ops, size_t count) {
    for (size_t i = 0; i < count; i++) emit(l, ops[i]);
}

void emit_number(Lowerer *l, int32_t number) {
    emit_with(l, IR_PUSH, OPERAND_NUMBER, (uint32_t)number);
}

// Both machines number their two formats alike.
void emit_output(Lowerer *l, bool is_character) {
    emit_number(l, is_character ? NUXR_FORMAT_BYTE : NUXR_FORMAT_DECIMAL);
    emit(l, IR_OUT);
}

void emit_depth_check(Lowerer *l, uint32_t count) {
    assert(count <= 3);
    if (l->depth >= count) return;
    if (count == 1) {
        emit(l, IR_DUP);
        emit(l, IR_POP);
        return;
    }
    for (uint32_t i = 0; i < count; i++) emit(l, count == 2 ? IR_SWAP : IR_ROT);
}

uint32_t new_label(Lowerer *l) {
    return l->unit.label_count++;
}

void emit_label(Lowerer *l, uint32_t label) {
    emit_with(l, IR_LABEL, OPERAND_LABEL, label);
}

void emit_jump(Lowerer *l, IrOp op, uint32_t label) {
    emit_with(l, op, OPERAND_LABEL, label);
}

uint32_t enter_loop(Lowerer *l, IrLoop loop) {
    vec_push(&l->unit.loops, loop);
    emit_with(l, IR_ENTER_LOOP, OPERAND_NUMBER, l->unit.loops.count - 1);
    return l->unit.loops.count - 1;
}

void leave_loop(Lowerer *l, uint32_t loop) {
    emit_with(l, IR_LEAVE_LOOP, OPERAND_NUMBER, loop);
}

static uint32_t linked_address_of(const Lowerer *l, CodePiece piece) {
    const Word *word = piece_word(piece);
    const LinkedWords *linked = l->request->snippet ? l->request->snippet->linked_words : NULL;
    uint32_t number = word && linked ? name_table_find(&linked->names, word->name) : NAME_ABSENT;
    return number == NAME_ABSENT ? 0 : linked->addresses.items[number];
}

uint32_t routine_of(Lowerer *l, CodePiece piece) {
    LoweredPiece *lowered = piece_lowered(l, piece);
    if (lowered->routine != IR_NONE) return lowered->routine;
    IrRoutine routine = {.symbol = symbol_of(l, piece), .linked_address = linked_address_of(l, piece)};
    RoutineSource source = {piece, .is_tail = !piece.is_quotation || l->backend->jumps_at_every_tail_call};
    vec_push(&l->unit.routines, routine);
    vec_push(&l->sources, routine.linked_address ? (RoutineSource){0} : source);
    return lowered->routine = l->unit.routines.count - 1;
}

static void emit_literal(Lowerer *l, Literal literal) {
    uint32_t origin = l->origin;
    l->origin = literal.origin;
    if (literal.code.file)
        emit_with(l, IR_PUSH, OPERAND_ROUTINE, routine_of(l, literal.code));
    else
        emit_number(l, literal.number);
    l->origin = origin;
}

void push_literal(Lowerer *l, Literal literal) {
    literal.origin = l->origin;
    if (!l->request->optimize) emit_literal(l, literal);
    vec_push(&l->literals, literal);
}

const Literal *literal_at(const Lowerer *l, uint32_t distance) {
    return distance < l->literals.count ? &l->literals.items[l->literals.count - 1 - distance] : NULL;
}

void flush_literals_for_combinator(Lowerer *l, uint32_t count) {
    for (uint32_t i = 0; i < l->literals.count; i++) {
        Literal literal = l->literals.items[i];
        if (l->request->optimize) emit_literal(l, literal);
        if (!literal.code.file || i + count >= l->literals.count) continue;
        uint32_t routine = routine_of(l, literal.code);
        l->unit.routines.items[routine].is_address_taken = true;
    }
    l->literals.count = 0;
}

void flush_literals(Lowerer *l) {
    flush_literals_for_combinator(l, 0);
}
