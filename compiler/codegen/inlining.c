// inlining.c: puts small words and literal quotations in place of their calls.
// Invariant: a quotation is inlined at most once for each time that it is pushed, so code grows linearly.
#include "compiler/codegen/lowerer.h"

enum {
    // In tokens, with those of its callees. Past this a call costs little beside the body.
    LARGEST_INLINED_WORD = 64,
    // Comments cost nothing, but they take time to pass over.
    MOST_TOKENS_WEIGHED = 4 * LARGEST_INLINED_WORD,
    // In code that runs once, inlining only serves to fold constants.
    LARGEST_COLD_INLINED_WORD = 12,
    // Bounds the compiler's own recursion. Deeper quotations are called.
    DEEPEST_INLINING = 100,
    // A huge program gains little from inlined words, and must not be pushed past the largest image.
    MOST_ORIGINS_FOR_INLINING = 1 << 20,
};

static bool may_inline(const Lowerer *l) {
    return l->job->optimize && l->scope.inline_depth < DEEPEST_INLINING;
}

static void inline_piece(Lowerer *l, Piece piece, bool is_tail, bool is_loop) {
    Scope outer = l->scope;
    uint32_t origin = l->origin;
    MapEntry call = *current_origin(l);
    l->scope = (Scope){
        .piece = piece,
        .inlined_at =
            source_map_add_inline(l->unit.map, (MapInline){call.span, call.symbol, call.inlined_at}),
        .inline_depth = outer.inline_depth + 1,
        .is_tail = is_tail,
        .is_hot = outer.is_hot || is_loop,
    };
    lower_body(l, piece_body(piece));
    l->scope = outer;
    l->origin = origin;
}

// Stops counting once past `budget`, which also ends any recursion.
static uint32_t cost_of(const Word *word, uint32_t budget) {
    Body body = word->definition->body;
    if (body.end - body.start > MOST_TOKENS_WEIGHED) return budget + 1;
    uint32_t cost = 0;
    for (uint32_t i = body.start; i < body.end && cost <= budget; i++) {
        const Token *token = syntax_token(word->file->syntax, i);
        if (token_is_comment(token)) continue;
        cost += token->role == ROLE_STRING ? token->end - token->start : 1;
        const Word *callee = token->role == ROLE_CALL ? analysis_word_at(word->file, i) : NULL;
        if (callee && cost <= budget) cost += cost_of(callee, budget - cost);
    }
    return cost;
}

bool inline_word(Lowerer *l, const Word *word) {
    if (!may_inline(l) || l->unit.origins.count > MOST_ORIGINS_FOR_INLINING) return false;
    Piece piece = piece_of_word(l, word);
    Made *made = piece_made(piece);
    if (made->inline_cost == IR_NONE) made->inline_cost = cost_of(word, LARGEST_INLINED_WORD);
    if (made->inline_cost > (l->scope.is_hot ? LARGEST_INLINED_WORD : LARGEST_COLD_INLINED_WORD))
        return false;
    inline_piece(l, piece, false, false);
    return true;
}

static bool is_quotation_at(const Lowerer *l, uint32_t distance) {
    const Literal *literal = literal_at(l, distance);
    return literal && literal->quotation.file;
}

static bool is_number_at(const Lowerer *l, uint32_t distance) {
    return literal_at(l, distance) && !is_quotation_at(l, distance);
}

static Piece take_quotation(Lowerer *l) {
    return vec_pop(&l->literals).quotation;
}

// Where paths meet, all values must be on the machine's stack. `piece` has no file if there is no code.
static void inline_path(Lowerer *l, Piece piece, bool is_tail, bool is_loop) {
    if (piece.file) inline_piece(l, piece, is_tail, is_loop);
    flush_literals(l);
}

