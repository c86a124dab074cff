#include "compiler/checker/bodies.h"

#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/statements.h"
#include "compiler/checker/varying.h"
#include "compiler/checker/wording.h"

void body_checks_free(BodyChecks *checks) {
    findings_free(&checks->findings);
    vec_free(&checks->pushed);
    vec_free(&checks->uses.list);
    arena_free(&checks->scratch);
}

static Checker start_check(BodyChecks *checks, Analysis *file, uint32_t definition, Body body, bool reports) {
    Checker checker = checker_new(file, definition, body, &checks->scratch);
    if (file->spare_work < EXTRA_WORK) checker.steps_left -= EXTRA_WORK - file->spare_work;
    if (reports) checker.diagnostics = &file->diagnostics, checker.findings = &checks->findings;
    if (reports && file->syntax->rules->has_memory) checker.context.uses = &checks->uses;
    checks->uses.list.count = 0;
    checks->uses.are_of_a_quotation = false;
    checker.quotation_progress = file->quotation_progress;
    checker.pushed = &checks->pushed;
    checker.effect_writer = checks->effect_writer;
    return checker;
}

// Runs the body, and then, each by itself, the quotations that it stores or hands to code that cannot be
// followed.
static void run_check(Checker *checker, Analysis *file, Body body, StackState *state) {
    int64_t extra = file->spare_work < EXTRA_WORK ? file->spare_work : EXTRA_WORK;
    run_body(checker, state, file, body, true);
    KindUses *uses = checker->context.uses;
    if (uses && checker->definition != NO_INDEX && state->count && !state->is_unreachable)
        uses_add(uses,
                 (KindUse){.role = USE_RETURNED, .token = body.end - 1, .value = state_peek(state, 0).kind});
    if (uses) uses->are_of_a_quotation = true;
    Checker rest = *checker;
    rest.starts_empty = false;
    rest.runs_alone = true;
    rest.open_branches = 1;
    for (uint32_t i = 0; i < checker->pushed->count; i++) {
        uint32_t quotation = checker->pushed->items[i];
        if (file->quotation_progress[quotation] == QUOTATION_RUN || state->suppresses_warnings) continue;
        StackState alone;
        state_init(&alone);
        call_value(&rest, &alone, (Value){.form = VALUE_QUOTATION, .index = quotation, .owner = file});
    }
    checker->pushed->count = 0;
    for (uint32_t i = 0; uses && i < uses->list.count; i++)
        if (uses->list.items[i].code)
            uses->list.items[i].callback = measure_callback(&rest, *uses->list.items[i].code);
    if (rest.steps_left < extra)
        file->spare_work -= (int32_t)(extra - (rest.steps_left > 0 ? rest.steps_left : 0));
}

static void report_leftovers(Checker *checker, Body body) {
    if (!checker->leftovers || !checker->diagnostics) return;
    Diagnostics *all = checker->diagnostics;
    const Syntax *syntax = checker->file->syntax;
    body.end = checker->leftovers_token;
    Body statement = find_odd_statement(checker->file, checker->definition, body).statement;
    if (statement.start >= statement.end || statement.end > body.end)
        statement = (Body){body.end, body.end + 1};
    // An endless loop's own quotations may stand on the same line.
    while (statement.end - statement.start > 1 &&
           syntax_token(syntax, statement.end - 1).role == ROLE_QUOTATION_END)
        statement.end =
            syntax->quotations.items[syntax_token(syntax, statement.end - 1).value].body.start - 1;
    if (statement.start >= statement.end) statement.end = statement.start + 1;
    Diagnostic *warning =
        diag_add(all, DIAG_LEFTOVER_VALUE, span_of_code(syntax, statement),
                 "this leaves %d value%s on the stack for good: `%s` never returns, and does not take %s",
                 checker->leftovers, plural(checker->leftovers), quote_token(all, checker->file, body.end),
                 checker->leftovers == 1 ? "it" : "them");
    findings_add(checker->findings, checker->file, all, warning, statement, checker->leftovers);
}

