// Holds the depth of the stack against what is needed: by a stack comment, by an endless loop, or at the end
// of the program. Only there do uneven places become warnings.
#include "compiler/checker/checker.h"
#include "compiler/checker/pairing.h"
#include "compiler/checker/wording.h"

// What needs a fixed depth.
typedef struct {
    Span span;
    const char *reason;
    bool is_comment;
} FixedDepth;

typedef struct {
    bool has_reported;
    bool has_excused; // some places, so that the real depth may be any that they allow
} Verdict;

static Finding *report_place(Checker *checker, const UnevenPlace *place, FixedDepth need) {
    Diagnostics *all = checker->diagnostics;
    Diagnostic *warning = report_uneven_place(all, checker->file, place);
    if (need.is_comment)
        diag_help(all, warning, "if that is meant, say so in the stack comment, as in `( … -- ..results )`");
    if (need.reason && need.span.start != warning->span.start)
        diag_relate(all, warning, need.span, "%s", need.reason);
    Finding *finding =
        findings_add(checker->findings, checker->file, all, warning, place->region, place_surplus(place));
    if (finding) finding->is_of_call = place_is_call(checker->file, place);
    return finding;
}

static bool is_unbounded(const UnevenPlace *place) {
    return place->cause == UNEVEN_LOOP || place->net_changes[0] == -UNBOUNDED ||
           place->net_changes[1] == UNBOUNDED;
}

// `gap` is the needed depth less the counted one. Only the places from `first` on are judged.
static Verdict judge_places(Checker *checker, const Unevenness *unevenness, uint32_t first, int64_t gap,
                            FixedDepth need) {
    bool fits = range_holds(unevenness->mended, gap),
         has_own = unevenness_has_fault(unevenness, FAULT_UNLESS_UNDONE);
    bool loops_may_undo = (unevenness->may_gain_any && unevenness->may_lose_any) ||
                          (unevenness_has_fault(unevenness, FAULT_IF_ALONE) && (has_own || !fits));
    // Two places may undo each other, as in `dup [ 1 swap ] ? [ drop ] ?`, unless both lean the same way.
    bool branches_may_undo =
        unevenness->count > 1 && gap > unevenness->possible.low && gap < unevenness->possible.high;
    Verdict verdict = {false, false};
    for (uint32_t i = first; i < unevenness->place_count; i++) {
        const UnevenPlace *place = unevenness->places[i];
        bool may_be_undone = loops_may_undo || (branches_may_undo && !is_unbounded(place));
        may_be_undone |= pairing_is_nested_in_same_test(unevenness, i);
        if (place->fault == FAULT_NEVER || (may_be_undone && !pairing_is_lone(unevenness, i))) {
            verdict.has_excused = true;
            if (place->fault == FAULT_UNLESS_UNDONE)
                findings_add_excused(checker->findings, checker->file, place->region, place_surplus(place),
                                     place_is_call(checker->file, place));
        } else {
            report_place(checker, place, need);
            verdict.has_reported = true;
        }
    }
    return verdict;
}

static bool can_judge(const Checker *checker, const StackState *state) {
    return !state->is_unreachable && state->kind == EFFECT_KNOWN && checker_may_warn(checker, state);
}

// ---- Stack comments

// `depth` is the one that the body is taken to end with.
static void report_mismatch(Checker *checker, const StackState *state, const Word *word, int32_t depth) {
    Diagnostics *all = checker->diagnostics;
    Declared declared = word->definition->declared;
    const Syntax *syntax = checker->file->syntax;
    Span span = syntax_effect_span(syntax, word->definition);
    const char *name = diag_quote(all, word->name);
    int32_t takes = state_is_exact(state) ? (int32_t)state->taken : -depth;
    bool reaches_deeper = takes > (int32_t)declared.takes;
    int32_t leaves = depth + (reaches_deeper ? takes : (int32_t)declared.takes);
    Diagnostic *warning =
        reaches_deeper
            ? diag_add(all, DIAG_EFFECT_MISMATCH, span,
                       "`%s` takes %d value%s and leaves %d, but its comment says `%s`", name, takes,
                       plural(takes), leaves, diag_quote(all, text_slice(syntax->text, span)))
            : diag_add(all, DIAG_EFFECT_MISMATCH, span, "`%s` leaves %d value%s, but its comment promises %u",
                       name, leaves, plural(leaves), declared.leaves);
    if (reaches_deeper && state_is_exact(state))
        diag_relate(all, warning, syntax_token_span(syntax, checker->deepest_token),
                    "this reaches below the declared inputs");
    if (!state_is_exact(state))
        diag_help(all, warning, "that is the nearest that any way through its branches comes");
    else if (diag_has_room(all, SEVERITY_WARNING) && state_is_general(state))
        diag_help(all, warning, "the body's effect is `%s`",
                  checker->effect_writer->of_body(checker->context.arena, word));
    findings_add(checker->findings, checker->file, all, warning, word->definition->body,
                 depth - ((int32_t)declared.leaves - (int32_t)declared.takes));
}

