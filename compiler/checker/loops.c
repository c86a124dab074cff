// Loops are run until a round changes nothing. One that is uneven is then run round by round, if constants
// decide how many there are.
#include "compiler/checker/control.h"
#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/varying.h"

enum {
    MAX_PASSES = 16, // to a loop's fixed point; a value can only widen a few times
    MAX_UNROLLED = 256,
};

typedef struct {
    Value test, body;
    bool has_test, copies_top; // without a test, it runs `rounds` times
    Value rounds;
} CheckedLoop;

// Whether the body runs once more. A counted loop has run `round` rounds, or an unknown number for NO_INDEX.
static Truth run_test(Checker *checker, StackState *state, const CheckedLoop *loop, uint32_t round,
                      Value *flag) {
    if (!loop->has_test) {
        if (loop->rounds.form != VALUE_NUMBER || round == NO_INDEX) return TRUTH_UNKNOWN;
        return loop->rounds.number > (int32_t)round ? TRUTH_TRUE : TRUTH_FALSE;
    }
    if (loop->copies_top) {
        reach_values(checker, state, 1, 1);
        state->values[state->count - 1].has_unseen_uses |=
            state->values[state->count - 1].form == VALUE_QUOTATION;
        state->values[state->count - 1].is_shuffled = true;
        state_push(state, state->values[state->count - 1]);
    }
    call_value(checker, state, loop->test);
    if (state->is_unreachable) return TRUTH_FALSE;
    reach_values(checker, state, 1, 1);
    *flag = state_pop(state);
    return test_flag(checker, state, *flag);
}

// The last token of code in a quotation, if there is just that one when `only` is set. Else NO_INDEX.
static uint32_t last_token_of(Value code, bool only) {
    if (code.form != VALUE_QUOTATION) return NO_INDEX;
    const Syntax *syntax = ((const Analysis *)code.owner)->syntax;
    Body body = syntax->quotations.items[code.index].body;
    uint32_t last = NO_INDEX;
    for (uint32_t i = syntax_first_code(syntax, body); i < body.end; i = syntax_next_code(syntax, body, i)) {
        if (only && last != NO_INDEX) return NO_INDEX;
        last = i;
    }
    return last;
}

// As in `[ 1 ] [ … ] |:`.
static bool is_plainly_endless(const CheckedLoop *loop, Truth truth) {
    if (!loop->has_test || truth != TRUTH_TRUE || loop->copies_top) return false;
    return last_token_of(loop->test, true) != NO_INDEX;
}

// As in `[ random ] 10 #:`, where what a round leaves is its result.
static bool ends_by_leaving_a_value(Value body) {
    uint32_t last = last_token_of(body, false);
    if (last == NO_INDEX) return body.form != VALUE_QUOTATION;
    const Builtin *builtin = analysis_builtin_at(body.owner, last);
    const Word *word = analysis_word_at(body.owner, last);
    if (builtin) return builtin->leaves || builtin->group == GROUP_COMBINATOR;
    if (word) return word->effect.kind != EFFECT_KNOWN || word->effect.leaves;
    TokenRole role = syntax_token(((const Analysis *)body.owner)->syntax, last).role;
    return role != ROLE_LOCAL_WRITE && role != ROLE_UNGIRD && role != ROLE_FRAME;
}

// Whether the round pushes a value, goes on to other things, and never looks at it again.
static bool strands_a_value(const CheckedLoop *loop, const StackState *round, int32_t net) {
    if (net <= 0 || (uint32_t)net > round->count || ends_by_leaving_a_value(loop->body)) return false;
    for (uint32_t depth = 0; depth < (uint32_t)net; depth++)
        if (state_peek(round, depth).is_shuffled) return false;
    return true;
}

