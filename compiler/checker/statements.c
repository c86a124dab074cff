#include "compiler/checker/statements.h"

#include "compiler/checker/checker.h"
#include "compiler/checker/wording.h"

static uint32_t line_of(const Syntax *syntax, uint32_t token) {
    return line_index_line(&syntax->lines, syntax_token(syntax, token).start);
}

static bool handles_inputs(const Analysis *file, uint32_t token) {
    const Builtin *builtin = analysis_builtin_at(file, token);
    return syntax_token(file->syntax, token).role == ROLE_FRAME ||
           (builtin && (builtin->group == GROUP_STACK || builtin->op == BUILTIN_FRAME));
}

// The token after the element that starts at `token`, which may be a whole quotation.
static uint32_t element_end(const Syntax *syntax, uint32_t token) {
    return code_written_at(syntax, token).end;
}

OddStatement find_odd_statement(const Analysis *file, uint32_t definition, Body body) {
    const Syntax *syntax = file->syntax;
    Arena scratch = {0};
    Checker checker = checker_new(file, definition, body, &scratch);
    checker.steps_left -= EXTRA_WORK;
    StackState state;
    state_init(&state);
    uint32_t first = syntax_first_code(syntax, body);
    OddStatement odd = {SHAPE_USUAL, {first, first}};
    int32_t depth_at_line_end = 0;
    for (uint32_t i = first, next; i < body.end; i = next) {
        next = syntax_next_code(syntax, body, i);
        uint32_t end = element_end(syntax, i);
        run_body(&checker, &state, file, (Body){i, end}, true);
        if (state.taken) {
            odd.statement.end = end;
            odd.shape = odd.statement.start > first ? SHAPE_SUSPICIOUS
                        : handles_inputs(file, i)   ? SHAPE_PLAINLY_MEANT
                                                    : SHAPE_USUAL;
            break;
        }
        if (state.is_unreachable || state.kind != EFFECT_KNOWN) break;
        bool ends_line = next == body.end || line_of(syntax, next) > line_of(syntax, end - 1);
        int32_t depth = state_depth(&state);
        if (!depth) {
            odd = (OddStatement){SHAPE_USUAL, {next, next}};
            depth_at_line_end = 0;
        } else if (ends_line && (!depth_at_line_end || depth < depth_at_line_end)) {
            odd = (OddStatement){SHAPE_USUAL, {odd.statement.start, end}};
            depth_at_line_end = depth;
        } else if (ends_line && depth == depth_at_line_end) {
            odd.shape = SHAPE_SUSPICIOUS; // a whole line has run on top of what was left
        }
    }
    arena_free(&scratch);
    return odd;
}
