// Calls: of words, by their effects where that is enough, and of quotations, by running them.
#include "compiler/checker/checker.h"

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

static Value substitute(Checker *checker, const StackState *state, Value value) {
    if (value.kind == VALUE_INPUT) {
        Value argument = state_peek(state, value.index);
        argument.has_unseen_uses |= value.has_unseen_uses || argument.kind == VALUE_QUOTATION;
        return argument;
    }
    if (value.kind == VALUE_CHOICE) {
        const Value *options = value.owner;
        Value joined = substitute(checker, state, options[0]);
        for (uint32_t i = 1; i < value.index; i++)
            joined = value_join(checker->context, joined, substitute(checker, state, options[i]));
        return joined;
    }
    // A named constant may have been tested through a word that the checker did not follow.
    value.has_unseen_uses |= checker->open_branches || !checker->at.own || value.kind == VALUE_QUOTATION;
    return value;
}

void apply_effect(Checker *checker, StackState *state, const Effect *effect, const Word *word) {
    reach_values(checker, state, effect->takes, effect->always_takes);
    state->suppresses_warnings |= effect->suppresses_warnings;
    if (word && word->moves_frames) lose_frames(checker, state);
    const Observer *observer = word ? checker->context.observer : NULL;
    if (observer) observer->before_call(observer->namer, state, word);
    if (effect->kind == EFFECT_NEVER_RETURNS) {
        state->is_unreachable = true;
    } else if (effect->kind != EFFECT_KNOWN) {
        state_lose_count(state, effect->kind);
    } else {
        Value results[TRACKED_VALUES];
        for (uint32_t i = 0; i < effect->value_count; i++)
            results[i] = substitute(checker, state, effect->values[i]);
        state_drop(state, effect->takes);
        state_push_unknown(state, effect->leaves - effect->value_count);
        for (uint32_t i = 0; i < effect->value_count; i++) state_push(state, results[i]);
        if (observer) observer->after_call(observer->namer, state, word);
    }
}

bool widen_effect(JoinContext context, Arena *arena, Effect *assumed, const StackState *state) {
    StackState joined;
    state_from_effect(&joined, assumed);
    context.observer = NULL;
    bool both_return = !joined.is_unreachable && !state->is_unreachable;
    if (both_return && joined.kind == EFFECT_KNOWN && state->kind == EFFECT_KNOWN &&
        (state->unevenness.count || state_depth(&joined) != state_depth(state)))
        state_lose_count(&joined, EFFECT_VARIES);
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
        call.arguments[depth] = value_is_code(value) ? value : (Value){.kind = VALUE_INPUT, .index = depth};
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
        if (value_is_code(value) || (value.kind == VALUE_NUMBER && !value.has_unseen_uses)) return true;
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
    bool is_better = followed.is_unreachable ||
                     (followed.kind == state->kind && followed.unevenness.count == state->unevenness.count);
    if (is_better && (followed.is_unreachable || state->kind == EFFECT_KNOWN)) {
        bool as_declared = state_depth(&followed) - state_depth(state) ==
                           (int32_t)(word->effect.leaves - word->effect.takes);
        const Observer *observer = as_declared && !followed.is_unreachable ? checker->context.observer : NULL;
        if (observer) observer->before_call(observer->namer, state, word);
        state_copy(state, &followed);
        if (observer) observer->after_call(observer->namer, state, word);
        return;
    }
    // Trust is no ground for a warning once the quotation is seen to be uneven.
    state->suppresses_warnings |= followed.suppresses_warnings || followed.kind != EFFECT_DEPENDS;
    apply_effect(checker, state, &word->effect, word);
}

// At top level a word may take more than there is on some of its paths. The arguments may tell which one
// runs.
static bool may_underflow(const Checker *checker, const StackState *state, const Word *word) {
    int32_t depth = state_depth(state);
    return checker->starts_empty && !checker->open_branches && state_is_exact(state) && !word->cycle &&
           !word->effect.suppresses_warnings && word->effect.kind == EFFECT_KNOWN &&
           depth < (int32_t)word->effect.takes && depth >= (int32_t)word->effect.always_takes;
}

void call_word(Checker *checker, StackState *state, const Word *word) {
    const Effect *effect = &word->effect;
    if (word->inferred.kind == EFFECT_DEPENDS && effect->kind != EFFECT_VARIES &&
        !effect->suppresses_warnings && has_arguments_to_follow(state)) {
        if (effect->kind == EFFECT_KNOWN)
            follow_or_trust(checker, state, word);
        else
            follow(checker, state, word);
    } else if (may_underflow(checker, state, word)) {
        follow(checker, state, word);
    } else {
        apply_effect(checker, state, effect, word);
        if (effect->kind != EFFECT_NEVER_RETURNS) return;
        const Word *caller =
            checker->definition == NO_INDEX ? NULL : &checker->file->words.items[checker->definition];
        if (!caller || !word->cycle || word->cycle != caller->cycle)
            checker->may_halt_or_loop = true;
        else if (!checker->endless_callee)
            checker->endless_callee = word, checker->endless_call_token = checker->warning_token;
    }
}

static bool is_own(const Checker *checker, Value code) {
    return code.owner == checker->file &&
           checker->file->syntax->quotations.items[code.index].definition == checker->definition;
}

void skip_value(Checker *checker, Value code) {
    if (code.kind == VALUE_QUOTATION && checker->diagnostics && is_own(checker, code))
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
    if (code.kind == VALUE_QUOTATION) {
        call_quotation(checker, state, code);
    } else if (code.kind == VALUE_ADDRESS) {
        call_word(checker, state, code.owner);
    } else if (code.kind == VALUE_CHOICE) {
        const Value *options[MAX_CHOICES];
        for (uint32_t i = 0; i < code.index; i++) options[i] = (const Value *)code.owner + i;
        run_arms(checker, state, options, code.index);
    } else {
        observe_use(checker, code, "q");
        state_lose_count(state, EFFECT_DEPENDS);
    }
}