static void inline_branch(Lowerer *l, Piece yes, Piece no, bool is_tail) {
    if (is_number_at(l, 0)) {
        Piece chosen = vec_pop(&l->literals).number ? yes : no;
        if (chosen.file) inline_piece(l, chosen, is_tail, false);
        return;
    }
    uint32_t otherwise = new_label(l), end = new_label(l);
    flush_literals(l);
    emit_jump(l, NUX_OP_JZ, otherwise);
    inline_path(l, yes, is_tail, false);
    emit_jump(l, NUX_OP_JMP, end);
    emit_label(l, otherwise);
    inline_path(l, no, is_tail, false);
    emit_label(l, end);
}

static void inline_keep(Lowerer *l, Piece body) {
    if (is_number_at(l, 0)) {
        push_literal(l, vec_last(&l->literals));
    } else {
        flush_literals(l);
        emit(l, NUX_OP_DUP);
    }
    inline_piece(l, body, false, false);
}

// The test comes last, so that a round takes one jump.
static void inline_while(Lowerer *l, Piece test, Piece body) {
    uint32_t top = new_label(l), entry = new_label(l);
    flush_literals(l);
    emit_jump(l, NUX_OP_JMP, entry);
    emit_label(l, top);
    inline_path(l, body, false, true);
    emit_label(l, entry);
    emit(l, NUX_OP_DUP);
    inline_path(l, test, false, true);
    emit_jump(l, NUX_OP_JNZ, top);
}

// A count above zero is on the machine's stack.
static void inline_rounds(Lowerer *l, Piece body) {
    uint32_t top = new_label(l), loop = enter_loop(l, 1, true);
    emit_with(l, NUX_OP_STORE, OPERAND_CELL, ir_cell(loop, 0));
    emit_label(l, top);
    inline_path(l, body, false, true);
    emit_next_round(l, loop, top);
    emit_with(l, IR_LEAVE_LOOP, OPERAND_NUMBER, loop);
}

static void inline_times(Lowerer *l) {
    Literal count = vec_pop(&l->literals);
    Piece body = take_quotation(l);
    if (count.number == 1) inline_piece(l, body, false, false);
    if (count.number <= 1) return;
    vec_push(&l->literals, count);
    flush_literals(l);
    inline_rounds(l, body);
}

bool inline_swapped_times(Lowerer *l, uint32_t times) {
    if (!may_inline(l) || l->literals.count != 1 || !is_quotation_at(l, 0)) return false;
    Piece body = take_quotation(l);
    uint32_t skip = new_label(l), end = new_label(l);
    emit(l, NUX_OP_DUP);
    start_origin(l, times);
    current_origin(l)->kind = MAP_COMBINATOR;
    emit_number(l, 0);
    emit(l, NUX_OP_GT);
    emit_jump(l, NUX_OP_JZ, skip);
    inline_rounds(l, body);
    emit_jump(l, NUX_OP_JMP, end);
    emit_label(l, skip);
    emit(l, NUX_OP_POP);
    emit_label(l, end);
    return true;
}

bool inline_combinator(Lowerer *l, BuiltinOp op, bool is_tail) {
    if (!may_inline(l)) return false;
    if (op == BUILTIN_TIMES) {
        if (!is_number_at(l, 0) || !is_quotation_at(l, 1)) return false;
        inline_times(l);
        return true;
    }

    bool takes_two = op == BUILTIN_IF_ELSE || op == BUILTIN_WHILE_COPY;
    if (!is_quotation_at(l, 0) || (takes_two && !is_quotation_at(l, 1))) return false;
    Piece none = {0}, last = take_quotation(l), first = takes_two ? take_quotation(l) : none;
    switch (op) {
    case BUILTIN_KEEP_BELOW: inline_keep(l, last); break;
    case BUILTIN_IF: inline_branch(l, last, none, is_tail); break;
    case BUILTIN_UNLESS: inline_branch(l, none, last, is_tail); break;
    case BUILTIN_IF_ELSE: inline_branch(l, first, last, is_tail); break;
    case BUILTIN_WHILE_COPY: inline_while(l, first, last); break;
    default: inline_piece(l, last, false, false);
    }
    return true;
}
