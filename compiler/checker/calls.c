// Calls: of words, by their effects where that is enough, and of quotations, by running them.
#include "compiler/checker/checker.h"

enum {
    ARGUMENT_WINDOW = 8, // how deep a recursive combinator's quotations are looked for
    MAX_ROUNDS = 12,     // of solving its recursion
};

// A recursive combinator, being solved for one set of quotations.
typedef struct Specialisation {
    const struct Specialisation *outer;
    const Word *word;
    uint32_t count;
    Value arguments[ARGUMENT_WINDOW]; // top first
    Effect assumed;
} Specialisation;

static Value substitute(Checker *checker, const State *state, Value value) {
    if (value.kind == VALUE_INPUT) {
        Value argument = state_peek(state, value.index);
        argument.unsure |= value.unsure || argument.kind == VALUE_QUOTATION;
        return argument;
    }
    if (value.kind == VALUE_CHOICE) {
        const Value *options = value.owner;
        Value joined = substitute(checker, state, options[0]);
        for (uint32_t i = 1; i < value.index; i++)
            joined = value_join(checker->joiner, joined, substitute(checker, state, options[i]));
        return joined;
    }
    // A named constant may have been tested through a word that the checker did not follow.
    value.unsure |= checker->uncertain || !checker->at.own || value.kind == VALUE_QUOTATION;
    return value;
}

