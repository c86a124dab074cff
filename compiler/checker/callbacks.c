// Code that is called somewhere else than where it is written: what a place that calls it needs, and what it
// does. kinds/judge.c holds the two against each other for callbacks that wait in a cell.
#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/varying.h"
#include "compiler/checker/wording.h"

// The code may be told which way an uneven place went, or take what a loop has left. It cannot undo a place
// that lies outside its own branch or loop, where other paths pass it by.
static bool may_be_undone_by_a_call(const StackState *state) {
    const Unevenness *unevenness = &state->unevenness;
    if (unevenness->may_gain_any || unevenness->may_lose_any) return true;
    if (unevenness->possible.low == unevenness->possible.high) return false;
    return unevenness->count > 1 || unevenness_has_fault(unevenness, FAULT_NEVER) ||
           unevenness_has_fault(unevenness, FAULT_IF_ALONE) ||
           (state->count && state_peek(state, 0).ancestry & FROM_BEFORE_UNEVEN_PLACE);
}

void call_unknown_code(Checker *checker, StackState *state, Value code) {
    OpenCall *call = ARENA_NEW(checker->context.arena, OpenCall, 1);
    call->use = (uint32_t)flow_use(checker, USE_CALLED, code);
    call->is_from_memory = code.kind.source == SOURCE_MEMORY;
    bool was_counted = state->kind == EFFECT_KNOWN, is_resumable = !may_be_undone_by_a_call(state);
    state_open_call(state, call);
    if (!is_resumable) state->open_call = NULL;
    // A caller that follows a commented word with its quotations can then tell whether the depth varies.
    if (was_counted && checker->has_fixed_comment) state->kind = EFFECT_DEPENDS;
    checker->runs_callbacks = true;
}

void note_needed_depth(Checker *checker, const StackState *state, int32_t depth) {
    const OpenCall *call = state->open_call;
    if (call->use == NO_INDEX || !checker->context.uses) return;
    checker->context.uses->list.items[call->use].callback =
        (CallbackEffect){.is_known = true, .net_change = depth - (state_depth(state) - call->depth_change)};
}

CallbackEffect measure_callback(Checker *checker, Value code) {
    Checker quiet = checker_new(checker->file, checker->definition, (Body){0, 0}, checker->context.arena);
    quiet.steps_left = checker->steps_left;
    quiet.depth = checker->depth;
    quiet.open_branches = 1;
    StackState state;
    state_init(&state);
    call_value(&quiet, &state, code);
    checker->steps_left = quiet.steps_left;
    const Unevenness *unevenness = &state.unevenness;
    bool varies = unevenness->count == 1 && unevenness->places[0]->fault == FAULT_UNLESS_UNDONE;
    bool is_certain = state_is_general(&state) && !state.is_unreachable && !state.suppresses_warnings &&
                      code.form != VALUE_CHOICE;
    return (CallbackEffect){is_certain && (varies || !unevenness->count), varies, state_depth(&state)};
}

static void check_quotation_argument(Checker *checker, StackState *state, const Word *word, Text parameter,
                                     Value code) {
    Declared declared = stack_comment_read_nested(parameter, word->file->syntax->dialect);
    if (declared.kind != DECLARED_FIXED) return;
    CallbackEffect found = measure_callback(checker, code);
    int32_t need = (int32_t)declared.leaves - (int32_t)declared.takes;
    if (!found.is_known || (!found.varies && found.net_change == need)) return;
    Diagnostics *all = checker->diagnostics;
    Body written = code_written_at(checker->file->syntax, code.kind.token);
    Diagnostic *warning = diag_add(all, DIAG_CALLBACK_MISMATCH, span_of_code(checker->file->syntax, written),
                                   "this quotation %s, but `%s` asks for `%s`",
                                   describe_callback(&all->arena, found.varies, found.net_change),
                                   diag_quote(all, word->name), diag_quote(all, parameter));
    diag_relate(all, warning, syntax_effect_span(word->file->syntax, word->definition),
                "that is declared here");
    relate_to_file(warning, checker->file, word->file);
    Finding *finding = findings_add(checker->findings, checker->file, all, warning, written,
                                    found.varies ? 0 : found.net_change - need);
    if (finding) finding->is_of_call = found.varies;
    state->suppresses_warnings = true;
}

void check_quotation_arguments(Checker *checker, StackState *state, const Word *word) {
    uint32_t takes = word->definition->declared.takes;
    if (!word->asks_for_quotations || !checker->at.own || !checker_may_warn(checker, state)) return;
    TextList parameters = {0};
    syntax_declared_values(word->file->syntax, word->definition, &parameters);
    for (uint32_t depth = 0; depth < takes && depth < state->count && parameters.count; depth++) {
        Value code = state_peek(state, depth);
        if (value_is_code(code))
            check_quotation_argument(checker, state, word, parameters.items[takes - 1 - depth], code);
    }
    vec_free(&parameters);
}
