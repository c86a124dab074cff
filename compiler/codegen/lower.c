// lower.c: turns the tokens of one body into instructions.
#include "base/utf8.h"
#include "compiler/codegen/lowerer.h"

// Even at five bytes each they fit the machine's largest image. About 400,000 lines of ordinary code.
enum { MAX_INSTRUCTIONS = 1 << 23 };

// The built-ins that are one instruction.
static const uint8_t OPCODES[] = {
    [BUILTIN_DUP] = NUX_OP_DUP,    [BUILTIN_DROP] = NUX_OP_POP, [BUILTIN_SWAP] = NUX_OP_SWAP,
    [BUILTIN_OVER] = NUX_OP_ROLL,  [BUILTIN_ROT] = NUX_OP_ROT,  [BUILTIN_ADD] = NUX_OP_ADD,
    [BUILTIN_SUB] = NUX_OP_SUB,    [BUILTIN_MUL] = NUX_OP_MUL,  [BUILTIN_DIV] = NUX_OP_DIV,
    [BUILTIN_MOD] = NUX_OP_MOD,    [BUILTIN_INC] = NUX_OP_INC,  [BUILTIN_DEC] = NUX_OP_DEC,
    [BUILTIN_NEGATE] = NUX_OP_NEG, [BUILTIN_NOT] = NUX_OP_NOT,  [BUILTIN_AND] = NUX_OP_AND,
    [BUILTIN_OR] = NUX_OP_OR,      [BUILTIN_XOR] = NUX_OP_XOR,  [BUILTIN_LSHIFT] = NUX_OP_SHL,
    [BUILTIN_EQ] = NUX_OP_EQ,      [BUILTIN_NE] = NUX_OP_EQ,    [BUILTIN_LT] = NUX_OP_LT,
    [BUILTIN_GT] = NUX_OP_GT,
};

bool is_too_large(const Lowerer *l) {
    return l->instruction_count > MAX_INSTRUCTIONS || l->unit.origins.count > MAX_INSTRUCTIONS;
}

static void emit_output(Lowerer *l, bool is_character) {
    emit_number(l, is_character ? NUX_FORMAT_CHARACTER : 0);
    emit(l, NUX_OP_OUT);
}

static void lower_string(Lowerer *l, Text token) {
    Buffer value = {0};
    lexer_string_value(token, &value);
    for (size_t at = 0; at < value.length && !is_too_large(l);) {
        uint32_t code_point;
        at += utf8_decode(buffer_text(&value), at, &code_point);
        emit_number(l, (int32_t)code_point);
        emit_output(l, true);
    }
    buffer_free(&value);
}

static void lower_builtin(Lowerer *l, const Builtin *builtin, bool is_tail) {
    BuiltinOp op = builtin->op;
    if (builtin->group == GROUP_COMBINATOR || op == BUILTIN_CALL) {
        current_origin(l)->kind = MAP_COMBINATOR;
        if (!inline_combinator(l, op, is_tail)) lower_combinator(l, op, is_tail);
        return;
    }
    if (fold_builtin(l, builtin)) return;

    flush_literals(l);
    if (op == BUILTIN_PRINT || op == BUILTIN_EMIT) {
        if (!l->job->optimize) emit_depth_check(l, 1);
        emit_output(l, op == BUILTIN_EMIT);
        return;
    }
    emit(l, OPCODES[op]);
    if (op == BUILTIN_NE) {
        emit_number(l, 0);
        emit(l, NUX_OP_EQ);
    }
}

static void lower_call(Lowerer *l, const Word *word, bool is_tail) {
    Piece callee = piece_of_word(l, word);
    current_origin(l)->kind = MAP_CALL;
    current_origin(l)->targets[0] = symbol_of(l, callee);
    if (inline_word(l, word)) return;
    flush_literals(l);
    emit_with(l, NUX_OP_CALL, OPERAND_ROUTINE, routine_of(l, callee));
    vec_last(&l->code).is_tail = is_tail;
}

static void lower_token(Lowerer *l, uint32_t index, bool is_tail) {
    SourceFile *file = l->scope.piece.file;
    const Syntax *syntax = file->analysis->syntax;
    const Token *token = syntax_token(syntax, index);
    const Builtin *builtin = analysis_builtin_at(file->analysis, index);
    if (token->role == ROLE_NUMBER)
        push_literal(l, (Literal){.number = token->number});
    else if (token->role == ROLE_STRING)
        lower_string(l, syntax_token_text(syntax, index));
    else if (token->role == ROLE_QUOTATION)
        push_literal(l, (Literal){.quotation = {file, token->value, .is_quotation = true}});
    else if (builtin)
        lower_builtin(l, builtin, is_tail);
    else
        lower_call(l, analysis_word_at(file->analysis, index), is_tail);
}

static bool is_builtin(const Lowerer *l, Body body, uint32_t token, BuiltinOp op) {
    const Builtin *builtin =
        token < body.end ? analysis_builtin_at(l->scope.piece.file->analysis, token) : NULL;
    return builtin && builtin->op == op;
}

void lower_return(Lowerer *l) {
    flush_literals(l);
    emit(l, l->scope.piece.index == NO_INDEX ? NUX_OP_HALT : NUX_OP_RET);
}

void lower_body(Lowerer *l, Body body) {
    const Syntax *syntax = l->scope.piece.file->analysis->syntax;
    uint32_t token = syntax_first_code(syntax, body);
    while (token < body.end && !is_too_large(l)) {
        uint32_t next = syntax_next_code(syntax, body, token);
        start_origin(l, token);
        if (is_builtin(l, body, token, BUILTIN_EXIT)) {
            // It cannot be conditional, since it leaves only the body that it stands in.
            if (l->job->optimize) return;
            lower_return(l);
        } else if (is_builtin(l, body, token, BUILTIN_SWAP) && is_builtin(l, body, next, BUILTIN_TIMES) &&
                   inline_swapped_times(l, next)) {
            next = syntax_next_code(syntax, body, next);
        } else {
            bool is_last = next == body.end || is_builtin(l, body, next, BUILTIN_EXIT);
            lower_token(l, token, is_last && l->scope.is_tail);
        }
        token = next;
    }
}
