// The checker's warnings. Each is given only if it is certain, and suppresses any others that would only
// follow.
#include "compiler/checker/checker.h"
#include "compiler/checker/kinds/messages.h"
#include "compiler/checker/wording.h"

enum { VALUES_SHOWN = 4, LONGEST_STATEMENT = 32 };

bool checker_may_warn(const Checker *checker, const StackState *state) {
    return checker->diagnostics && !state->suppresses_warnings;
}

Span checker_warning_span(const Checker *checker) {
    return syntax_token_span(checker->file->syntax, checker->warning_token);
}

// "`call`", or "the `call` in `apply`" if the checker has followed a call to get there.
static const char *name_the_cause(Checker *checker) {
    const char *warning_token = quote_token(checker->diagnostics, checker->file, checker->warning_token);
    if (checker->at.own) return arena_printf(checker->context.arena, "`%s`", warning_token);
    return arena_printf(checker->context.arena, "the `%s` in `%s`",
                        quote_token(checker->diagnostics, checker->at.file, checker->at.token),
                        warning_token);
}

static const char *describe_stack(Checker *checker, const StackState *state) {
    int32_t depth = state_depth(state);
    if (depth <= 0) return "the stack is empty";
    Arena *arena = checker->context.arena;
    const char *numbers = "";
    for (int32_t i = 0; i < depth; i++) {
        Value value = state_peek(state, (uint32_t)i);
        if (value.form != VALUE_NUMBER || depth > VALUES_SHOWN)
            return arena_printf(arena, "the stack holds only %d", depth);
        numbers = arena_printf(arena, "%d%s%s", value.number, i ? " " : "", numbers);
    }
    return arena_printf(arena, "the stack holds only %d: `%s`", depth, numbers);
}

static void report_underflow(Checker *checker, const StackState *state, uint32_t needed) {
    Diagnostics *all = checker->diagnostics;
    Span span = checker_warning_span(checker);
    if (!needed) {
        diag_add(all, DIAG_STACK_UNDERFLOW, span,
                 "whichever way %s goes, it needs more values than the stack holds", name_the_cause(checker));
        return;
    }
    const Builtin *builtin = analysis_builtin_at(checker->at.file, checker->at.token);
    const Word *word = analysis_word_at(checker->at.file, checker->at.token);
    if (builtin && builtin->op == BUILTIN_WHILE_COPY && needed < builtin->takes) {
        Diagnostic *warning =
            diag_add(all, DIAG_STACK_UNDERFLOW, span,
                     "%s needs a value under its two quotations, but there is none", name_the_cause(checker));
        diag_help(all, warning, "each round copies that value for the test: `n [ test ] [ body ] |:`");
        return;
    }
    // The count has been taken by now, unless it is what is missing.
    bool is_counted =
        builtin && needed > 1 &&
        (builtin->op == BUILTIN_PICK || builtin->op == BUILTIN_ROLL || builtin->op == BUILTIN_FRAME);
    // A loop needs values of its own besides its operands.
    bool is_its_effect = builtin ? builtin->takes == needed || is_counted : word != NULL;
    Diagnostic *warning =
        diag_add(all, DIAG_STACK_UNDERFLOW, span, "%s needs %s%u value%s, but %s", name_the_cause(checker),
                 word && word->effect.takes > needed ? "at least " : "", needed,
                 is_counted ? "s under its count" : plural(needed), describe_stack(checker, state));
    if (!is_its_effect || !diag_has_room(all, SEVERITY_WARNING)) return;
    diag_help(all, warning, "the effect of `%s` is `%s`",
              quote_token(checker->diagnostics, checker->at.file, checker->at.token),
              builtin ? builtin->picture : checker->effect_writer->of_word(checker->context.arena, word));
}

static Body line_up_to_cursor(const Checker *checker) {
    const Syntax *syntax = checker->file->syntax;
    Span line =
        line_index_span(&syntax->lines, line_index_line(&syntax->lines, checker_warning_span(checker).start));
    Body code = {checker->warning_token, checker->warning_token + 1};
    // The line may start with a definition, or be very long.
    while (code.start && code.end - code.start < LONGEST_STATEMENT &&
           syntax_token(syntax, code.start - 1).start >= line.start &&
           syntax_token(syntax, code.start - 1).kind != TOKEN_SEMICOLON)
        code.start--;
    return code;
}