// Turns the ranges of `round` into those of one whole round, with a place if no way through it is even.
static void note_uneven_round(Checker *checker, const CheckedLoop *loop, StackState *round, int32_t net,
                              unsigned test_ancestry) {
    Unevenness *unevenness = &round->unevenness;
    unevenness->possible = range_plus(unevenness->possible, (DepthRange){net, net});
    unevenness->mended = range_plus(unevenness->mended, (DepthRange){net, net});
    // What one round may gain or lose, any number of rounds may.
    unevenness->may_gain_any |= unevenness->possible.high > 0;
    unevenness->may_lose_any |= unevenness->possible.low < 0;
    if (range_holds(unevenness->mended, 0)) {
        // In `poll [ DUP ] [ … poll ] |:`, each round takes what the one before it has left.
        if (state_peek(round, 0).form == VALUE_OUTCOME)
            unevenness->may_gain_any = unevenness->may_lose_any = true;
        return;
    }
    UnevenPlace *place = new_uneven_place(checker, UNEVEN_LOOP, loop->has_test ? &loop->test : &loop->body);
    place->net_changes[0] = unevenness->mended.low > 0 ? unevenness->mended.low : unevenness->mended.high;
    place->may_leave = place->net_changes[0] > 0;
    place->may_take = place->net_changes[0] < 0;
    place->test_ancestry = test_ancestry;
    place->strands_values = checker->at.own && strands_a_value(loop, round, net);
    unevenness_add_place(checker->context.arena, unevenness, place);
}

// What the passes over a loop have shown so far.
typedef struct {
    StackState head;   // stands for the top of every round
    StackState round;  // after the body, in the last pass
    Truth first, last; // how the test came out
    uint32_t always_taken;
    unsigned test_ancestry;
    int32_t left_by_test; // and not taken by the body, in a loop that leaks
} LoopPasses;

// A callback has to keep a loop even, unless the loop may be there to gather what that leaves.
static void resume_in_loop(Checker *checker, const CheckedLoop *loop, LoopPasses *passes,
                           const StackState *exit) {
    StackState *round = &passes->round;
    if (!round->open_call || exit->kind != EFFECT_KNOWN || round->is_unreachable) return;
    if (!is_plainly_endless(loop, passes->last) &&
        (passes->first == TRUTH_TRUE || !checker->has_fixed_comment))
        return;
    DepthRange mended = round->unevenness.mended;
    if (mended.low == mended.high) note_needed_depth(checker, round, state_depth(&passes->head) - mended.low);
    state_resume_count(round, state_depth(&passes->head) - mended.low);
}

// Whether the loop is uneven by design: a round may both gain and lose, as when the stack is a list of work
// to do, or its test leaves a flag that tells how much else it has left.
static bool steers_by_the_stack(const StackState *head, const StackState *exit, const StackState *round,
                                Value flag) {
    DepthRange test = exit->unevenness.possible;
    int32_t net = state_depth(round) - state_depth(head);
    DepthRange change = range_plus(round->unevenness.possible, (DepthRange){net, net});
    if (test.low != test.high && flag.ancestry & FROM_BEFORE_UNEVEN_PLACE && range_holds(change, 0))
        return true;
    return change.low < 0 && change.high > 0 && round->unevenness.count == head->unevenness.count + 1;
}

// As in a search, one arm of which pushes what it has found and sets the local that ends the loop. A stack
// comment would tell whether that is meant.
static bool may_leave_a_result(Checker *checker, const CheckedLoop *loop, const StackState *head,
                               const StackState *round) {
    const Unevenness *unevenness = &round->unevenness;
    if (checker->has_fixed_comment || !loop->has_test || unevenness->count != head->unevenness.count + 1)
        return false;
    const UnevenPlace *place = unevenness->places[unevenness->place_count - 1];
    return place->cause == UNEVEN_BRANCH &&
           unevenness->possible.high + state_depth(round) > state_depth(head) &&
           place->set_names & new_uneven_place(checker, UNEVEN_LOOP, &loop->test)->tested_names;
}

