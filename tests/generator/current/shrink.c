// shrink.c: cuts a failing program down to one that a person can read.
#include "tests/generator/current/program.h"

// A combinator can only go together with its operands, and a frame with its closer.
enum { LONGEST_CUT = 8 };

typedef bool Verdict(const RandomProgram *program);

// Puts `filling`, which may be NULL, in the place of `count` nodes, and keeps that if it still fails.
static bool try_cut(RandomProgram *program, Code *code, uint32_t at, uint32_t count, const Code *filling,
                    Verdict *still_fails) {
    Code before = *code;
    *code = (Code){0};
    for (uint32_t i = 0; i < before.nodes.count; i++) {
        for (uint32_t n = 0; i == at && filling && n < filling->nodes.count; n++)
            vec_push(&code->nodes, filling->nodes.items[n]);
        if (i < at || i >= at + count) vec_push(&code->nodes, before.nodes.items[i]);
    }
    bool is_kept = random_program_bind(program) && (random_program_render(program), still_fails(program));
    vec_free(is_kept ? &before.nodes : &code->nodes);
    if (!is_kept) *code = before;
    return is_kept;
}

static bool shrink_code(RandomProgram *program, Code *code, Verdict *still_fails) {
    if (code->nodes.count && try_cut(program, code, 0, code->nodes.count, NULL, still_fails)) return true;
    bool shrank = false;
    for (uint32_t at = code->nodes.count; at-- > 0;) {
        bool is_cut = false;
        Code *inner = code->nodes.items[at].body;
        for (uint32_t count = 1; count <= LONGEST_CUT && at + count <= code->nodes.count && !is_cut; count++)
            is_cut = try_cut(program, code, at, count, NULL, still_fails) ||
                     (inner && try_cut(program, code, at, count, inner, still_fails));
        shrank |= is_cut || (inner && shrink_code(program, inner, still_fails));
    }
    return shrank;
}

void random_program_shrink(RandomProgram *program, Verdict *still_fails) {
    bool shrank;
    do {
        shrank = shrink_code(program, program->main, still_fails);
        VEC_EACH (word, &program->words) {
            if (!word->declaration) shrank |= shrink_code(program, word->body, still_fails);
        }
    } while (shrank);
    random_program_bind(program);
    random_program_render(program);
}
