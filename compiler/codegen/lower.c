// lower.c: turns the tokens of one body into instructions.
#include "compiler/codegen/lowerer.h"

// The built-ins that are one instruction.
// clang-format off
static const IrOp INSTRUCTIONS[BUILTIN_OP_COUNT] = {
    [BUILTIN_DUP] = IR_DUP, [BUILTIN_DROP] = IR_POP, [BUILTIN_SWAP] = IR_SWAP, [BUILTIN_OVER] = IR_OVER,
    [BUILTIN_ROT] = IR_ROT, [BUILTIN_PICK] = IR_PICK, [BUILTIN_ROLL] = IR_ROLL,
    [BUILTIN_ADD] = IR_ADD, [BUILTIN_SUB] = IR_SUB, [BUILTIN_MUL] = IR_MUL, [BUILTIN_DIV] = IR_DIV,
    [BUILTIN_MOD] = IR_MOD, [BUILTIN_DIVMOD] = IR_DIVMOD, [BUILTIN_INC] = IR_INC, [BUILTIN_DEC] = IR_DEC,
    [BUILTIN_NEGATE] = IR_NEG, [BUILTIN_ABS] = IR_ABS, [BUILTIN_MIN] = IR_MIN, [BUILTIN_MAX] = IR_MAX,
    [BUILTIN_NOT] = IR_NOT, [BUILTIN_AND] = IR_AND, [BUILTIN_OR] = IR_OR, [BUILTIN_XOR] = IR_XOR,
    [BUILTIN_LSHIFT] = IR_SHL, [BUILTIN_SHL] = IR_SHL, [BUILTIN_SHR] = IR_SHR, [BUILTIN_SAR] = IR_SAR,
    [BUILTIN_EQ] = IR_EQ, [BUILTIN_NE] = IR_NEQ, [BUILTIN_LT] = IR_LT, [BUILTIN_LE] = IR_LTE,
    [BUILTIN_GT] = IR_GT, [BUILTIN_GE] = IR_GTE,
    [BUILTIN_LOAD_CELL] = IR_LOADI, [BUILTIN_STORE_CELL] = IR_STOREI,
    [BUILTIN_LOOP_PUSH] = IR_PUSHR, [BUILTIN_LOOP_POP] = IR_POPR,
    [BUILTIN_LOOP_PEEK] = IR_PEEKR, [BUILTIN_LOOP_PEEK_SECOND] = IR_PEEKR2,
    [BUILTIN_FRAME] = IR_FRAME, [BUILTIN_UNFRAME] = IR_UNFRAME,
    [BUILTIN_LOCAL_READ] = IR_LOCALGET, [BUILTIN_LOCAL_WRITE] = IR_LOCALSET,
    [BUILTIN_HALT] = IR_HALT, [BUILTIN_YIELD] = IR_YIELD,
};
// clang-format on

static const Analysis *analysis_of(const Lowerer *l) {
    return l->scope.piece.file->analysis;
}

static void lower_builtin(Lowerer *l, const Builtin *builtin, bool is_tail) {
    BuiltinOp op = builtin->op;
    if (builtin->group == GROUP_COMBINATOR) {
        current_origin(l)->kind = MAP_COMBINATOR;
        if (!inline_combinator(l, op, is_tail)) lower_combinator(l, op, is_tail);
        return;
    }
    if (fold_builtin(l, builtin)) return;

    flush_literals(l);
    if (op == BUILTIN_PRINT || op == BUILTIN_EMIT) {
        if (!l->request->optimize) emit_depth_check(l, 1);
        emit_output(l, op == BUILTIN_EMIT);
    } else if (op == BUILTIN_NE && !l->backend->has_op(IR_NEQ)) {
        emit(l, IR_EQ);
        emit_number(l, 0);
        emit(l, IR_EQ);
    } else {
        emit(l, INSTRUCTIONS[op]);
    }
}

static void lower_call(Lowerer *l, const Word *word, bool is_tail) {
    if (word->definition->kind != DEFINITION_WORD) {
        lower_data_word(l, word);
        return;
    }
    CodePiece callee = piece_of_word(l, word);
    current_origin(l)->kind = MAP_CALL;
    current_origin(l)->targets[0] = symbol_of(l, callee);
    if (inline_word(l, word, is_tail)) return;
    flush_literals(l);
    emit_with(l, IR_CALL, OPERAND_ROUTINE, routine_of(l, callee));
    vec_last(&l->code).is_tail = is_tail;
}

// ---- Named locals

// The frames before a snippet only give names to locals that the machine already holds.
static bool is_frame_of_paused_program(const Lowerer *l, const SourceFile *file, const NamedFrame *frame) {
    const SnippetRequest *snippet = l->request->snippet;
    uint32_t offset = syntax_token(file->analysis->syntax, frame->opener).start;
    return snippet && file->analysis == l->request->root && offset >= snippet->locals_offset &&
           offset < snippet->span.start;
}

