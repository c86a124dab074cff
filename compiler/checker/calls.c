// Calls: of words, by their effects where that is enough, and of quotations, by running them.
#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/varying.h"

enum {
    ARGUMENT_WINDOW = 8, // how deep a recursive combinator's quotations are looked for
    MAX_ROUNDS = 12,     // of solving its recursion
};

// A recursive combinator, being solved for one set of quotations.
typedef struct RecursiveCall {
    const struct RecursiveCall *outer;
    const Word *word;
    uint32_t count;
    Value arguments[ARGUMENT_WINDOW]; // top first
    Effect assumed;
} RecursiveCall;

static Value substitute(Checker *checker, const StackState *state, const Word *word, Value value) {
    if (value.form == VALUE_INPUT) {
        Value argument = state_peek(state, value.index);
        argument.has_unseen_uses |= value.has_unseen_uses || argument.form == VALUE_QUOTATION;
        argument.is_shuffled = true;
        if (value.may_be_null) return value_join(checker->context, argument, value_of_number(0, 0));
        return argument;
    }
    if (value.form == VALUE_CHOICE) {
        const Value *options = value.owner;
        Value joined = substitute(checker, state, word, options[0]);
        for (uint32_t i = 1; i < value.index; i++)
            joined = value_join(checker->context, joined, substitute(checker, state, word, options[i]));
        return value.may_be_null ? value_join(checker->context, joined, value_of_number(0, 0)) : joined;
    }
    value.kind = flow_result(checker, state, word, value);
    // A named constant may have been tested through a word that the checker did not follow.
    value.has_unseen_uses |= checker->open_branches || !checker->at.own || value.form == VALUE_QUOTATION;
    return value;
}

static unsigned ancestry_of_arguments(const StackState *state, uint32_t takes) {
    unsigned ancestry = 0;
    for (uint32_t depth = 0; depth < takes && depth < TRACKED_VALUES; depth++)
        ancestry |= state_peek(state, depth).ancestry;
    return ancestry;
}

void apply_effect(Checker *checker, StackState *state, const Effect *effect, const Word *word) {
    reach_values(checker, state, effect->takes, effect->always_takes);
    state->is_as_meant |= effect->is_as_meant;
    state->suppresses_warnings |= effect->suppresses_warnings;
    if (word && word->moves_frames) lose_frames(checker, state);
    const Observer *observer = word ? checker->context.observer : NULL;
    if (observer) observer->before_call(observer->namer, state, word);
    if (effect->kind == EFFECT_NEVER_RETURNS) {
        state->is_unreachable = true;
    } else if (effect->kind == EFFECT_DEPENDS) {
        call_unknown_code(checker, state, (Value){0});
    } else if (effect->kind != EFFECT_KNOWN) {
        state_lose_count(state, effect->kind);
    } else {
        Value results[TRACKED_VALUES];
        for (uint32_t i = 0; i < effect->value_count; i++)
            results[i] = substitute(checker, state, word, effect->values[i]);
        unsigned ancestry = effect->leaves ? ancestry_of_arguments(state, effect->takes) : 0;
        state_drop(state, effect->takes);
        state_push_unknown(state, effect->leaves - effect->value_count);
        for (uint32_t i = 0; i < effect->value_count; i++) state_push(state, results[i]);
        for (uint32_t depth = 0; ancestry && depth < effect->leaves && depth < state->count; depth++)
            state->values[state->count - 1 - depth].ancestry |= ancestry;
        if (observer) observer->after_call(observer->namer, state, word);
    }
}

bool widen_effect(JoinContext context, Arena *arena, Effect *assumed, const StackState *state) {
    StackState joined;
    state_from_effect(&joined, assumed);
    context.observer = NULL;
    context.uses = NULL;
    bool both_return = !joined.is_unreachable && !state->is_unreachable;
    if (both_return && joined.kind == EFFECT_KNOWN && state->kind == EFFECT_KNOWN &&
        (state->unevenness.count || state_depth(&joined) != state_depth(state)))
        state_lose_count(&joined, state->calls_an_argument ? EFFECT_DEPENDS : EFFECT_VARIES);
    state_join(context, &joined, state);
    joined.always_taken = state->always_taken;
    Effect widened = state_effect(context.arena, &joined);
    bool changed = !effect_equal(assumed, &widened);
    if (changed) *assumed = state_effect(arena, &joined);
    assumed->always_takes = widened.always_takes;
    if (assumed->kind != EFFECT_KNOWN) assumed->takes = widened.takes;
    return changed;
}