// Some other word of the program may be there to pop what this one pushes.
static bool may_be_popped_elsewhere(const Word *word) {
    int64_t spare_pops = 0;
    AnalysisList files = {0};
    analysis_loaded_files(word->file->root ? word->file->root : word->file, &files);
    VEC_EACH (file, &files)
        spare_pops += (int64_t)syntax_name_count((*file)->syntax, text_of("POPR")).anywhere -
                      syntax_name_count((*file)->syntax, text_of("PUSHR")).anywhere;
    vec_free(&files);
    for (uint32_t i = word->definition->body.start; i < word->definition->body.end; i++) {
        const Builtin *builtin = analysis_builtin_at(word->file, i);
        if (builtin) spare_pops += (builtin->op == BUILTIN_LOOP_PUSH) - (builtin->op == BUILTIN_LOOP_POP);
    }
    return spare_pops > 0;
}

static void warn_of_unpopped_value(Checker *checker, const StackState *state, Word *word) {
    if (state->loop_stack_depth <= 0 || checker->moves_loop_stack || checker->runs_callbacks) return;
    word->is_unsettled = true; // the answer depends on the rest of the program
    if (may_be_popped_elsewhere(word)) return;
    Diagnostic *warning =
        diag_add(checker->diagnostics, DIAG_LOOP_STACK_MISMATCH,
                 syntax_token_span(word->file->syntax, checker->loop_push_token),
                 "no `POPR` takes this value back, so it stays on the loop stack when `%s` returns",
                 diag_quote(checker->diagnostics, word->name));
    diag_help(checker->diagnostics, warning,
              "loops keep their state there, so one around this call would go wrong");
}

// What must not outlast a word that returns.
static void warn_of_what_is_left(Checker *checker, const StackState *state, Word *word) {
    warn_of_open_frame(checker, state);
    if (state->is_unreachable || !checker_may_warn(checker, state)) return;
    warn_of_unpopped_value(checker, state, word);
    for (uint32_t i = 0; i < state->count; i++)
        warn_of_lost_locals(checker, state->values[i], "the word returns it");
    const KindUses *uses = checker->context.uses;
    for (uint32_t i = 0; uses && !checker->runs_callbacks && i < uses->list.count; i++)
        if (uses->list.items[i].code)
            warn_of_lost_locals(checker, *uses->list.items[i].code, "it is stored for later");
}

static bool comment_has_a_group(const Word *word) {
    Text comment = syntax_effect_text(word->file->syntax, word->definition);
    return word->definition->declared.kind == DECLARED_FIXED && memchr(comment.data, '(', comment.length);
}

Checker run_word(BodyChecks *checks, Word *word, bool reports, StackState *state) {
    const Definition *definition = word->definition;
    Checker checker = start_check(checks, word->file, (uint32_t)(word - word->file->words.items),
                                  definition->body, reports);
    state_init(state);
    state->suppresses_warnings = definition->has_errors;
    int32_t spare_work = word->file->spare_work;
    run_check(&checker, word->file, definition->body, state);
    if (state->open_call && checker.has_fixed_comment && !state->unevenness.count)
        note_needed_depth(&checker, state,
                          (int32_t)definition->declared.leaves - (int32_t)definition->declared.takes);
    warn_of_what_is_left(&checker, state, word);
    report_leftovers(&checker, definition->body);
    // What the file has to spare is counted afresh in each update.
    word->is_unsettled |= word->file->spare_work != spare_work;
    word->moves_frames |= checker.moves_frames || (state->frame && !state->is_unreachable);
    word->moves_loop_stack |= checker.moves_loop_stack || state->loop_stack_depth;
    word->runs_callbacks |= checker.runs_callbacks;
    word->asks_for_quotations = comment_has_a_group(word);
    return checker;
}

void set_effect_for_callers(Word *word) {
    Declared declared = word->definition->declared;
    const Effect *body = &word->inferred;
    word->effect = *body;
    if (body->kind == EFFECT_NEVER_RETURNS) return;
    if (declared.kind == DECLARED_VARIABLE) word->effect = (Effect){.kind = EFFECT_VARIES};
    if (declared.kind != DECLARED_FIXED) return;

    bool agrees = body->kind == EFFECT_KNOWN && body->takes <= declared.takes &&
                  body->leaves + declared.takes == declared.leaves + body->takes;
    if (!agrees) {
        word->effect = (Effect){.takes = declared.takes, .leaves = declared.leaves};
    } else if (body->takes < declared.takes) {
        StackState state;
        state_from_effect(&state, body);
        state_reach(&state, declared.leaves);
        word->effect = state_effect(&word->file->arena, &state);
    }
    word->effect.suppresses_warnings = false;
    word->effect.always_takes = declared.takes;
}

