// inlining.c: puts small words and literal quotations in place of their calls.
// Invariant: a quotation is inlined at most once for each time that it is pushed, so code grows linearly.
#include "compiler/codegen/lowerer.h"

enum {
    // In tokens, with those of its callees. For a larger word, the call costs little compared with the body.
    LARGEST_INLINED_WORD = 64,
    // Comments cost nothing, but they take time to pass over.
    MOST_TOKENS_COUNTED = 4 * LARGEST_INLINED_WORD,
    // In code that runs once, inlining only serves to fold constants.
    LARGEST_WORD_INLINED_TO_FOLD = 12,
    // Bounds the compiler's own recursion. Deeper quotations are called.
    DEEPEST_INLINING = 100,
    // A huge program gains little from inlined words, and must not be pushed past the largest image.
    IMAGE_BYTES_FOR_EACH_ORIGIN = 64,
};

static bool may_inline(const Lowerer *l) {
    return l->request->optimize && l->scope.inline_depth < DEEPEST_INLINING;
}

bool may_inline_loops(const Lowerer *l) {
    return may_inline(l) && !l->can_see_loop_stack;
}

static void inline_piece(Lowerer *l, CodePiece piece, bool is_tail, bool is_loop) {
    LoweringScope outer = l->scope;
    uint32_t origin = l->origin;
    MapEntry call = *current_origin(l);
    l->scope = (LoweringScope){
        .piece = piece,
        .inlined_at =
            source_map_add_inline(l->unit.map, (MapInline){call.span, call.symbol, call.inlined_at}),
        .inline_depth = outer.inline_depth + 1,
        .is_tail = is_tail,
        .may_repeat = outer.may_repeat || is_loop,
    };
    Body body = piece_body(piece);
    if (lower_body(l, body) && frames_at(l, piece, body.end).named) {
        bool has_closer = piece.is_quotation || piece_word(piece)->definition->closed;
        start_origin(l, has_closer ? body.end : NO_INDEX);
        current_origin(l)->kind = MAP_GLUE;
        lower_closing_of_frames(l, body.end);
    }
    l->scope = outer;
    l->origin = origin;
}

// Stops counting once past `budget`, which also ends any recursion.
static uint32_t cost_of(const Word *word, uint32_t budget) {
    Body body = word->definition->body;
    if (body.end - body.start > MOST_TOKENS_COUNTED) return budget + 1;
    uint32_t cost = 0;
    for (uint32_t i = body.start; i < body.end && cost <= budget; i++) {
        Token token = syntax_token(word->file->syntax, i);
        if (token_is_comment(token)) continue;
        if (token.role == ROLE_INCLUDE_PATH) return budget + 1;
        cost += token.role == ROLE_STRING ? token.end - token.start : 1;
        const Word *callee = token.role == ROLE_CALL ? analysis_word_at(word->file, i) : NULL;
        if (callee && cost <= budget) cost += cost_of(callee, budget - cost);
    }
    return cost;
}

bool inline_word(Lowerer *l, const Word *word, bool is_tail) {
    // A copy of a word that the machine holds would have strings and quotations of its own.
    if (l->request->snippet && l->request->snippet->linked_words) return false;
    uint32_t most_origins = (l->backend->image_end - l->backend->base) / IMAGE_BYTES_FOR_EACH_ORIGIN;
    if (!may_inline(l) || l->unit.origins.count > most_origins) return false;
    CodePiece piece = piece_of_word(l, word);
    LoweredPiece *lowered = piece_lowered(l, piece);
    if (lowered->inline_cost == IR_NONE) lowered->inline_cost = cost_of(word, LARGEST_INLINED_WORD);
    if (lowered->inline_cost > (l->scope.may_repeat ? LARGEST_INLINED_WORD : LARGEST_WORD_INLINED_TO_FOLD))
        return false;
    // On NUX only recursion jumps, and an inlined word is not recursive.
    inline_piece(l, piece, is_tail && l->backend->jumps_at_every_tail_call, false);
    return true;
}

static bool is_quotation_at(const Lowerer *l, uint32_t distance) {
    const Literal *literal = literal_at(l, distance);
    return literal && literal->code.is_quotation;
}

static bool is_number_at(const Lowerer *l, uint32_t distance) {
    const Literal *literal = literal_at(l, distance);
    return literal && !literal->code.file;
}

static CodePiece take_quotation(Lowerer *l) {
    return vec_pop(&l->literals).code;
}

// Where paths meet, all values must be on the machine's stack. `piece` has no file if there is no code.
static void inline_path(Lowerer *l, CodePiece piece, bool is_tail, bool is_loop) {
    if (piece.file) inline_piece(l, piece, is_tail, is_loop);
    flush_literals(l);
}

static void inline_branch(Lowerer *l, CodePiece yes, CodePiece no, bool is_tail) {
    if (is_number_at(l, 0)) {
        CodePiece chosen = vec_pop(&l->literals).number ? yes : no;
        if (chosen.file) inline_piece(l, chosen, is_tail, false);
        return;
    }
    uint32_t otherwise = new_label(l), end = new_label(l);
    flush_literals(l);
    emit_jump(l, IR_JZ, otherwise);
    inline_path(l, yes, is_tail, false);
    emit_jump(l, IR_JMP, end);
    emit_label(l, otherwise);
    inline_path(l, no, is_tail, false);
    emit_label(l, end);
}