static bool is_same_call(const RecursiveCall *a, const RecursiveCall *b) {
    if (a->word != b->word || a->count != b->count) return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!value_equal(a->arguments[i], b->arguments[i])) return false;
    return true;
}

static void solve(Checker *checker, RecursiveCall *call) {
    // It runs on stand-ins for the caller's values, so nothing that it finds is about the caller.
    Checker inner = *checker;
    inner.diagnostics = NULL;
    inner.starts_empty = false;
    inner.context.observer = NULL;
    inner.context.uses = NULL;
    inner.recursive_call = call;
    bool changed = true;
    for (uint32_t round = 0; changed && round < MAX_ROUNDS; round++) {
        StackState state;
        state_init(&state);
        state.taken = call->count;
        for (uint32_t depth = call->count; depth-- > 0;) state_push(&state, call->arguments[depth]);
        run_body(&inner, &state, call->word->file, call->word->definition->body, false);
        changed = widen_effect(inner.context, inner.context.arena, &call->assumed, &state);
    }
    if (changed) call->assumed = (Effect){.kind = EFFECT_VARIES};
    checker->steps_left = inner.steps_left;
    checker->may_halt_or_loop |= call->assumed.kind == EFFECT_NEVER_RETURNS;
}

static void call_recursive_combinator(Checker *checker, StackState *state, const Word *word) {
    RecursiveCall call = {
        .outer = checker->recursive_call, .word = word, .assumed = {.kind = EFFECT_NEVER_RETURNS}};
    for (uint32_t depth = 0; depth < ARGUMENT_WINDOW; depth++) {
        Value value = state_peek(state, depth);
        if (value_is_code(value)) call.count = depth + 1;
        call.arguments[depth] =
            value_is_code(value) ? value
                                 : (Value){.form = VALUE_INPUT, .index = depth, .kind = kind_of_input(depth)};
    }
    const RecursiveCall *known = call.outer;
    while (known && !is_same_call(known, &call)) known = known->outer;
    if (!known && call.count) solve(checker, &call);
    apply_effect(checker, state,
                 known        ? &known->assumed
                 : call.count ? &call.assumed
                              : &word->inferred,
                 NULL);
}

// Whether running a combinator's body here could show more than its effect does.
static bool has_arguments_to_follow(const StackState *state) {
    for (uint32_t i = 0; i < state->count; i++) {
        Value value = state->values[i];
        if (value_is_code(value) || (value.form == VALUE_NUMBER && !value.has_unseen_uses)) return true;
    }
    return false;
}

static void follow(Checker *checker, StackState *state, const Word *word) {
    if (word->cycle)
        call_recursive_combinator(checker, state, word);
    else
        run_body(checker, state, word->file, word->definition->body, false);
}

// A stack comment cannot know what its quotation does, so the body has the last word if it can be followed.
static void follow_or_trust(Checker *checker, StackState *state, const Word *word) {
    reach_values(checker, state, word->effect.takes, word->effect.always_takes);
    StackState followed;
    state_copy(&followed, state);
    follow(checker, &followed, word);
    bool is_counted = state->kind == EFFECT_KNOWN && followed.kind == EFFECT_KNOWN &&
                      followed.calls_an_argument == state->calls_an_argument &&
                      followed.reaches_unknown_depth == state->reaches_unknown_depth;
    if (followed.is_unreachable || is_counted) {
        bool as_declared = followed.unevenness.count == state->unevenness.count &&
                           state_depth(&followed) - state_depth(state) ==
                               (int32_t)(word->effect.leaves - word->effect.takes);
        if (!as_declared && !followed.is_unreachable && checker->findings && checker->at.own)
            vec_push(&checker->findings->stray_calls, (CallSite){checker->file, checker->warning_token});
        const Observer *observer = as_declared && !followed.is_unreachable ? checker->context.observer : NULL;
        if (observer) observer->before_call(observer->namer, state, word);
        state_copy(state, &followed);
        if (observer) observer->after_call(observer->namer, state, word);
        return;
    }
    // Trust is no ground for a warning once the quotation is seen to be uneven.
    state->suppresses_warnings |=
        followed.suppresses_warnings || (followed.kind != EFFECT_DEPENDS && followed.kind != EFFECT_KNOWN);
    apply_effect(checker, state, &word->effect, word);
}

