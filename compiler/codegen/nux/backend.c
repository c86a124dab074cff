// backend.c: what is particular to NUX, the machine of 300K. It cannot put a value on its return stack, so a
// loop keeps its count and any computed quotation in cells of memory.
#include "base/utf8.h"
#include "compiler/codegen/lowerer.h"
#include "compiler/codegen/nux/runtime.h"
#include "vm/include/nux.h"
#include "vm/nux/opcodes.h"

// One more than each opcode, so that zero stands for an instruction that NUX lacks.
#define SAME(name) [IR_##name] = (NUX_OP_##name + 1)
// clang-format off
static const uint8_t OPCODES[IR_MACHINE_OP_COUNT] = {
    SAME(PUSH), SAME(POP), SAME(DUP), SAME(SWAP), [IR_OVER] = NUX_OP_ROLL + 1, SAME(ROT),
    SAME(ADD), SAME(SUB), SAME(MUL), SAME(DIV), SAME(MOD), SAME(INC), SAME(DEC), SAME(NEG),
    SAME(AND), SAME(OR), SAME(XOR), SAME(NOT), SAME(SHL), SAME(EQ), SAME(LT), SAME(GT),
    SAME(CALLSTACK), SAME(JMP), SAME(JZ), SAME(JNZ), SAME(CALL), SAME(RET),
    SAME(LOAD), SAME(STORE), SAME(OUT), SAME(HALT),
};
// clang-format on

static bool has_op(IrOp op) {
    return OPCODES[op] != 0;
}

static uint8_t opcode_of(IrOp op) {
    return OPCODES[op] - 1;
}

// Tells the program's address check that memory has grown by this snippet.
static void begin_main(Lowerer *l) {
    if (!l->request->snippet || l->request->snippet->end_of_memory_cell == MAP_NONE) return;
    start_origin(l, NO_INDEX);
    emit_with(l, IR_PUSH, OPERAND_END, 0);
    emit_with(l, IR_STORE, OPERAND_NUMBER, l->request->snippet->end_of_memory_cell);
}

// A string prints itself, one character at a time.
static void lower_string(Lowerer *l, uint32_t token) {
    Buffer value = {0};
    lexer_string_value(syntax_token_text(l->scope.piece.file->analysis->syntax, token), &value);
    for (size_t at = 0; at < value.length && !is_too_large(l);) {
        uint32_t code_point;
        at += utf8_decode(buffer_text(&value), at, &code_point);
        emit_number(l, (int32_t)code_point);
        emit_output(l, true);
    }
    buffer_free(&value);
}

static void check_address(Lowerer *l, uint32_t distance) {
    if (l->address_check == IR_NONE) {
        l->address_check = runtime_add_address_check(&l->unit);
        vec_push(&l->sources, (RoutineSource){0});
    }
    uint32_t valid = new_label(l);
    emit(l, distance ? IR_OVER : IR_DUP);
    emit_with(l, IR_CALL, OPERAND_ROUTINE, l->address_check);
    emit_jump(l, IR_JNZ, valid);
    if (distance) emit(l, IR_OVER);
    emit(l, IR_CALLSTACK);
    emit_label(l, valid);
}

// ---- Loops

static uint32_t enter_loop_in_memory(Lowerer *l, uint32_t cell_count, bool is_counted) {
    return enter_loop(l, (IrLoop){.cell_count = cell_count, .is_in_memory = true, .is_counted = is_counted});
}

// Takes a loop's quotation off the stack. Only a computed one needs the cell.
static void put_away(Lowerer *l, QuotationOperand quotation, uint32_t cell) {
    if (operand_is_computed(quotation))
        emit_with(l, IR_STORE, OPERAND_CELL, cell);
    else
        emit(l, IR_POP);
}