static void inline_keep_below(Lowerer *l, CodePiece body) {
    if (is_number_at(l, 0)) {
        push_literal(l, vec_last(&l->literals));
    } else {
        flush_literals(l);
        emit(l, IR_DUP);
    }
    inline_piece(l, body, false, false);
}

static void inline_with_top_set_aside(Lowerer *l, CodePiece body, bool keeps_copy) {
    flush_literals(l);
    if (keeps_copy) emit(l, IR_DUP);
    emit(l, IR_PUSHR);
    inline_path(l, body, false, false);
    emit(l, IR_POPR);
}

// The test comes last, so that a round takes one jump.
static void inline_while(Lowerer *l, CodePiece test, CodePiece body, bool copies_top) {
    uint32_t top = new_label(l), entry = new_label(l);
    flush_literals(l);
    emit_jump(l, IR_JMP, entry);
    emit_label(l, top);
    inline_path(l, body, false, true);
    emit_label(l, entry);
    if (copies_top) emit(l, IR_DUP);
    inline_path(l, test, false, true);
    emit_jump(l, IR_JNZ, top);
}

// A count above zero is on the machine's stack.
static void inline_rounds(Lowerer *l, CodePiece body) {
    uint32_t top = new_label(l), loop = l->backend->begin_rounds(l);
    emit_label(l, top);
    inline_path(l, body, false, true);
    l->backend->end_rounds(l, loop, top);
}

// Any count is on the machine's stack. Where there is MAX, the test needs one place less there.
static void inline_rounds_if_any(Lowerer *l, CodePiece body, uint32_t times) {
    uint32_t skip = new_label(l), end = new_label(l);
    bool has_max = l->backend->has_op(IR_MAX);
    if (!has_max) emit(l, IR_DUP);
    if (times != NO_INDEX) {
        start_origin(l, times);
        current_origin(l)->kind = MAP_COMBINATOR;
    }
    emit_number(l, 0);
    if (has_max)
        EMIT(l, IR_MAX, IR_DUP);
    else
        emit(l, IR_GT);
    emit_jump(l, IR_JZ, skip);
    inline_rounds(l, body);
    emit_jump(l, IR_JMP, end);
    emit_label(l, skip);
    emit(l, IR_POP);
    emit_label(l, end);
}

void inline_times_of(Lowerer *l, CodePiece body) {
    bool is_known = is_number_at(l, 0);
    if (is_known && literal_at(l, 0)->number <= 1) {
        if (vec_pop(&l->literals).number == 1) inline_piece(l, body, false, false);
        return;
    }
    flush_literals(l);
    if (is_known)
        inline_rounds(l, body);
    else
        inline_rounds_if_any(l, body, NO_INDEX);
}

bool inline_swapped_times(Lowerer *l, uint32_t times) {
    if (!may_inline_loops(l) || l->literals.count != 1 || !is_quotation_at(l, 0)) return false;
    CodePiece body = take_quotation(l);
    if (l->backend->has_op(IR_MAX)) emit_depth_check(l, 1); // so that `swap` is blamed for an empty stack
    inline_rounds_if_any(l, body, times);
    return true;
}

bool inline_combinator(Lowerer *l, BuiltinOp op, bool is_tail) {
    bool is_while = op == BUILTIN_WHILE_COPY || op == BUILTIN_WHILE;
    if (is_while || op == BUILTIN_TIMES ? !may_inline_loops(l) : !may_inline(l)) return false;
    if (op == BUILTIN_TIMES) {
        if (!is_number_at(l, 0) || !is_quotation_at(l, 1)) return false;
        Literal count = vec_pop(&l->literals);
        CodePiece body = take_quotation(l);
        vec_push(&l->literals, count);
        inline_times_of(l, body);
        return true;
    }

    bool takes_two = op == BUILTIN_IF_ELSE || is_while;
    if (!is_quotation_at(l, 0) || (takes_two && !is_quotation_at(l, 1))) return false;
    CodePiece none = {0}, last = take_quotation(l), first = takes_two ? take_quotation(l) : none;
    switch (op) {
    case BUILTIN_KEEP_BELOW: inline_keep_below(l, last); break;
    case BUILTIN_KEEP:
    case BUILTIN_DIP: inline_with_top_set_aside(l, last, op == BUILTIN_KEEP); break;
    case BUILTIN_IF: inline_branch(l, last, none, is_tail); break;
    case BUILTIN_UNLESS: inline_branch(l, none, last, is_tail); break;
    case BUILTIN_IF_ELSE: inline_branch(l, first, last, is_tail); break;
    case BUILTIN_WHILE_COPY:
    case BUILTIN_WHILE: inline_while(l, first, last, op == BUILTIN_WHILE_COPY); break;
    default: inline_piece(l, last, false, false);
    }
    return true;
}