// At top level a word may take more than there is on some of its paths. The arguments may tell which one
// runs.
static bool may_underflow(const Checker *checker, const StackState *state, const Word *word) {
    int32_t depth = state_depth(state);
    return checker->starts_empty && !checker->open_branches && state_is_exact(state) && !word->cycle &&
           !word->effect.suppresses_warnings && !word->has_reported_leak &&
           word->effect.kind == EFFECT_KNOWN && depth < (int32_t)word->effect.takes &&
           depth >= (int32_t)word->effect.always_takes;
}

// Whether the code after the call at the cursor goes straight on to take more values than it pushes.
static bool takes_what_call_leaves(const Checker *checker, uint32_t left) {
    const Analysis *file = checker->at.file;
    const Syntax *syntax = file->syntax;
    uint32_t quotation = syntax_quotation_at(syntax, checker->at.token),
             definition = syntax_definition_at(syntax, checker->at.token);
    const Definition *around = definition == NO_INDEX ? NULL : &syntax->definitions.items[definition];
    Body body = quotation != NO_INDEX ? syntax->quotations.items[quotation].body
                : around              ? around->body
                                      : syntax_top_level(syntax);
    int64_t depth = left;
    for (uint32_t i = checker->at.token; (i = syntax_next_code(syntax, body, i)) < body.end;) {
        const Builtin *builtin = analysis_builtin_at(file, i);
        const Word *word = syntax_token(syntax, i).role == ROLE_CALL ? analysis_word_at(file, i) : NULL;
        Token token = syntax_token(syntax, i);
        Effect effect = builtin ? (Effect){.takes = builtin->takes, .leaves = builtin->leaves}
                        : word  ? word->effect
                        : token.role == ROLE_FRAME       ? (Effect){.takes = token.value}
                        : token.role == ROLE_LOCAL_WRITE ? (Effect){.takes = 1}
                                                         : (Effect){.leaves = 1};
        bool is_loop = builtin && (builtin->op == BUILTIN_WHILE || builtin->op == BUILTIN_WHILE_COPY ||
                                   builtin->op == BUILTIN_TIMES);
        if (is_loop || effect.takes > depth || effect.kind == EFFECT_VARIES || effect.kind == EFFECT_DEPENDS)
            return true;
        depth += (int64_t)effect.leaves - effect.takes;
        if (depth <= left && !effect.leaves) return false;
    }
    return quotation == NO_INDEX && around &&
           (around->declared.kind > DECLARED_FIXED || around->declared.leaves);
}

static bool has_number_among(const StackState *state, uint32_t count) {
    for (uint32_t depth = 0; depth < count && depth < state->count; depth++)
        if (state_peek(state, depth).form == VALUE_NUMBER) return true;
    return false;
}

static void call_varying_word(Checker *checker, StackState *state, const Word *word) {
    const VaryingEffect *varying = word->varying;
    // A constant argument may decide which way it goes.
    if (word->inferred.kind == EFFECT_VARIES && !word->contradicts_comment && !word->has_reported_leak &&
        has_number_among(state, varying->counted.takes)) {
        follow(checker, state, word);
        return;
    }
    unsigned ancestry = varying->tests_an_input ? ancestry_of_arguments(state, varying->counted.takes) : 0;
    apply_effect(checker, state, &varying->counted, NULL);
    if (word->moves_frames) lose_frames(checker, state);
    // With no depth to hold it against, there is no telling whether later code makes up for it.
    if (state->open_call && !varying->has_outcomes) state_lose_count(state, EFFECT_VARIES);
    if (!state_counts(state)) return;
    UnevenPlace *place = new_uneven_place(checker, UNEVEN_CALL, NULL);
    place->test_ancestry = ancestry;
    place->callee = varying->tests_an_input ? NULL : word;
    varying_apply(checker->context.arena, state, varying, place);
}