// Lets callers count on past a word whose effect varies, unless its comment tells them not to.
static void set_varying_effect(Word *word, const StackState *state) {
    DeclaredKind declared = word->definition->declared.kind;
    DeclaredOutcomes outcomes;
    Arena *arena = &word->file->arena;
    if (declared == DECLARED_FIXED || state->is_unreachable) return;
    if (declared &&
        stack_comment_read_outcomes(syntax_effect_text(word->file->syntax, word->definition), &outcomes))
        word->varying = varying_from_outcomes(arena, outcomes);
    else if (!declared && state_is_general(state) && state->unevenness.count)
        word->varying = varying_from_state(arena, state, word->definition->body.start);
}

void keep_notes(BodyChecks *checks, Analysis *file, Word *word) {
    const KindNotes *old = word ? word->kind_notes : file->top_level_notes;
    facts_replace_notes(&checks->changed_cells, file, word, notes_from_uses(file, word, &checks->uses, old));
}

static void infer_data_word(Word *word) {
    static const struct {
        uint8_t takes, leaves;
    } SHAPES[] = {[DEFINITION_RESERVE] = {0, 1},
                  [DEFINITION_RECORD_SIZE] = {0, 1},
                  [DEFINITION_FIELD_OFFSET] = {0, 1},
                  [DEFINITION_FIELD_READ] = {1, 1},
                  [DEFINITION_FIELD_WRITE] = {2, 0}};
    uint8_t takes = SHAPES[word->definition->kind].takes, leaves = SHAPES[word->definition->kind].leaves;
    Value result = {.kind = flow_data_word(word)};
    word->asks_for_quotations = false;
    word->effect = word->inferred =
        (Effect){.takes = takes,
                 .always_takes = takes,
                 .leaves = leaves,
                 .value_count = leaves,
                 .values = arena_copy(&word->file->arena, &result, leaves * sizeof result)};
}

void check_definition(BodyChecks *checks, Word *word) {
    checks->uses.list.count = 0;
    if (word->definition->kind == DEFINITION_WORD) {
        StackState state;
        Checker checker = run_word(checks, word, true, &state);
        word->inferred = state_effect(&word->file->arena, &state);
        set_effect_for_callers(word);
        word->tells_its_outcome = state.count && state_peek(&state, 0).form == VALUE_OUTCOME;
        word->contradicts_comment = judge_against_comment(&checker, &state, word);
        word->has_reported_leak = !word->definition->declared.kind && state_is_general(&state) &&
                                  judge_leaking_loops(&checker, &state, word);
        if (word->has_reported_leak && !state.unevenness.count)
            word->effect = state_effect(&word->file->arena, &state);
        set_varying_effect(word, &state);
        if (word->contradicts_comment && word->inferred.always_takes < word->effect.always_takes)
            word->effect.always_takes = word->inferred.always_takes;
        word->effect.is_as_meant |= word->contradicts_comment || word->has_reported_leak;
    } else {
        infer_data_word(word);
    }
    keep_notes(checks, word->file, word);
}

void check_top_level(BodyChecks *checks, Analysis *file) {
    Body body = syntax_top_level(file->syntax);
    Checker checker = start_check(checks, file, NO_INDEX, body, true);
    if (file->syntax->has_top_level_code) {
        StackState state;
        state_init(&state);
        // An included file's code goes on from its includer's.
        checker.starts_empty = !file->root || file->root == file;
        run_check(&checker, file, body, &state);
        judge_end_of_program(&checker, &state);
        if (checker.starts_empty) report_leftovers(&checker, body);
    }
    keep_notes(checks, file, NULL);
    arena_free(&checks->scratch);
}