void warn_endless_underflow(Checker *checker, const StackState *state, uint32_t lacking) {
    if (!checker->starts_empty || checker->open_branches || !state_is_exact(state) ||
        !checker_may_warn(checker, state))
        return;
    Diagnostic *warning = diag_add(checker->diagnostics, DIAG_STACK_UNDERFLOW, checker_warning_span(checker),
                                   "one way through %s takes %u value%s more than the stack holds",
                                   name_the_cause(checker), lacking, plural(lacking));
    Finding *finding = findings_add(checker->findings, checker->file, checker->diagnostics, warning,
                                    line_up_to_cursor(checker), -(int32_t)lacking);
    if (finding) finding->is_of_reach = true;
}

void warn_underflow(Checker *checker, StackState *state, uint32_t needed) {
    const Syntax *syntax = checker->file->syntax;
    Span span = checker_warning_span(checker);
    if (checker_may_warn(checker, state) && span.start >= checker->quiet_until) {
        uint32_t report = checker->diagnostics->list.count;
        report_underflow(checker, state, needed);
        if (report < checker->diagnostics->list.count)
            findings_add(checker->findings, checker->file, checker->diagnostics,
                         &vec_last(&checker->diagnostics->list), line_up_to_cursor(checker),
                         needed ? state_depth(state) - (int32_t)needed : 0);
    }
    // Carry on as if the values had been there. The rest of the line probably lacks the same ones.
    checker->quiet_until = line_index_span(&syntax->lines, line_index_line(&syntax->lines, span.start)).end;
    state_reach(state, needed);
    for (uint32_t i = 0; i < state->count; i++)
        if (state->values[i].form >= VALUE_INPUT && !value_is_code(state->values[i]))
            state->values[i] = (Value){.form = VALUE_UNKNOWN};
    state->taken = state->always_taken = 0;
    const Builtin *builtin = analysis_builtin_at(checker->file, checker->warning_token);
    if (checker->depth > 1 || (builtin && builtin->group == GROUP_COMBINATOR)) checker->starts_empty = false;
}

void warn_not_a_quotation(Checker *checker, StackState *state, Value value) {
    if (value.has_unseen_uses || !checker_may_warn(checker, state)) return;
    Diagnostics *all = checker->diagnostics;
    const char *what = value.form == VALUE_FLAG
                           ? "a flag"
                           : arena_printf(checker->context.arena, "the number %d", value.number);
    Diagnostic *warning = diag_add(all, DIAG_NOT_A_QUOTATION, checker_warning_span(checker),
                                   "%s needs a quotation, but gets %s", name_the_cause(checker), what);
    const Builtin *builtin = analysis_builtin_at(checker->at.file, checker->at.token);
    if (builtin && builtin->op == BUILTIN_TIMES)
        diag_help(all, warning, "the count comes last: `[ body ] count #:`");
    else if (builtin)
        diag_help(all, warning, "the effect of `%s` is `%s`; a quotation is written `[ … ]`", builtin->name,
                  builtin->picture);
    state->suppresses_warnings = true;
}

void warn_quotation_as_flag(Checker *checker, StackState *state, Value flag) {
    if (flag.has_unseen_uses || !checker_may_warn(checker, state)) return;
    Diagnostics *all = checker->diagnostics;
    const Syntax *syntax = checker->file->syntax;
    Span span = syntax_quotation_span(syntax, &syntax->quotations.items[flag.index]);
    Diagnostic *warning =
        diag_add(all, DIAG_UNUSED_QUOTATION, span, "this quotation never runs: %s takes it as its flag",
                 name_the_cause(checker));
    diag_relate(all, warning, checker_warning_span(checker), "it is taken as a flag here");
    const Builtin *builtin =
        checker->at.own ? analysis_builtin_at(checker->file, checker->warning_token) : NULL;
    if (builtin && builtin->op == BUILTIN_IF) {
        diag_help(all, warning, "did you mean `?:`? It chooses between two quotations");
        diag_fix(all, warning, checker_warning_span(checker), text_of("?:"), "Change `?` to `?:`");
    }
    state->suppresses_warnings = true;
}