static int32_t slot_of(Lowerer *l, uint32_t token) {
    const SourceFile *file = l->scope.piece.file;
    const NamedFrame *innermost = frames_at(l, l->scope.piece, token).named;
    LocalPlace place = locals_place(file->analysis->syntax, innermost, token);
    if (!is_frame_of_paused_program(l, file, place.frame))
        return (int32_t)(place.slots_above + place.frame->size - 1 - place.position);

    uint32_t index = place.position, own_slots = 0;
    for (const NamedFrame *frame = place.frame->outer; frame; frame = frame->outer) index += frame->size;
    for (const NamedFrame *frame = innermost; !is_frame_of_paused_program(l, file, frame);
         frame = frame->outer)
        own_slots += frame->size + 1;
    return (int32_t)((uint32_t)l->request->snippet->locals[index].slot + own_slots);
}

static void emit_on_locals(Lowerer *l, int32_t operand, IrOp op) {
    flush_literals(l);
    emit_number(l, operand);
    emit(l, op);
}

// This leaves the data stack alone, so literals can stay held back across it.
static void emit_unframe(Lowerer *l, const NamedFrame *frame) {
    emit_number(l, (int32_t)frame->size);
    emit(l, IR_UNFRAME);
}

static void close_frames_of(Lowerer *l, CodePiece piece, uint32_t token) {
    uint32_t body_start = piece_body(piece).start;
    const NamedFrame *frame = frames_at(l, piece, token).named;
    for (; frame && frame->opener >= body_start && !is_frame_of_paused_program(l, piece.file, frame);
         frame = frame->outer) {
        emit_unframe(l, frame);
        continue_origin(l, frame->outer_locals);
    }
}

void lower_closing_of_frames(Lowerer *l, uint32_t token) {
    close_frames_of(l, l->scope.piece, token);
    // A file's top-level code is part of the body that includes it.
    for (const LoweringScope *scope = &l->scope; scope->piece.index == NO_INDEX && scope->includer;
         scope = scope->includer)
        close_frames_of(l, scope->includer->piece, scope->include_token);
}

// ---- Tokens

static void lower_token(Lowerer *l, uint32_t index, bool is_tail) {
    const Analysis *file = analysis_of(l);
    Token token = syntax_token(file->syntax, index);
    const Builtin *builtin = analysis_builtin_at(file, index);
    switch (token.role) {
    case ROLE_NUMBER: push_literal(l, (Literal){.number = token.number}); break;
    case ROLE_STRING: l->backend->lower_string(l, index); break;
    case ROLE_QUOTATION:
        push_literal(l, (Literal){.code = {l->scope.piece.file, token.value, .is_quotation = true}});
        break;
    case ROLE_ADDRESS:
        push_literal(l, (Literal){.code = piece_of_word(l, analysis_word_at(file, index))});
        break;
    case ROLE_FRAME: emit_on_locals(l, token.number, IR_FRAME); break;
    case ROLE_UNGIRD: emit_unframe(l, frames_at(l, l->scope.piece, index).named); break;
    case ROLE_LOCAL_READ: emit_on_locals(l, slot_of(l, index), IR_LOCALGET); break;
    case ROLE_LOCAL_WRITE: emit_on_locals(l, slot_of(l, index), IR_LOCALSET); break;
    default:
        if (builtin)
            lower_builtin(l, builtin, is_tail);
        else
            lower_call(l, analysis_word_at(file, index), is_tail);
    }
}

static bool is_builtin(const Lowerer *l, Body body, uint32_t token, BuiltinOp op) {
    const Builtin *builtin = token < body.end ? analysis_builtin_at(analysis_of(l), token) : NULL;
    return builtin && builtin->op == op;
}

// Inlined code has no return address of its own, so it simply ends.
static void lower_exit(Lowerer *l, uint32_t token) {
    lower_closing_of_frames(l, token);
    if (l->scope.inline_depth > 0) return;
    flush_literals(l);
    emit(l, l->scope.is_main ? l->backend->top_level_exit : IR_RET);
}

// In inlined code that is not in tail position, the jump is a call after which that code ends.
static void lower_jump(Lowerer *l, uint32_t token) {
    bool leaves_routine = l->scope.is_tail || l->scope.inline_depth == 0;
    current_origin(l)->kind = MAP_COMBINATOR;
    current_origin(l)->is_tail = leaves_routine;
    lower_closing_of_frames(l, token);
    lower_combinator(l, BUILTIN_JUMP, leaves_routine);
}

// ---- INCLUDE

// The inclusion that the directive starts here, or 0. Inside a body, a repeat could only include that body.
static uint32_t inclusion_started_by(const Lowerer *l, uint32_t directive) {
    CodePiece piece = l->scope.piece;
    Splice splice = l->order.files[piece.file->index].splices[directive];
    if (!splice.in_inclusion) return 0;
    if (piece.index == NO_INDEX) return splice.in_inclusion == l->scope.inclusion ? splice.new_inclusion : 0;
    const SourceFile *included = file_of(l, piece.file->analysis->links[directive].file);
    return l->order.files[included->index].first_inclusion == splice.new_inclusion ? splice.new_inclusion : 0;
}

