// The combinators: branches are joined, and loops are run until a round changes nothing.
#include "compiler/checker/checker.h"

enum {
    MAX_PASSES = 16, // to a loop's fixed point; a value can only widen a few times
    MAX_UNROLLED =
        256, // rounds of an uneven loop that are run one by one, if constants decide how many there are
};

typedef enum { TRUTH_FALSE, TRUTH_TRUE, TRUTH_UNKNOWN } Truth;

typedef struct {
    Value test, body;
    bool has_test, copies_top; // without a test, it runs `rounds` times
    Value rounds;
} CheckedLoop;

static Truth pop_flag(Checker *checker, StackState *state) {
    Value flag = state_pop(state);
    observe_use(checker, flag, "flag");
    if (flag.kind == VALUE_QUOTATION) warn_quotation_as_flag(checker, state, flag);
    if (flag.kind == VALUE_NUMBER) return flag.number ? TRUTH_TRUE : TRUTH_FALSE;
    return value_is_code(flag) ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

static Value pop_code(Checker *checker, StackState *state) {
    Value code = state_pop(state);
    if (code.kind == VALUE_NUMBER || code.kind == VALUE_FLAG) warn_not_a_quotation(checker, state, code);
    return code;
}

static int32_t bounded(int64_t offset) {
    return offset > UNBOUNDED ? UNBOUNDED : offset < -UNBOUNDED ? -UNBOUNDED : (int32_t)offset;
}

static void join_arm(Checker *checker, StackState *into, const StackState *arm, const StackState *start) {
    if (!into->is_unreachable && !arm->is_unreachable && into->kind == EFFECT_KNOWN &&
        arm->kind == EFFECT_KNOWN) {
        int32_t offset = state_depth(arm) - state_depth(into);
        int32_t low = bounded((int64_t)offset + arm->unevenness.low),
                high = bounded((int64_t)offset + arm->unevenness.high);
        Unevenness unevenness =
            arm->unevenness.count > into->unevenness.count ? arm->unevenness : into->unevenness;
        unevenness.low = low < into->unevenness.low ? low : into->unevenness.low;
        unevenness.high = high > into->unevenness.high ? high : into->unevenness.high;
        if (offset && unevenness.count == start->unevenness.count && !unevenness.count++) {
            unevenness.token = checker->warning_token;
            unevenness.net_changes[0] = state_depth(into) - state_depth(start);
            unevenness.net_changes[1] = state_depth(arm) - state_depth(start);
        }
        into->unevenness = unevenness;
    }
    state_join(checker->context, into, arm);
}

// Every way through a branch or loop may have reached below the start, although no one way was sure to run.
static void check_underflow(Checker *checker, StackState *state) {
    if (checker->starts_empty && !checker->open_branches && state->always_taken)
        warn_underflow(checker, state, 0);
}

void run_arms(Checker *checker, StackState *state, const Value *const *options, uint32_t count) {
    StackState start, arm;
    state_note_unseen_uses(state);
    state_copy(&start, state);
    checker->open_branches++;
    if (options[0]) call_value(checker, state, *options[0]);
    for (uint32_t i = 1; i < count; i++) {
        if (options[i]) {
            state_copy(&arm, &start);
            call_value(checker, &arm, *options[i]);
        }
        join_arm(checker, state, options[i] ? &arm : &start, &start);
    }
    checker->open_branches--;
    check_underflow(checker, state);
}

// Either arm may be NULL.
static void run_conditional(Checker *checker, StackState *state, const Value *yes, const Value *no) {
    Truth truth = pop_flag(checker, state);
    if (truth == TRUTH_UNKNOWN) {
        run_arms(checker, state, yes ? (const Value *[]){yes, no} : (const Value *[]){no, yes}, 2);
        return;
    }
    const Value *taken = truth == TRUTH_TRUE ? yes : no, *skipped = truth == TRUTH_TRUE ? no : yes;
    if (skipped) skip_value(checker, *skipped);
    if (taken) call_value(checker, state, *taken);
}

// Whether the body runs once more. A counted loop has run `round` rounds, or an unknown number for NO_INDEX.
static Truth run_test(Checker *checker, StackState *state, const CheckedLoop *loop, uint32_t round) {
    if (!loop->has_test) {
        if (loop->rounds.kind != VALUE_NUMBER || round == NO_INDEX) return TRUTH_UNKNOWN;
        return loop->rounds.number > (int32_t)round ? TRUTH_TRUE : TRUTH_FALSE;
    }
    if (loop->copies_top) {
        reach_values(checker, state, 1, 1);
        state->values[state->count - 1].has_unseen_uses |=
            state->values[state->count - 1].kind == VALUE_QUOTATION;
        state_push(state, state->values[state->count - 1]);
    }
    call_value(checker, state, loop->test);
    if (state->is_unreachable) return TRUTH_FALSE;
    reach_values(checker, state, 1, 1);
    return pop_flag(checker, state);
}

// Records on `head`, the state at the top of the loop, that `round` ends at another depth than it began.
static bool note_uneven_round(Checker *checker, StackState *head, const StackState *round,
                              const Unevenness *before_loop) {
    if (head->kind != EFFECT_KNOWN || round->kind != EFFECT_KNOWN || round->is_unreachable) return false;
    int32_t net = state_depth(round) - state_depth(head);
    bool is_uneven_inside = round->unevenness.count > head->unevenness.count;
    if (!net && !is_uneven_inside) return false;
    Unevenness old = head->unevenness, unevenness = old;
    if (old.count == before_loop->count) {
        if (is_uneven_inside)
            unevenness = round->unevenness;
        else if (!unevenness.count++)
            unevenness = (Unevenness){
                .count = 1, .token = checker->warning_token, .net_changes = {net}, .is_loop = true};
    }
    // What one round may gain or lose, any number of rounds may.
    bool may_lose = net < 0 || (is_uneven_inside &&
                                (old.low == -UNBOUNDED || (int64_t)net + round->unevenness.low < old.low));
    bool may_gain = net > 0 || (is_uneven_inside &&
                                (old.high == UNBOUNDED || (int64_t)net + round->unevenness.high > old.high));
    unevenness.low = may_lose ? -UNBOUNDED : old.low;
    unevenness.high = may_gain ? UNBOUNDED : old.high;
    head->unevenness = unevenness;
    return unevenness.count != old.count || unevenness.low != old.low || unevenness.high != old.high;
}

// Finds a state that stands for the top of every round, and leaves `state` at the loop's exit.
// Returns how the first test came out.
static Truth run_any_rounds(Checker *checker, StackState *state, const CheckedLoop *loop) {
    StackState head, round;
    state_copy(&head, state);
    Unevenness before_loop = state->unevenness;
    uint32_t open_branches = checker->open_branches, always_taken = 0;
    Truth first = TRUTH_UNKNOWN, truth = TRUTH_UNKNOWN;
    for (uint32_t pass = 0;; pass++) {
        if (pass == MAX_PASSES) state_lose_count(&head, EFFECT_TOO_COMPLEX);
        state_copy(&round, &head);
        truth = run_test(checker, &round, loop, pass ? NO_INDEX : 0);
        state_copy(state, &round);
        if (!pass) first = truth, always_taken = round.always_taken;
        if (truth == TRUTH_FALSE) break;
        if (truth == TRUTH_UNKNOWN)
            checker->open_branches = open_branches + 1, state_note_unseen_uses(&round);
        call_value(checker, &round, loop->body);
        if (!pass && truth == TRUTH_TRUE) always_taken = round.always_taken;
        bool test_leaks = loop->copies_top && state_depth(state) == state_depth(&head) + 1 &&
                          state_depth(&round) == state_depth(state);
        if (!pass && test_leaks && state_is_exact(&round)) hint_loop_test_dup(checker, loop->test);

        checker->open_branches = open_branches + 1;
        state_note_unseen_uses(&head);
        bool changed = note_uneven_round(checker, &head, &round, &before_loop);
        changed |= state_join(checker->context, &head, &round);
        state->suppresses_warnings |= head.suppresses_warnings;
        if (round.is_unreachable && truth == TRUTH_TRUE) state->is_unreachable = true;
        if (!changed || pass == MAX_PASSES) break;
    }
    // The last pass changed no value, but may have reached deeper in the body than the test did.
    if (state->kind == EFFECT_KNOWN && head.taken > state->taken)
        state_reach(state, state->count + state->untracked + head.taken - state->taken);
    if (loop->has_test && truth == TRUTH_TRUE && !state->is_unreachable)
        state->is_unreachable = checker->may_halt_or_loop = true;
    if (first == TRUTH_FALSE) skip_value(checker, loop->body);
    if (always_taken > state->always_taken) state->always_taken = always_taken;
    checker->open_branches = open_branches;
    return first;
}

// Runs the loop round by round, as long as constants decide each test. Returns whether it got to the end.
static bool unroll(Checker *checker, StackState *state, const CheckedLoop *loop) {
    for (uint32_t round = 0; round <= MAX_UNROLLED && checker->steps_left > 0; round++) {
        Truth truth = run_test(checker, state, loop, round);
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
    if (once.is_unreachable || !state_is_exact(&once) || takes > MAX_DEPTH || leaves > MAX_DEPTH)
        return false;
    Effect effect = {.suppresses_warnings = once.suppresses_warnings,
                     .takes = (uint32_t)takes,
                     .leaves = (uint32_t)leaves,
                     .always_takes = (uint32_t)(takes - once.taken + once.always_taken)};
    apply_effect(checker, state, &effect, NULL);
    return true;
}

static void run_loop(Checker *checker, StackState *state, const CheckedLoop *loop) {
    StackState exact;
    state_copy(&exact, state);
    Truth first = run_any_rounds(checker, state, loop);
    bool lost_detail = state->kind != exact.kind || state->unevenness.count != exact.unevenness.count;
    if (first == TRUTH_TRUE && lost_detail && !state->is_unreachable) {
        bool is_long = !loop->has_test && loop->rounds.number > MAX_UNROLLED;
        if (is_long ? multiply_rounds(checker, &exact, loop) : unroll(checker, &exact, loop))
            state_copy(state, &exact);
    }
    check_underflow(checker, state);
}

static void run_times(Checker *checker, StackState *state) {
    CheckedLoop loop = {.rounds = state_pop(state)};
    observe_use(checker, loop.rounds, "n");
    loop.body = pop_code(checker, state);
    run_loop(checker, state, &loop);
}

static void run_while(Checker *checker, StackState *state, bool copies_top) {
    CheckedLoop loop = {.has_test = true, .copies_top = copies_top, .body = pop_code(checker, state)};
    loop.test = pop_code(checker, state);
    observe_use(checker, loop.test, "test");
    observe_use(checker, loop.body, "body");
    run_loop(checker, state, &loop);
}

// `keep` in both dialects, and the current dialect's DIP.
static void run_around_value(Checker *checker, StackState *state, BuiltinOp op) {
    Value code = pop_code(checker, state);
    state->values[state->count - 1].has_unseen_uses |=
        state->values[state->count - 1].kind == VALUE_QUOTATION;
    Value kept = op == BUILTIN_DIP ? state_pop(state) : state->values[state->count - 1];
    if (op == BUILTIN_KEEP_BELOW) state_push(state, kept);
    call_value(checker, state, code);
    if (op != BUILTIN_KEEP_BELOW) state_push(state, kept);
}

void run_combinator(Checker *checker, StackState *state, const Builtin *builtin) {
    Value arms[2];
    switch (builtin->op) {
    case BUILTIN_IF:
    case BUILTIN_UNLESS:
        arms[0] = pop_code(checker, state);
        run_conditional(checker, state, builtin->op == BUILTIN_IF ? arms : NULL,
                        builtin->op == BUILTIN_IF ? NULL : arms);
        break;
    case BUILTIN_IF_ELSE:
        arms[1] = pop_code(checker, state);
        arms[0] = pop_code(checker, state);
        run_conditional(checker, state, &arms[0], &arms[1]);
        break;
    case BUILTIN_TIMES: run_times(checker, state); break;
    case BUILTIN_WHILE:
    case BUILTIN_WHILE_COPY: run_while(checker, state, builtin->op == BUILTIN_WHILE_COPY); break;
    case BUILTIN_KEEP_BELOW:
    case BUILTIN_KEEP:
    case BUILTIN_DIP: run_around_value(checker, state, builtin->op); break;
    default:
        arms[0] = checker->at.file->syntax->rules->calls_plain_addresses ? state_pop(state)
                                                                         : pop_code(checker, state);
        call_value(checker, state, arms[0]);
        break;
    }
}