// As in a search, whose loop pushes what it has found and sets the local that ends it.
static bool may_leave_result_in_last_round(const Unevenness *unevenness, int64_t gap, Declared declared) {
    if (unevenness->count != 1 || !unevenness->may_gain_any || gap <= 0 || gap > declared.leaves)
        return false;
    const UnevenPlace *place = unevenness->places[0];
    return place->cause == UNEVEN_BRANCH && place->set_names &&
           gap == abs(place->net_changes[0] - place->net_changes[1]);
}

static bool judge_fixed_effect(Checker *checker, const StackState *state, const Word *word) {
    Declared declared = word->definition->declared;
    const Unevenness *unevenness = &state->unevenness;
    int64_t gap = (int64_t)declared.leaves - declared.takes - state_depth(state);
    if (!unevenness->count) {
        bool fits = !gap && state->taken <= declared.takes;
        if (!fits) report_mismatch(checker, state, word, state_depth(state));
        return !fits;
    }
    if (may_leave_result_in_last_round(unevenness, gap, declared)) return false;
    FixedDepth need = {syntax_effect_span(word->file->syntax, word->definition),
                       arena_printf(checker->context.arena, "`%s` promises one fixed effect",
                                    diag_quote(checker->diagnostics, word->name)),
                       true};
    Verdict verdict = judge_places(checker, unevenness, 0, gap, need);
    DepthRange range = range_around(unevenness->possible, unevenness->mended);
    // The comment may list what a loop leaves or takes.
    bool loop_may_close_gap = gap > range.high
                                  ? unevenness->may_gain_any && (declared.leaves > 1 || verdict.has_excused)
                                  : unevenness->may_lose_any && (declared.takes > 1 || verdict.has_excused);
    if (range_holds(range, gap) || loop_may_close_gap) return verdict.has_reported;
    report_mismatch(checker, state, word, state_depth(state) + (gap > range.high ? range.high : range.low));
    return true;
}

// Whatever the callback does, the values that come after it are left, and uneven places stay uneven.
static bool judge_after_callback(Checker *checker, const StackState *state, const Word *word) {
    Declared declared = word->definition->declared;
    StackState resumed;
    state_copy(&resumed, state);
    state_resume_count(&resumed,
                       (int32_t)declared.leaves - (int32_t)declared.takes - state->unevenness.mended.low);
    if (!can_judge(checker, &resumed)) return false;
    if (state->unevenness.count) return judge_fixed_effect(checker, &resumed, word);
    if (state->count <= declared.leaves) return false;
    Diagnostics *all = checker->diagnostics;
    Diagnostic *warning =
        diag_add(all, DIAG_EFFECT_MISMATCH, syntax_effect_span(word->file->syntax, word->definition),
                 "`%s` leaves %u value%s after the code that it calls, but its comment promises %u",
                 diag_quote(all, word->name), state->count, plural(state->count), declared.leaves);
    findings_add(checker->findings, checker->file, all, warning, word->definition->body,
                 (int32_t)(state->count - declared.leaves));
    return true;
}

// A word that never returns leaves nothing, but it can still take too much.
static bool judge_endless_word(Checker *checker, const StackState *state, const Word *word) {
    uint32_t declared_takes = word->definition->declared.takes;
    if (!checker_may_warn(checker, state) || state->always_taken <= declared_takes) return false;
    Diagnostics *all = checker->diagnostics;
    const Syntax *syntax = word->file->syntax;
    Span span = syntax_effect_span(syntax, word->definition);
    Diagnostic *warning =
        diag_add(all, DIAG_EFFECT_MISMATCH, span, "`%s` takes %u value%s, but its comment says `%s`",
                 diag_quote(all, word->name), state->always_taken, plural(state->always_taken),
                 diag_quote(all, text_slice(syntax->text, span)));
    diag_relate(all, warning, syntax_token_span(syntax, checker->deepest_token),
                "this reaches below the declared inputs");
    findings_add(checker->findings, checker->file, all, warning, word->definition->body,
                 (int32_t)declared_takes - (int32_t)state->always_taken);
    return true;
}

static bool is_an_outcome(DeclaredOutcomes outcomes, int64_t leaves) {
    return leaves == outcomes.leaves[0] || leaves == outcomes.leaves[1];
}

static bool judge_outcomes(Checker *checker, const StackState *state, const Word *word,
                           DeclaredOutcomes outcomes) {
    const Unevenness *unevenness = &state->unevenness;
    if (unevenness->count > 1 || unevenness->may_gain_any || unevenness->may_lose_any) return false;
    int32_t least = state_depth(state) + (int32_t)outcomes.takes + unevenness->possible.low,
            most = least + unevenness->possible.high - unevenness->possible.low;
    if (is_an_outcome(outcomes, least) && is_an_outcome(outcomes, most)) return false;
    int32_t wrong = is_an_outcome(outcomes, least) ? most : least;
    Diagnostics *all = checker->diagnostics;
    Diagnostic *warning =
        diag_add(all, DIAG_EFFECT_MISMATCH, syntax_effect_span(word->file->syntax, word->definition),
                 "`%s` can %s %d value%s%s, but its comment promises %u or %u", diag_quote(all, word->name),
                 wrong < 0 ? "take" : "leave", abs(wrong), plural(abs(wrong)), wrong < 0 ? " too many" : "",
                 outcomes.leaves[0], outcomes.leaves[1]);
    findings_add(checker->findings, checker->file, all, warning, word->definition->body, 0);
    return true;
}