void warn_division_by_zero(Checker *checker, const StackState *state, Value divisor) {
    if (divisor.has_unseen_uses || !checker_may_warn(checker, state) ||
        (!checker->at.own && checker->open_branches))
        return;
    diag_add(checker->diagnostics, DIAG_DIVISION_BY_ZERO, checker_warning_span(checker),
             "%s divides by zero, which stops the program", name_the_cause(checker));
}

void hint_loop_test_dup(Checker *checker, Value test) {
    if (!checker->diagnostics || !checker->at.own || test.form != VALUE_QUOTATION ||
        test.owner != checker->file)
        return;
    const Syntax *syntax = checker->file->syntax;
    const Quotation *quotation = &syntax->quotations.items[test.index];
    uint32_t first = syntax_first_code(syntax, quotation->body);
    const Builtin *builtin = first < quotation->body.end ? analysis_builtin_at(checker->file, first) : NULL;
    if (!builtin || builtin->op != BUILTIN_DUP || quotation->definition != checker->definition ||
        !quotation->closed)
        return;
    Span span = syntax_token_span(syntax, first);
    Diagnostic *hint =
        diag_add(checker->diagnostics, DIAG_LOOP_TEST_DUP, span,
                 "`|:` already copies the top value for its test, so this `dup` leaves one more each round");
    diag_fix(checker->diagnostics, hint, (Span){span.start, syntax_token(syntax, first + 1).start},
             text_of(""), "Remove the `dup`");
}

void warn_of_push_in_round(Checker *checker, StackState *state) {
    if (!checker->at.own || checker->moves_loop_stack || checker->runs_callbacks ||
        !checker_may_warn(checker, state))
        return;
    Diagnostics *all = checker->diagnostics;
    Diagnostic *warning =
        diag_add(all, DIAG_LOOP_STACK_MISMATCH, checker_warning_span(checker),
                 "a round of this `%s` leaves a value on the loop stack, on top of the loop's own state",
                 quote_token(all, checker->file, checker->warning_token));
    diag_help(all, warning, "each `PUSHR` in a round needs its `POPR` in that round");
    state->suppresses_warnings = true;
}

void warn_inverted_flag(Checker *checker, const StackState *state, Value flag) {
    if (checker->at.own && checker_may_warn(checker, state))
        report_inverted_flag(checker->diagnostics, checker->file, flag.kind.token, checker->warning_token);
}

bool place_is_call(const Analysis *file, const UnevenPlace *place) {
    return !analysis_builtin_at(file, place_token(place));
}

static Diagnostic *report_uneven_call(Diagnostics *all, Span span, const char *name, const int32_t *nets) {
    if (nets[0] == -UNBOUNDED || nets[1] == UNBOUNDED)
        return diag_add(all, DIAG_UNEVEN_LOOP, span, "`%s` has a loop that %s values in each round", name,
                        nets[1] == UNBOUNDED ? "adds" : "removes");
    return diag_add(all, DIAG_UNEVEN_BRANCHES, span, "the ways through `%s` disagree: one %s, another %s",
                    name, describe_net(&all->arena, nets[0]), describe_net(&all->arena, nets[1]));
}

Diagnostic *report_uneven_place(Diagnostics *all, const Analysis *file, const UnevenPlace *place) {
    Span span = syntax_token_span(file->syntax, place_token(place));
    const Builtin *builtin = analysis_builtin_at(file, place_token(place));
    const char *name = quote_token(all, file, place_token(place));
    if (place->cause == UNEVEN_CALL) return report_uneven_call(all, span, name, place->net_changes);
    const char *first = describe_net(&all->arena, place->net_changes[0]);
    if (place->cause == UNEVEN_LOOP)
        return diag_add(all, DIAG_UNEVEN_LOOP, span, "each round of this `%s` %s", name, first);
    if (builtin && (builtin->op == BUILTIN_IF || builtin->op == BUILTIN_UNLESS) && !place->net_changes[1])
        return diag_add(all, DIAG_UNEVEN_BRANCHES, span,
                        "the quotation of this `%s` %s, but only when it runs", name, first);
    return diag_add(all, DIAG_UNEVEN_BRANCHES, span, "the arms of this `%s` disagree: one %s, the other %s",
                    name, first, describe_net(&all->arena, place->net_changes[1]));
}