static void call_endless_word(Checker *checker, StackState *state, const Word *word) {
    uint32_t declared =
        word->definition->declared.kind == DECLARED_FIXED ? word->definition->declared.takes : 0;
    bool loops_forever = word->effect.loops_forever && state_is_general(state);
    if (loops_forever)
        judge_point_of_no_return(checker, state,
                                 declared > word->effect.takes ? declared : word->effect.takes);
    int32_t lacking = (int32_t)word->effect.takes - state_depth(state);
    if (loops_forever && lacking > 0 && state_depth(state) >= (int32_t)word->effect.always_takes)
        warn_endless_underflow(checker, state, (uint32_t)lacking);
    apply_effect(checker, state, &word->effect, word);
    state->loops_forever = loops_forever && !checker->open_branches;
    if (!word->cycle || word->cycle != checker_cycle(checker))
        checker->may_halt_or_loop = true;
    else if (!checker->endless_callee)
        checker->endless_callee = word, checker->endless_call_token = checker->warning_token;
}

void call_word(Checker *checker, StackState *state, const Word *word) {
    const Effect *effect = &word->effect;
    flow_arguments(checker, state, word);
    check_quotation_arguments(checker, state, word);
    checker->runs_callbacks |= word->runs_callbacks;
    checker->moves_loop_stack |= word->moves_loop_stack;
    if (word->has_reported_leak && takes_what_call_leaves(checker, effect->leaves)) {
        if (checker->findings) vec_push(&checker->findings->used_leakers, word);
        apply_effect(checker, state, &word->inferred, word);
    } else if (word->varying) {
        call_varying_word(checker, state, word);
    } else if (word->inferred.kind == EFFECT_DEPENDS && effect->kind != EFFECT_VARIES &&
               !effect->suppresses_warnings && !word->contradicts_comment && has_arguments_to_follow(state)) {
        if (effect->kind == EFFECT_KNOWN)
            follow_or_trust(checker, state, word);
        else
            follow(checker, state, word);
    } else if (may_underflow(checker, state, word)) {
        follow(checker, state, word);
    } else if (effect->kind == EFFECT_NEVER_RETURNS) {
        call_endless_word(checker, state, word);
    } else {
        apply_effect(checker, state, effect, word);
    }
}

static bool is_own(const Checker *checker, Value code) {
    return code.owner == checker->file &&
           checker->file->syntax->quotations.items[code.index].definition == checker->definition;
}

void skip_value(Checker *checker, Value code) {
    if (code.form == VALUE_QUOTATION && checker->diagnostics && is_own(checker, code))
        checker->quotation_progress[code.index] = QUOTATION_RUN;
}

static void call_quotation(Checker *checker, StackState *state, Value code) {
    const Analysis *file = code.owner;
    Body body = file->syntax->quotations.items[code.index].body;
    bool own = is_own(checker, code);
    const Observer *observer = own ? checker->context.observer : NULL;
    skip_value(checker, code);
    if (observer) observer->at_quotation(observer->namer, code.index, BEFORE, state);
    run_body(checker, state, file, body, own);
    if (observer) observer->at_quotation(observer->namer, code.index, AFTER, state);
}

void call_value(Checker *checker, StackState *state, Value code) {
    if (state->is_unreachable) return;
    if (code.form == VALUE_QUOTATION) {
        call_quotation(checker, state, code);
    } else if (code.form == VALUE_ADDRESS) {
        call_word(checker, state, code.owner);
    } else if (code.form == VALUE_CHOICE) {
        const Value *options[MAX_CHOICES];
        for (uint32_t i = 0; i < code.index; i++) options[i] = (const Value *)code.owner + i;
        run_arms(checker, state, options, code.index);
    } else {
        observe_use(checker, code, "q");
        call_unknown_code(checker, state, code);
    }
}