bool judge_against_comment(Checker *checker, const StackState *state, const Word *word) {
    DeclaredKind kind = word->definition->declared.kind;
    DeclaredOutcomes outcomes;
    if (kind == DECLARED_FIXED && state->open_call && !state->is_unreachable)
        return judge_after_callback(checker, state, word);
    if (kind == DECLARED_FIXED && state->loops_forever) return judge_endless_word(checker, state, word);
    if (!can_judge(checker, state) || kind == DECLARED_NOTHING) return false;
    if (kind == DECLARED_FIXED) return judge_fixed_effect(checker, state, word);
    return stack_comment_read_outcomes(syntax_effect_text(word->file->syntax, word->definition), &outcomes) &&
           judge_outcomes(checker, state, word, outcomes);
}

// ---- Where no comment says what is meant

bool judge_leaking_loops(Checker *checker, StackState *state, const Word *word) {
    Unevenness *unevenness = &state->unevenness, rest = *unevenness;
    if (!can_judge(checker, state) || !unevenness->may_gain_any || unevenness->may_lose_any) return false;
    for (uint32_t i = 0; i < unevenness->place_count; i++)
        if (is_unbounded(unevenness->places[i]) && !unevenness->places[i]->strands_values) return false;
    rest.count = rest.place_count = 0;
    for (uint32_t i = 0; i < unevenness->place_count; i++) {
        const UnevenPlace *place = unevenness->places[i];
        if (!place->strands_values) {
            unevenness_add_place(checker->context.arena, &rest, place);
            continue;
        }
        Diagnostics *all = checker->diagnostics;
        Diagnostic *warning = report_uneven_place(all, checker->file, place);
        diag_help(all, warning,
                  "nothing uses those values, so they pile up; if they are results, say so in a stack "
                  "comment, as in `( -- ..results )`");
        Finding *finding =
            findings_add(checker->findings, checker->file, all, warning, place->region, place_surplus(place));
        if (finding) finding->leaker = word;
    }
    if (rest.place_count == unevenness->place_count) return false;
    // Callers go on as if the loop were mended, at the likeliest depth.
    rest.may_gain_any = false;
    if (!rest.count) {
        int32_t depth = state_depth(state), nearest = range_holds(rest.mended, -depth) ? -depth : 0;
        state_set_depth(state, depth + nearest);
        rest = (Unevenness){0};
    }
    *unevenness = rest;
    return true;
}

bool judge_endless_loop(Checker *checker, const StackState *round, uint32_t first_place) {
    if (!can_judge(checker, round)) return !round->unevenness.count;
    FixedDepth need = {checker_warning_span(checker),
                       "this loop has no end, so each round must leave the depth as it is", false};
    uint32_t reports = checker->diagnostics->list.count;
    Verdict verdict = judge_places(checker, &round->unevenness, first_place, 0, need);
    for (; reports < checker->diagnostics->list.count; reports++)
        diag_help(checker->diagnostics, &checker->diagnostics->list.items[reports],
                  "the loop runs for ever, so in the end the stack %s",
                  round->unevenness.may_gain_any ? "overflows" : "runs out");
    return !verdict.has_excused;
}

void judge_point_of_no_return(Checker *checker, const StackState *state, uint32_t reach) {
    if (!can_judge(checker, state) || !state_is_general(state) || !checker->at.own ||
        checker->open_branches || checker->depth > 1)
        return;
    int32_t leftovers = (int32_t)(state->count + state->untracked) - (int32_t)reach;
    if (state->unevenness.count)
        judge_places(checker, &state->unevenness, 0, -leftovers,
                     (FixedDepth){checker_warning_span(checker),
                                  "this never returns, so no caller can use the difference", false});
    else if (leftovers > 0)
        checker->leftovers = leftovers, checker->leftovers_token = checker->warning_token;
}

void judge_end_of_program(Checker *checker, const StackState *state) {
    const Unevenness *unevenness = &state->unevenness;
    if (!checker->starts_empty || !checker_may_warn(checker, state) || !state_is_general(state) ||
        state->is_as_meant || !state->taken || unevenness->count != 1 || !unevenness->may_lose_any ||
        unevenness->may_gain_any || unevenness->places[0]->fault != FAULT_UNLESS_UNDONE)
        return;
    Finding *finding = report_place(checker, unevenness->places[0], (FixedDepth){0});
    if (finding)
        diag_help(finding->all, &finding->all->list.items[finding->report],
                  "the stack holds nothing for it to take");
}