// Runs the test and the body once from `head`, and leaves `exit` where the loop would end. Returns whether
// another pass may show more.
static bool run_pass(Checker *checker, const CheckedLoop *loop, LoopPasses *passes, StackState *exit,
                     uint32_t pass) {
    StackState *head = &passes->head, *round = &passes->round;
    uint32_t open_branches = checker->open_branches - (pass > 0);
    Value flag = {0};
    state_copy(round, head);
    Truth truth = passes->last = run_test(checker, round, loop, pass ? NO_INDEX : 0, &flag);
    state_copy(exit, round);
    varying_split(checker->context.arena, flag, exit, round);
    if (!pass) passes->first = truth, passes->always_taken = round->always_taken;
    if (truth == TRUTH_FALSE) return false;
    if (truth == TRUTH_UNKNOWN) checker->open_branches = open_branches + 1, state_note_unseen_uses(round);
    call_value(checker, round, loop->body);
    if (!pass && truth == TRUTH_TRUE) passes->always_taken = round->always_taken;
    resume_in_loop(checker, loop, passes, exit);
    checker->open_branches = open_branches + 1;

    uint32_t places = head->unevenness.place_count;
    if (!pass && head->kind == EFFECT_KNOWN && round->kind == EFFECT_KNOWN && !round->is_unreachable &&
        (steers_by_the_stack(head, exit, round, flag) || may_leave_a_result(checker, loop, head, round)))
        state_lose_count(round, EFFECT_VARIES);
    if (head->kind == EFFECT_KNOWN && round->kind == EFFECT_KNOWN && !round->is_unreachable) {
        int32_t net = state_depth(round) - state_depth(head), by_test = state_depth(exit) - state_depth(head);
        if (!pass && loop->copies_top && by_test == 1 && net == 1 && state_is_exact(round))
            hint_loop_test_dup(checker, loop->test);
        if (!pass && round->loop_stack_depth > head->loop_stack_depth) warn_of_push_in_round(checker, round);
        passes->left_by_test = net <= 0 || by_test <= 0 ? 0 : by_test < net ? by_test : net;
        if (!pass) passes->test_ancestry = flag.ancestry | loop->rounds.ancestry;
        note_uneven_round(checker, loop, round, net, passes->test_ancestry);
        unevenness_add_places(checker->context.arena, &head->unevenness, &round->unevenness);
    }
    state_note_unseen_uses(head);
    bool changed = state_join(checker->context, head, round);
    exit->suppresses_warnings |= head->suppresses_warnings;
    if (round->is_unreachable && truth == TRUTH_TRUE) exit->is_unreachable = true;
    return changed || head->unevenness.place_count != places ||
           checker->first_changed_loop < checker->open_loops;
}

// The exit stands for the end of any round, and so takes over what the last pass found in the body.
static void carry_round_to_exit(Checker *checker, const LoopPasses *passes, StackState *exit) {
    const StackState *head = &passes->head, *round = &passes->round;
    exit->reaches_unknown_depth |= head->reaches_unknown_depth;
    exit->is_as_meant |= head->is_as_meant;
    exit->calls_an_argument |= head->calls_an_argument;
    // An uneven round is not recorded once the count is lost, and so makes the exit less certain.
    if (exit->open_call && exit->open_call != head->open_call) state_join(checker->context, exit, head);
    if (exit->kind != EFFECT_KNOWN) return;
    if (head->taken > exit->taken)
        state_reach(exit, exit->count + exit->untracked + head->taken - exit->taken);
    if (round->kind != EFFECT_KNOWN || round->is_unreachable || passes->last == TRUTH_FALSE) return;
    Unevenness *unevenness = &exit->unevenness;
    unevenness_add_places(checker->context.arena, unevenness, &round->unevenness);
    unevenness->may_gain_any |= round->unevenness.may_gain_any;
    unevenness->may_lose_any |= round->unevenness.may_lose_any;
    unevenness->mended.low -= passes->left_by_test;
    if (unevenness->may_gain_any || unevenness->may_lose_any) state_note_uneven_place(exit);
}

// Finds a state that stands for the top of every round, and leaves `state` at the loop's exit.
// Returns how the first test came out.
static Truth run_any_rounds(Checker *checker, StackState *state, const CheckedLoop *loop) {
    LoopPasses passes;
    passes.left_by_test = 0;
    passes.test_ancestry = 0;
    Unevenness before = state->unevenness;
    uint32_t open_branches = checker->open_branches;
    unevenness_open_scope(&state->unevenness);
    state_note_loop(state);
    state_copy(&passes.head, state);
    checker->open_loops++;
    uint32_t first_changed_loop = checker->first_changed_loop;
    for (uint32_t pass = 0, goes_on = true; goes_on && pass <= MAX_PASSES; pass++) {
        if (pass == MAX_PASSES) state_lose_count(&passes.head, EFFECT_TOO_COMPLEX);
        checker->first_changed_loop = NO_INDEX;
        goes_on = run_pass(checker, loop, &passes, state, pass);
        if (checker->first_changed_loop < first_changed_loop)
            first_changed_loop = checker->first_changed_loop;
    }
    checker->first_changed_loop = first_changed_loop;
    checker->open_loops--;
    checker->open_branches = open_branches;
    carry_round_to_exit(checker, &passes, state);
    unevenness_close_scope(&state->unevenness, &before);
    if (loop->has_test && passes.last == TRUTH_TRUE && !state->is_unreachable) {
        bool has_excused = !judge_endless_loop(checker, &passes.round, before.place_count);
        state->is_unreachable = checker->may_halt_or_loop = true;
        state->loops_forever = !open_branches && state_is_general(state) && !has_excused;
    }
    if (passes.first == TRUTH_FALSE) skip_value(checker, loop->body);
    if (passes.always_taken > state->always_taken) state->always_taken = passes.always_taken;
    return passes.first;
}