void apply_effect(Checker *checker, State *state, const Effect *effect, const Word *word) {
    reach_values(checker, state, effect->takes, effect->always_takes);
    state->doubtful |= effect->doubtful;
    if (word && word->moves_frames) lose_frames(checker, state);
    const Observer *observer = word ? checker->joiner.observer : NULL;
    if (observer) observer->before_call(observer->namer, state, word);
    if (effect->kind == EFFECT_NEVER_RETURNS) {
        state->dead = true;
    } else if (effect->kind != EFFECT_KNOWN) {
        state_lose(state, effect->kind);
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

bool widen_effect(Joiner joiner, Arena *arena, Effect *assumed, const State *state) {
    State joined;
    state_from_effect(&joined, assumed);
    joiner.observer = NULL;
    bool both_return = !joined.dead && !state->dead;
    if (both_return && joined.kind == EFFECT_KNOWN && state->kind == EFFECT_KNOWN &&
        (state->drift.count || state_depth(&joined) != state_depth(state)))
        state_lose(&joined, EFFECT_VARIES);
    state_join(joiner, &joined, state);
    joined.always_taken = state->always_taken;
    Effect widened = state_effect(joiner.arena, &joined);
    bool changed = !effect_equal(assumed, &widened);
    if (changed) *assumed = state_effect(arena, &joined);
    assumed->always_takes = widened.always_takes;
    if (assumed->kind != EFFECT_KNOWN) assumed->takes = widened.takes;
    return changed;
}

static bool is_same_call(const Specialisation *a, const Specialisation *b) {
    if (a->word != b->word || a->count != b->count) return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!value_equal(a->arguments[i], b->arguments[i])) return false;
    return true;
}

static void solve(Checker *checker, Specialisation *call) {
    // It runs on stand-ins for the caller's values, so nothing that it finds is about the caller.
    Checker inner = *checker;
    inner.diagnostics = NULL;
    inner.starts_empty = false;
    inner.joiner.observer = NULL;
    inner.specialisation = call;
    bool changed = true;
    for (uint32_t round = 0; changed && round < MAX_ROUNDS; round++) {
        State state;
        state_init(&state);
        state.taken = call->count;
        for (uint32_t depth = call->count; depth-- > 0;) state_push(&state, call->arguments[depth]);
        run_body(&inner, &state, call->word->file, call->word->definition->body, false);
        changed = widen_effect(inner.joiner, inner.joiner.arena, &call->assumed, &state);
    }
    if (changed) call->assumed = (Effect){.kind = EFFECT_VARIES};
    checker->work = inner.work;
    checker->has_other_end |= call->assumed.kind == EFFECT_NEVER_RETURNS;
}

static void call_recursive_combinator(Checker *checker, State *state, const Word *word) {
    Specialisation call = {
        .outer = checker->specialisation, .word = word, .assumed = {.kind = EFFECT_NEVER_RETURNS}};
    for (uint32_t depth = 0; depth < ARGUMENT_WINDOW; depth++) {
        Value value = state_peek(state, depth);
        if (value_is_code(value)) call.count = depth + 1;
        call.arguments[depth] = value_is_code(value) ? value : (Value){.kind = VALUE_INPUT, .index = depth};
    }
    const Specialisation *known = call.outer;
    while (known && !is_same_call(known, &call)) known = known->outer;
    if (!known && call.count) solve(checker, &call);
    apply_effect(checker, state,
                 known        ? &known->assumed
                 : call.count ? &call.assumed
                              : &word->inferred,
                 NULL);
}

// Whether running a combinator's body here could show more than its effect does.
static bool has_arguments_to_follow(const State *state) {
    for (uint32_t i = 0; i < state->count; i++) {
        Value value = state->values[i];
        if (value_is_code(value) || (value.kind == VALUE_NUMBER && !value.unsure)) return true;
    }
    return false;
}

static void follow(Checker *checker, State *state, const Word *word) {
    if (word->cycle)
        call_recursive_combinator(checker, state, word);
    else
        run_body(checker, state, word->file, word->definition->body, false);
}

// A stack comment cannot know what its quotation does, so the body has the last word if it can be followed.
static void follow_or_trust(Checker *checker, State *state, const Word *word) {
    reach_values(checker, state, word->effect.takes, word->effect.always_takes);
    State followed;
    state_copy(&followed, state);
    follow(checker, &followed, word);
    bool is_better =
        followed.dead || (followed.kind == state->kind && followed.drift.count == state->drift.count);
    if (is_better && (followed.dead || state->kind == EFFECT_KNOWN)) {
        bool as_declared = state_depth(&followed) - state_depth(state) ==
                           (int32_t)(word->effect.leaves - word->effect.takes);
        const Observer *observer = as_declared && !followed.dead ? checker->joiner.observer : NULL;
        if (observer) observer->before_call(observer->namer, state, word);
        state_copy(state, &followed);
        if (observer) observer->after_call(observer->namer, state, word);
        return;
    }
    // Trust is no ground for a warning once the quotation is seen to be uneven.
    state->doubtful |= followed.doubtful || followed.kind != EFFECT_DEPENDS;
    apply_effect(checker, state, &word->effect, word);
}

// At top level a word may take more than there is on some of its paths. The arguments may tell which one
// runs.
static bool may_underflow(const Checker *checker, const State *state, const Word *word) {
    int32_t depth = state_depth(state);
    return checker->starts_empty && !checker->uncertain && state_is_exact(state) && !word->cycle &&
           !word->effect.doubtful && word->effect.kind == EFFECT_KNOWN &&
           depth < (int32_t)word->effect.takes && depth >= (int32_t)word->effect.always_takes;
}

void call_word(Checker *checker, State *state, const Word *word) {
    const Effect *effect = &word->effect;
    if (word->inferred.kind == EFFECT_DEPENDS && effect->kind != EFFECT_VARIES && !effect->doubtful &&
        has_arguments_to_follow(state)) {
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
            checker->definition == NO_INDEX ? NULL : &checker->file->words[checker->definition];
        if (!caller || !word->cycle || word->cycle != caller->cycle)
            checker->has_other_end = true;
        else if (!checker->stuck_in)
            checker->stuck_in = word, checker->stuck_at = checker->site;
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

static void call_quotation(Checker *checker, State *state, Value code) {
    const Analysis *file = code.owner;
    Body body = file->syntax->quotations.items[code.index].body;
    bool own = is_own(checker, code);
    const Observer *observer = own ? checker->joiner.observer : NULL;
    skip_value(checker, code);
    if (observer) observer->at_quotation(observer->namer, code.index, BEFORE, state);
    run_body(checker, state, file, body, own);
    if (observer) observer->at_quotation(observer->namer, code.index, AFTER, state);
}

void call_value(Checker *checker, State *state, Value code) {
    if (state->dead) return;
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
        state_lose(state, EFFECT_DEPENDS);
    }
}
