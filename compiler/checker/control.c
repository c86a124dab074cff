// The combinators, and above all branches: each arm is run from the same state, and the results are joined.
#include "compiler/checker/control.h"

#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/pairing.h"
#include "compiler/checker/varying.h"

Truth test_flag(Checker *checker, StackState *state, Value flag) {
    observe_use(checker, flag, "flag");
    flow_use(checker, USE_AS_FLAG, flag);
    if (flag.form == VALUE_QUOTATION && !flag.may_be_null) warn_quotation_as_flag(checker, state, flag);
    if (flag.kind.tag == KIND_INVERTED_FLAG) warn_inverted_flag(checker, state, flag);
    if (flag.form == VALUE_NUMBER) return flag.number ? TRUTH_TRUE : TRUTH_FALSE;
    return value_is_code(flag) && !flag.may_be_null ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

Value pop_code(Checker *checker, StackState *state) {
    Value code = state_pop(state);
    if (code.form == VALUE_NUMBER || code.form == VALUE_FLAG) warn_not_a_quotation(checker, state, code);
    return code;
}

void check_underflow(Checker *checker, StackState *state) {
    if (checker->starts_empty && !checker->open_branches && state->always_taken)
        warn_underflow(checker, state, 0);
}

UnevenPlace *new_uneven_place(Checker *checker, UnevenCause cause, const Value *first) {
    uint32_t token = checker->warning_token;
    bool is_written_here =
        checker->at.own && first && first->form == VALUE_QUOTATION && first->kind.token < token;
    UnevenPlace *place = ARENA_NEW(checker->context.arena, UnevenPlace, 1);
    *place = (UnevenPlace){.region = {is_written_here ? first->kind.token : token, token + 1},
                           .inner_file = checker->at.file,
                           .inner_token = checker->at.token,
                           .cause = cause,
                           .fault = checker->at.own ? FAULT_UNLESS_UNDONE : FAULT_IF_ALONE,
                           .parts = 1};
    pairing_describe(checker->file, place);
    checker->steps_left -= place->region.end - place->region.start;
    return place;
}

// An arm that has called unknown code is taken to end at the depth of one that has not.
static void resume_from_other_arm(Checker *checker, StackState *lost, const StackState *counted) {
    if (!lost->open_call || counted->kind != EFFECT_KNOWN) return;
    DepthRange mended = counted->unevenness.mended;
    int32_t depth = state_depth(counted) + mended.low - lost->unevenness.mended.low;
    if (mended.low == mended.high && lost->unevenness.mended.low == lost->unevenness.mended.high)
        note_needed_depth(checker, lost, depth);
    state_resume_count(lost, depth);
}

static bool is_even(const StackState *arm) {
    const Unevenness *unevenness = &arm->unevenness;
    return !unevenness->possible.low && !unevenness->possible.high && !unevenness->may_gain_any &&
           !unevenness->may_lose_any;
}

static Truth truth_on_top(const StackState *arm) {
    Value top = state_peek(arm, 0);
    if (!is_even(arm) || top.form != VALUE_NUMBER) return TRUTH_UNKNOWN;
    return top.number ? TRUTH_TRUE : TRUTH_FALSE;
}

// A choice between arms.
typedef struct {
    const Value *const *options; // NULL stands for an empty arm, and comes last
    uint32_t count;
    unsigned test_ancestry;
    bool may_undo_a_place; // one that stands before it in the same arm or round
} Branch;

// Returns the branch's place if the arms cannot agree, else NULL.
static UnevenPlace *join_depths(Checker *checker, StackState *into, const StackState *arm,
                                const StackState *start, Branch branch) {
    int32_t offset = state_depth(arm) - state_depth(into);
    int32_t nets[2] = {state_depth(into) + into->unevenness.mended.low - state_depth(start),
                       state_depth(arm) + arm->unevenness.mended.low - state_depth(start)};
    Truth truths[2] = {truth_on_top(into), truth_on_top(arm)};
    if (unevenness_join(checker->context.arena, &into->unevenness, &arm->unevenness, offset)) return NULL;
    UnevenPlace *place = new_uneven_place(checker, UNEVEN_BRANCH, branch.options[0]);
    memcpy(place->net_changes, nets, sizeof nets);
    // Of two written arms, either may be the odd one.
    bool has_two_arms = branch.options[branch.count - 1] != NULL;
    place->may_leave = has_two_arms || offset < 0;
    place->may_take = has_two_arms || offset > 0;
    place->test_ancestry = branch.test_ancestry;
    unevenness_add_place(checker->context.arena, &into->unevenness, place);
    place->has_outcomes = truths[0] != truths[1] && truths[0] != TRUTH_UNKNOWN && truths[1] != TRUTH_UNKNOWN;
    if (place->has_outcomes) {
        place->offsets[truths[1]] = offset;
        place->scope = into->unevenness.scope - 1u;
        if (!checker->at.own) place->fault = FAULT_NEVER;
    } else if (!has_two_arms) {
        // An arm that is not there cannot be the wrong one, so the count goes on from it.
        into->unevenness.mended = (DepthRange){0, 0};
        into->unevenness.possible = range_plus(into->unevenness.possible, (DepthRange){-offset, -offset});
        state_set_depth(into, state_depth(arm));
    }
    return place;
}

static void join_arm(Checker *checker, StackState *into, StackState *arm, const StackState *start,
                     Branch branch) {
    const UnevenPlace *place = NULL;
    if (!into->is_unreachable && !arm->is_unreachable) {
        // As in `?dup [ CALL ] ?`, the arms may be uneven on purpose.
        if (!branch.may_undo_a_place)
            resume_from_other_arm(checker, into, arm), resume_from_other_arm(checker, arm, into);
        // After a callback the depth is not known, but two arms can still be held against each other. That is
        // unless the callback gave their flag, which may tell how many values it left.
        bool share_open_call = checker->at.own && into->open_call && into->open_call == arm->open_call &&
                               into->open_call == start->open_call &&
                               !(branch.test_ancestry & FROM_BEFORE_UNEVEN_PLACE);
        if (share_open_call || (into->kind == EFFECT_KNOWN && arm->kind == EFFECT_KNOWN))
            place = join_depths(checker, into, arm, start, branch);
    }
    if (!place && !into->is_unreachable && !arm->is_unreachable && state_is_exact(into) &&
        state_is_exact(arm))
        flow_arms(checker, into, arm);
    bool is_0_or_1 =
        place && place->has_outcomes && (int64_t)state_peek(into, 0).number + state_peek(arm, 0).number == 1;
    state_join(checker->context, into, arm);
    if (place) state_note_uneven_place(into);
    if (!place || !place->has_outcomes || !into->count) return;
    Value *top = &into->values[into->count - 1];
    top->form = VALUE_OUTCOME, top->index = is_0_or_1 ? OUTCOME_IS_0_OR_1 : 0, top->owner = place;
}

// The first option runs on `state`, and the others on copies of `others`.
static void run_arms_from(Checker *checker, StackState *state, StackState *others, Branch branch) {
    const Value *const *options = branch.options;
    Unevenness before = others->unevenness;
    branch.may_undo_a_place =
        before.possible.low != before.possible.high && branch.test_ancestry & FROM_BEFORE_UNEVEN_PLACE;
    unevenness_open_scope(&state->unevenness);
    unevenness_open_scope(&others->unevenness);
    checker->open_branches++;
    call_value(checker, state, *options[0]);
    for (uint32_t i = 1; i < branch.count; i++) {
        StackState arm;
        state_copy(&arm, others);
        if (options[i]) call_value(checker, &arm, *options[i]);
        join_arm(checker, state, &arm, others, branch);
    }
    checker->open_branches--;
    unevenness_close_scope(&state->unevenness, &before);
    check_underflow(checker, state);
}

void run_arms(Checker *checker, StackState *state, const Value *const *options, uint32_t count) {
    StackState others;
    state_note_unseen_uses(state);
    state_copy(&others, state);
    run_arms_from(
        checker, state, &others,
        (Branch){.options = options, .count = count, .test_ancestry = FROM_INPUT | FROM_BEFORE_UNEVEN_PLACE});
}

// For `[ a ] [ b ] ?`, which has been reported. Unless `a` looks like a test, the check goes on as for `?:`.
static bool lacks_only_a_colon(Checker *checker, Value first, Value second) {
    if (first.form != VALUE_QUOTATION || !checker->at.own || checker->starts_empty) return false;
    CallbackEffect a = measure_callback(checker, first), b = measure_callback(checker, second);
    return a.is_known && !a.varies && (a.net_change == b.net_change || !a.net_change);
}

// Either arm may be NULL.
static void run_conditional(Checker *checker, StackState *state, const Value *yes, const Value *no) {
    Value flag = state_pop(state);
    bool could_warn = !state->suppresses_warnings;
    Truth truth = test_flag(checker, state, flag);
    Value meant_arm = flag;
    if (could_warn && state->suppresses_warnings && yes && !no && lacks_only_a_colon(checker, flag, *yes)) {
        state->suppresses_warnings = false;
        no = yes, yes = &meant_arm;
        reach_values(checker, state, 1, 1);
        flag = state_pop(state), truth = TRUTH_UNKNOWN;
    }
    if (truth == TRUTH_UNKNOWN) {
        StackState other;
        state_note_unseen_uses(state);
        state_copy(&other, state);
        varying_split(checker->context.arena, flag, yes ? &other : state, yes ? state : &other);
        run_arms_from(checker, state, &other,
                      (Branch){.options = yes ? (const Value *[]){yes, no} : (const Value *[]){no, yes},
                               .count = 2,
                               .test_ancestry = flag.ancestry});
        return;
    }
    const Value *taken = truth == TRUTH_TRUE ? yes : no, *skipped = truth == TRUTH_TRUE ? no : yes;
    if (skipped) skip_value(checker, *skipped);
    if (taken) call_value(checker, state, *taken);
}

// `keep` in both dialects, and the current dialect's DIP.
static void run_around_value(Checker *checker, StackState *state, BuiltinOp op) {
    Value code = pop_code(checker, state);
    state->values[state->count - 1].has_unseen_uses |=
        state->values[state->count - 1].form == VALUE_QUOTATION;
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