// Runs the loop round by round, as long as constants decide each test. Returns whether it got to the end.
static bool unroll(Checker *checker, StackState *state, const CheckedLoop *loop) {
    for (uint32_t round = 0; round <= MAX_UNROLLED && checker->steps_left > 0; round++) {
        Value flag;
        Truth truth = run_test(checker, state, loop, round, &flag);
        if (truth != TRUTH_TRUE) return truth == TRUTH_FALSE;
        call_value(checker, state, loop->body);
    }
    return false;
}

// Too many rounds to unroll still have a known effect, if one round has.
static bool multiply_rounds(Checker *checker, StackState *state, const CheckedLoop *loop) {
    Checker quiet = checker_new(checker->file, checker->definition, (Body){0, 0}, checker->context.arena);
    quiet.steps_left = checker->steps_left;
    quiet.depth = checker->depth;
    quiet.recursive_call = checker->recursive_call;
    StackState once;
    state_init(&once);
    call_value(&quiet, &once, value_is_code(loop->body) ? loop->body : (Value){0});
    checker->steps_left = quiet.steps_left;
    int64_t net = state_depth(&once), rounds = loop->rounds.number;
    int64_t takes = once.taken + (net < 0 ? -net * (rounds - 1) : 0), leaves = takes + net * rounds;
    if (once.is_unreachable || !state_is_exact(&once) || !state_is_general(&once) || takes > MAX_DEPTH ||
        leaves > MAX_DEPTH)
        return false;
    Effect effect = {.suppresses_warnings = once.suppresses_warnings,
                     .takes = (uint32_t)takes,
                     .leaves = (uint32_t)leaves,
                     .always_takes = (uint32_t)(takes - once.taken + once.always_taken)};
    apply_effect(checker, state, &effect, NULL);
    return true;
}

// `state` is the one before the loop.
static void check_what_stays_below(Checker *checker, const StackState *state, const CheckedLoop *loop) {
    if (!checker->diagnostics || (!state->count && !state->unevenness.count)) return;
    // From an empty state, the loop's inputs show how deep it reaches.
    Checker quiet = checker_new(checker->file, checker->definition, (Body){0, 0}, checker->context.arena);
    quiet.steps_left = checker->steps_left;
    quiet.depth = checker->depth;
    StackState alone;
    state_init(&alone);
    run_any_rounds(&quiet, &alone, loop);
    checker->steps_left = quiet.steps_left;
    if (state_is_general(&alone)) judge_point_of_no_return(checker, state, alone.taken);
}

static void run_loop(Checker *checker, StackState *state, const CheckedLoop *loop) {
    StackState exact;
    state_copy(&exact, state);
    Truth first = run_any_rounds(checker, state, loop);
    if (state->loops_forever) {
        check_what_stays_below(checker, &exact, loop);
        if (state->taken > exact.taken && !state->always_taken)
            warn_endless_underflow(checker, &exact, state->taken - exact.taken);
    }
    bool lost_detail = state->kind != exact.kind || state->unevenness.count != exact.unevenness.count;
    if (first == TRUTH_TRUE && lost_detail && !state->is_unreachable) {
        bool is_long = !loop->has_test && loop->rounds.number > MAX_UNROLLED;
        if (is_long ? multiply_rounds(checker, &exact, loop) : unroll(checker, &exact, loop))
            state_copy(state, &exact);
    }
    check_underflow(checker, state);
}

void run_times(Checker *checker, StackState *state) {
    CheckedLoop loop = {.rounds = state_pop(state)};
    observe_use(checker, loop.rounds, "n");
    flow_use(checker, USE_AS_NUMBER, loop.rounds);
    loop.body = pop_code(checker, state);
    run_loop(checker, state, &loop);
}

void run_while(Checker *checker, StackState *state, bool copies_top) {
    CheckedLoop loop = {.has_test = true, .copies_top = copies_top, .body = pop_code(checker, state)};
    loop.test = pop_code(checker, state);
    observe_use(checker, loop.test, "test");
    observe_use(checker, loop.body, "body");
    run_loop(checker, state, &loop);
}