// Returns as lower_body does.
static bool lower_include(Lowerer *l, uint32_t token) {
    uint32_t directive = syntax_token(analysis_of(l)->syntax, token).value;
    uint32_t inclusion = inclusion_started_by(l, directive);
    if (!inclusion) return true;
    LoweringScope outer = l->scope;
    l->scope.piece =
        (CodePiece){.file = file_of(l, analysis_of(l)->links[directive].file), .index = NO_INDEX};
    l->scope.inclusion = inclusion;
    l->scope.includer = &outer;
    l->scope.include_token = token;
    l->scope.is_tail = false;
    bool goes_on = lower_body(l, piece_body(l->scope.piece));
    l->scope = outer;
    return goes_on;
}

// The next token from `at` that is code or the path of an INCLUDE, or the body's end.
static uint32_t next_to_lower(const Syntax *syntax, Body body, uint32_t at) {
    while (at < body.end) {
        Token token = syntax_token(syntax, at);
        if (token_is_code(token) || token.role == ROLE_INCLUDE_PATH) return at;
        at = token.role == ROLE_DEFINITION ? syntax->definitions.items[token.value].body.end : at + 1;
    }
    return body.end;
}

static uint32_t token_after(const Syntax *syntax, Body body, uint32_t index) {
    Token token = syntax_token(syntax, index);
    bool is_quotation = token.role == ROLE_QUOTATION;
    return next_to_lower(syntax, body,
                         is_quotation ? syntax->quotations.items[token.value].body.end : index + 1);
}

// ---- Bodies

// Lowers `[ body ] count #:` from its quotation, at `token`, to its `#:`. If the loop is inlined, the
// quotation is never pushed.
static void lower_times_with_count(Lowerer *l, Body body, uint32_t token, uint32_t times) {
    const Syntax *syntax = analysis_of(l)->syntax;
    CodePiece quotation = {l->scope.piece.file, syntax_token(syntax, token).value, .is_quotation = true};
    bool is_inlined = may_inline_loops(l);
    if (!is_inlined) lower_token(l, token, false);
    while ((token = token_after(syntax, body, token)) != times) {
        start_origin(l, token);
        lower_token(l, token, false);
    }
    start_origin(l, times);
    current_origin(l)->kind = MAP_COMBINATOR;
    (is_inlined ? inline_times_of : lower_times_of)(l, quotation);
}

// The `#:` that takes the quotation at `token` although other code stands between the two, or NO_INDEX.
static uint32_t find_distant_times(const Lowerer *l, Body body, uint32_t token) {
    const Syntax *syntax = analysis_of(l)->syntax;
    if (syntax_token(syntax, token).role != ROLE_QUOTATION) return NO_INDEX;
    return find_times_after_count(analysis_of(l), body, token);
}

// Lowers `swap #:` at `token` if a literal quotation comes before it. `times` is the token after it.
static bool lower_swapped_times(Lowerer *l, uint32_t token, uint32_t times) {
    if (l->request->optimize) return inline_swapped_times(l, times);
    const Literal *top = literal_at(l, 0);
    if (!top || !top->code.file) return false;
    CodePiece body = top->code;
    lower_token(l, token, false);
    start_origin(l, times);
    current_origin(l)->kind = MAP_COMBINATOR;
    lower_times_of(l, body);
    return true;
}

static bool is_in_tail_position(Lowerer *l, Body body, uint32_t token, uint32_t next) {
    // Where tail calls are the rule, the language says exactly which they are, and EXIT makes none.
    bool exit_counts = !l->backend->jumps_at_every_tail_call;
    bool is_last = next == body.end || (exit_counts && is_builtin(l, body, next, BUILTIN_EXIT));
    return is_last && l->scope.is_tail && !frames_at(l, l->scope.piece, token).named;
}

bool lower_body(Lowerer *l, Body body) {
    const Syntax *syntax = analysis_of(l)->syntax;
    uint32_t token = next_to_lower(syntax, body, body.start);
    while (token < body.end && !is_too_large(l)) {
        uint32_t next = token_after(syntax, body, token), times;
        // Neither EXIT nor JMPSTACK can be conditional, since each leaves only the body that it stands in.
        bool goes_on = true;
        start_origin(l, token);
        if (syntax_token(syntax, token).role == ROLE_INCLUDE_PATH) {
            goes_on = lower_include(l, token);
        } else if (is_builtin(l, body, token, BUILTIN_EXIT)) {
            lower_exit(l, token);
            goes_on = false;
        } else if (is_builtin(l, body, token, BUILTIN_JUMP)) {
            lower_jump(l, token);
            goes_on = false;
        } else if (is_builtin(l, body, token, BUILTIN_SWAP) && is_builtin(l, body, next, BUILTIN_TIMES) &&
                   lower_swapped_times(l, token, next)) {
            next = token_after(syntax, body, next);
        } else if ((times = find_distant_times(l, body, token)) != NO_INDEX) {
            lower_times_with_count(l, body, token, times);
            next = token_after(syntax, body, times);
        } else {
            lower_token(l, token, is_in_tail_position(l, body, token, next));
        }
        if (!goes_on && l->request->optimize) return false;
        token = next;
    }
    return true;
}
