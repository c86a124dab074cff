// backend.c: what is particular to NUXR, the machine of the current dialect.
// Invariant: no code here uses more of any stack than the language says, since real programs come close to
// the limits. That is why nothing checks a quotation before it is called.
#include "compiler/codegen/lowerer.h"
#include "vm/nuxr/header.h"

enum {
    LONGEST_STRING = 4095, // the language cuts a literal there
    ENTRY_JUMP_BYTES = 1 + CELL_BYTES,
};

static bool has_op(IrOp op) {
    (void)op;
    return true;
}

static uint8_t opcode_of(IrOp op) {
    return (uint8_t)op;
}

// A literal has one address, however often the optimiser or an INCLUDE copies the code that pushes it.
static void lower_string(Lowerer *l, uint32_t token) {
    SourceFile *file = l->scope.piece.file;
    const Syntax *syntax = file->analysis->syntax;
    void **index = sparse_table_slot(&file->strings, token, &l->arena);
    if (!*index) {
        Buffer value = {0};
        lexer_string_value(syntax_token_text(syntax, token), &value);
        Text bytes = {buffer_string(&value), value.length < LONGEST_STRING ? value.length : LONGEST_STRING};
        bytes.data = arena_string(&l->arena, bytes);
        buffer_free(&value);
        *index = arena_copy(&l->arena, &l->unit.strings.count, sizeof(uint32_t));
        vec_push(&l->unit.strings, (IrString){bytes, span_of_token(l, file, token)});
    }
    flush_literals(l);
    emit_with(l, IR_PUSH, OPERAND_STRING, *(const uint32_t *)*index);
}

// ---- Loops

// test body
static void lower_while(Lowerer *l, QuotationOperand test, QuotationOperand body) {
    (void)test, (void)body; // a program may replace either on the loop stack
    uint32_t top = new_label(l), end = new_label(l);
    emit_depth_check(l, 2);
    EMIT(l, IR_PUSHR, IR_PUSHR);
    emit_label(l, top);
    EMIT(l, IR_PEEKR, IR_CALLSTACK);
    emit_jump(l, IR_JZ, end);
    EMIT(l, IR_PEEKR2, IR_CALLSTACK);
    emit_jump(l, IR_JMP, top);
    emit_label(l, end);
    EMIT(l, IR_POPR, IR_POP, IR_POPR, IR_POP);
}

static uint32_t begin_rounds(Lowerer *l) {
    emit(l, IR_PUSHR);
    return IR_NONE;
}

static void end_rounds(Lowerer *l, uint32_t loop, uint32_t top) {
    (void)loop;
    EMIT(l, IR_POPR, IR_DEC, IR_PUSHR, IR_PEEKR);
    emit_jump(l, IR_JNZ, top);
    EMIT(l, IR_POPR, IR_POP);
}

// body count
static void lower_times(Lowerer *l, QuotationOperand body) {
    // Where nothing can tell, the quotation's place on the loop stack holds the whole count instead, so that
    // the debugger can show "round 3 of 10".
    bool keeps_count = !operand_is_computed(body) && !l->can_see_loop_stack;
    uint32_t top = new_label(l), end = new_label(l);
    emit(l, IR_SWAP);
    if (keeps_count) EMIT(l, IR_POP, IR_DUP);
    emit(l, IR_PUSHR);
    emit_number(l, 0);
    EMIT(l, IR_MAX, IR_PUSHR);

    uint32_t loop = enter_loop(l, (IrLoop){.cell_count = keeps_count ? 2 : 1, .is_counted = true});
    emit_label(l, top);
    emit(l, IR_PEEKR);
    emit_jump(l, IR_JZ, end);
    if (keeps_count)
        emit_with(l, IR_CALL, OPERAND_ROUTINE, body.routine);
    else
        EMIT(l, IR_PEEKR2, IR_CALLSTACK);
    leave_loop(l, loop);
    EMIT(l, IR_POPR, IR_DEC, IR_PUSHR);
    emit_jump(l, IR_JMP, top);
    emit_label(l, end);
    EMIT(l, IR_POPR, IR_POP, IR_POPR, IR_POP);
}

// ---- The file

// The file does not record its base, so loaders tell it from the operand of a first JMP.
static void add_entry_jump(Lowerer *l) {
    IrRoutine *main = &l->unit.routines.items[0];
    MapEntry origin = source_map_entry(MAP_GLUE, 0, 0, (MapSpan){0});
    origin.symbol = main->symbol;
    vec_push(&l->unit.origins, origin);
    IrInstruction jump = {IR_JMP, OPERAND_NUMBER, .operand = l->base + ENTRY_JUMP_BYTES,
                          .origin = l->unit.origins.count - 1};
    IrCode first = {&jump, 1, 1};
    vec_replace(&main->code, 0, 0, &first);
}

static Sha256Digest digest_of_sources(const AnalysisList *files) {
    Sha256Digest *each = mem_zeroed(files->count, sizeof *each);
    for (uint32_t i = 0; i < files->count; i++)
        each[i] = sha256_of(files->items[i]->syntax->text.data, files->items[i]->syntax->text.length);
    Sha256Digest all = sha256_of(each, files->count * sizeof *each);
    free(each);
    return all;
}

static void write_image(Lowerer *l, Buffer *image) {
    // Programs read strings by whole cells, so the last one must not end in the middle of a cell.
    LayoutOptions options = {opcode_of, l->base, .alignment = CELL_BYTES};
    if (l->request->snippet) {
        layout_write(&l->unit, options, image);
        return;
    }
    add_entry_jump(l);
    buffer_add_repeated(image, 0, NUXR_HEADER_SIZE);
    layout_write(&l->unit, options, image);
    Sha256Digest sources = digest_of_sources(&l->order.inclusions);
    int32_t version = l->order.version > NUXR_LEAST_VERSION ? l->order.version : NUXR_LEAST_VERSION;
    nuxr_write_header((uint8_t *)image->data, image->length, version, &sources);
}

const Backend NUXR_BACKEND = {
    .machine = "nuxr",
    .title = "NUXR",
    .base = NUXR_GRAPHICAL_BASE,
    .image_end = FIRST_BLOCK_ADDRESS,
    .jumps_at_every_tail_call = true,
    .top_level_exit = IR_RET,
    .has_op = has_op,
    .lower_string = lower_string,
    .lower_while = lower_while,
    .lower_times = lower_times,
    .begin_rounds = begin_rounds,
    .end_rounds = end_rounds,
    .write_image = write_image,
};