static void call_put_away(Lowerer *l, QuotationOperand quotation, uint32_t cell) {
    if (operand_is_computed(quotation)) {
        emit_with(l, IR_LOAD, OPERAND_CELL, cell);
        emit(l, IR_CALLSTACK);
    } else {
        emit_with(l, IR_CALL, OPERAND_ROUTINE, quotation.routine);
    }
}

// x test body
static void lower_while(Lowerer *l, QuotationOperand test, QuotationOperand body) {
    uint32_t top = new_label(l), end = new_label(l);
    emit_depth_check(l, 3);
    check_quotation(l, test, 1);
    uint32_t loop = enter_loop_in_memory(l, operand_is_computed(test) + operand_is_computed(body), false);
    uint32_t test_cell = ir_cell(loop, 0), body_cell = ir_cell(loop, operand_is_computed(test));
    put_away(l, body, body_cell);
    put_away(l, test, test_cell);
    emit_label(l, top);
    emit(l, IR_DUP);
    call_put_away(l, test, test_cell);
    emit_jump(l, IR_JZ, end);
    call_put_away(l, body, body_cell);
    emit_jump(l, IR_JMP, top);
    emit_label(l, end);
    leave_loop(l, loop);
}

static uint32_t begin_rounds(Lowerer *l) {
    uint32_t loop = enter_loop_in_memory(l, 1, true);
    emit_with(l, IR_STORE, OPERAND_CELL, ir_cell(loop, 0));
    return loop;
}

static void end_rounds(Lowerer *l, uint32_t loop, uint32_t top) {
    emit_with(l, IR_LOAD, OPERAND_CELL, ir_cell(loop, 0));
    EMIT(l, IR_DEC, IR_DUP);
    emit_with(l, IR_STORE, OPERAND_CELL, ir_cell(loop, 0));
    emit_jump(l, IR_JNZ, top);
    leave_loop(l, loop);
}

// body count
static void lower_times(Lowerer *l, QuotationOperand body) {
    uint32_t top = new_label(l), skip = new_label(l), end = new_label(l);
    emit_depth_check(l, 2);
    emit(l, IR_DUP);
    emit_number(l, 0);
    emit(l, IR_GT);
    emit_jump(l, IR_JZ, skip);
    check_quotation(l, body, 1);

    // The second count is for the debugger, which shows "round 3 of 10".
    uint32_t counts = l->request->optimize ? 1 : 2;
    uint32_t loop = enter_loop_in_memory(l, counts + operand_is_computed(body), true);
    if (counts == 2) emit(l, IR_DUP);
    for (uint32_t i = 0; i < counts; i++) emit_with(l, IR_STORE, OPERAND_CELL, ir_cell(loop, i));
    put_away(l, body, ir_cell(loop, counts));
    emit_label(l, top);
    call_put_away(l, body, ir_cell(loop, counts));
    end_rounds(l, loop, top);
    emit_jump(l, IR_JMP, end);

    emit_label(l, skip);
    EMIT(l, IR_POP, IR_POP);
    emit_label(l, end);
}

// Only a whole image may use scratch memory, as a snippet runs in the middle of one.
static void write_image(Lowerer *l, Buffer *image) {
    runtime_add_loop_stack(&l->unit, l->request->stack_size);
    uint32_t scratch_bytes = l->request->snippet ? 0 : NUX_IMAGE_BASE;
    layout_write(&l->unit, (LayoutOptions){opcode_of, l->base, scratch_bytes, .alignment = 1}, image);
}

const Backend NUX_BACKEND = {
    .machine = "nux",
    .title = "NUX",
    .base = NUX_IMAGE_BASE,
    .image_end = NUX_IMAGE_BASE + NUX_MAX_IMAGE_SIZE,
    .top_level_exit = IR_HALT,
    .has_op = has_op,
    .begin_main = begin_main,
    .lower_string = lower_string,
    .check_quotation = check_address,
    .lower_while = lower_while,
    .lower_times = lower_times,
    .begin_rounds = begin_rounds,
    .end_rounds = end_rounds,
    .write_image = write_image,
};
