#include "compiler/checker/state.h"

#include "compiler/checker/observer.h"

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

void state_init(StackState *state) {
    memset(state, 0, offsetof(StackState, values));
    state->frames_known = true;
}

void state_copy(StackState *to, const StackState *from) {
    memcpy(to, from, offsetof(StackState, values) + from->count * sizeof(Value));
}

Value state_peek(const StackState *state, uint32_t depth) {
    if (depth < state->count) return state->values[state->count - 1 - depth];
    if (depth < state->count + state->untracked || !state_is_exact(state))
        return (Value){.kind = VALUE_UNKNOWN};
    return (Value){.kind = VALUE_INPUT, .index = state->taken + depth - state->count - state->untracked};
}

void state_reach(StackState *state, uint32_t count) {
    if (count <= state->count) return;
    uint32_t tracked = smaller(count, TRACKED_VALUES), added = tracked - state->count;
    uint32_t height = state->count + state->untracked;
    for (uint32_t i = state->count; i-- > 0;) state->values[i + added] = state->values[i];
    for (uint32_t i = 0; i < added; i++) state->values[i] = state_peek(state, tracked - 1 - i);
    if (count > height) state->taken += count - height;
    state->untracked = larger(height, count) - tracked;
    state->count = tracked;
    if (state->taken > MAX_DEPTH) {
        state_lose_count(state, EFFECT_TOO_COMPLEX);
        state_reach(state, tracked);
    }
}

void state_drop(StackState *state, uint32_t count) {
    uint32_t tracked = smaller(count, state->count);
    state->count -= tracked;
    state->untracked -= smaller(count - tracked, state->untracked);
}

void state_push_unknown(StackState *state, uint32_t count) {
    if (count <= TRACKED_VALUES) {
        while (count--) state_push(state, (Value){.kind = VALUE_UNKNOWN});
        return;
    }
    state->untracked += state->count + count;
    state->count = 0;
    if (state->untracked > MAX_DEPTH) state_lose_count(state, EFFECT_TOO_COMPLEX);
}

void state_untrack_lower_half(StackState *state) {
    enum { HALF = TRACKED_VALUES / 2 };
    memcpy(state->values, state->values + HALF, HALF * sizeof(Value));
    state->count -= HALF;
    state->untracked += HALF;
}

void state_lose_count(StackState *state, EffectKind reason) {
    if (state->kind == EFFECT_KNOWN)
        state->kind = state->unevenness.count && reason != EFFECT_BROKEN ? EFFECT_VARIES : reason;
    state->count = 0;
    state->untracked = UNBOUNDED;
    state->taken = state->always_taken = smaller(state->always_taken, MAX_DEPTH);
}

void state_note_unseen_uses(StackState *state) {
    for (uint32_t i = 0; i < state->count; i++) state->values[i].has_unseen_uses = true;
}

static const Value *options_of(const Value *value, uint32_t *count) {
    *count = value->kind == VALUE_CHOICE ? value->index : 1;
    return value->kind == VALUE_CHOICE ? value->owner : value;
}

static bool is_among(Value value, const Value *options, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (value_equal(value, options[i])) return true;
    return false;
}

bool value_equal(Value a, Value b) {
    if (a.kind != b.kind || a.index != b.index) return false;
    if (a.kind != VALUE_CHOICE || a.owner == b.owner) return a.owner == b.owner;
    for (uint32_t i = 0; i < a.index; i++)
        if (!is_among(((const Value *)a.owner)[i], b.owner, b.index)) return false;
    return true;
}

bool value_is_code(Value value) {
    uint32_t count;
    const Value *options = options_of(&value, &count);
    for (uint32_t i = 0; i < count; i++)
        if (options[i].kind != VALUE_QUOTATION && options[i].kind != VALUE_ADDRESS) return false;
    return true;
}

static Value choice_of(Arena *arena, Value a, Value b) {
    uint32_t count, other_count;
    const Value *options = options_of(&a, &count), *others = options_of(&b, &other_count);
    Value all[MAX_CHOICES];
    memcpy(all, options, count * sizeof(Value));
    uint32_t total = count;
    for (uint32_t i = 0; i < other_count; i++) {
        if (is_among(others[i], all, total)) continue;
        if (total == MAX_CHOICES) return (Value){.kind = VALUE_UNKNOWN};
        all[total++] = others[i];
    }
    if (total == count) return a;
    return (Value){
        .kind = VALUE_CHOICE, .index = total, .owner = arena_copy(arena, all, total * sizeof(Value))};
}

Value value_join(JoinContext context, Value a, Value b) {
    Value joined = a;
    if (!value_equal(a, b))
        joined = a.kind >= VALUE_INPUT && b.kind >= VALUE_INPUT ? choice_of(context.arena, a, b)
                                                                : (Value){.kind = VALUE_UNKNOWN};
    joined.has_unseen_uses = a.has_unseen_uses | b.has_unseen_uses;
    if (context.observer) joined.name = context.observer->name_joined(context.observer->namer, a, b);
    return joined;
}

bool state_join(JoinContext context, StackState *into, const StackState *other) {
    uint32_t always_taken = smaller(into->always_taken, other->always_taken);
    bool suppresses_warnings = into->suppresses_warnings || other->suppresses_warnings,
         changed = into->is_unreachable && !other->is_unreachable;
    if (changed) state_copy(into, other);
    into->always_taken = always_taken;
    into->suppresses_warnings = suppresses_warnings;
    if (changed || other->is_unreachable) return changed;

    if (into->frames_known && (other->frame != into->frame || !other->frames_known)) {
        into->frames_known = false;
        changed = true;
    }
    if (other->kind != EFFECT_KNOWN && into->kind == EFFECT_KNOWN) {
        state_lose_count(into, other->kind);
        return true;
    }
    if (into->kind == EFFECT_KNOWN && other->taken > into->taken)
        state_reach(into, into->count + into->untracked + other->taken - into->taken);
    for (uint32_t depth = 0; depth < into->count; depth++) {
        Value *value = &into->values[into->count - 1 - depth];
        Value joined = value_join(context, *value, state_peek(other, depth));
        changed |= !value_equal(joined, *value) || joined.name != value->name;
        *value = joined;
    }
    return changed;
}

Effect state_effect(Arena *arena, const StackState *state) {
    Effect effect = {.kind = state->kind,
                     .suppresses_warnings = state->suppresses_warnings,
                     .takes = state->always_taken,
                     .always_takes = state->always_taken};
    if (state->is_unreachable)
        effect.kind = EFFECT_NEVER_RETURNS;
    else if (effect.kind == EFFECT_KNOWN && state->unevenness.count)
        effect.kind = EFFECT_VARIES;
    if (effect.kind != EFFECT_KNOWN) return effect;

    effect.takes = state->taken;
    effect.leaves = state->count + state->untracked;
    uint32_t first = 0;
    while (first < state->count && state->values[first].kind == VALUE_UNKNOWN) first++;
    effect.value_count = (uint8_t)(state->count - first);
    if (!effect.value_count) return effect;
    Value *values = arena_copy(arena, state->values + first, effect.value_count * sizeof(Value));
    for (Value *value = values; value < values + effect.value_count; value++) {
        value->name = 0;
        if (value->kind == VALUE_CHOICE)
            value->owner = arena_copy(arena, value->owner, value->index * sizeof(Value));
    }
    effect.values = values;
    return effect;
}

void state_from_effect(StackState *state, const Effect *effect) {
    state_init(state);
    state->suppresses_warnings = effect->suppresses_warnings;
    state->always_taken = effect->always_takes;
    state->taken = effect->takes;
    state->is_unreachable = effect->kind == EFFECT_NEVER_RETURNS;
    if (effect->kind == EFFECT_KNOWN)
        state_push_unknown(state, effect->leaves - effect->value_count);
    else if (!state->is_unreachable)
        state_lose_count(state, effect->kind);
    for (uint32_t i = 0; i < effect->value_count; i++) state_push(state, effect->values[i]);
}

bool effect_equal(const Effect *a, const Effect *b) {
    if (a->kind != b->kind || a->suppresses_warnings != b->suppresses_warnings) return false;
    if (a->kind != EFFECT_KNOWN) return true;
    if (a->takes != b->takes || a->leaves != b->leaves || a->value_count != b->value_count) return false;
    for (uint32_t i = 0; i < a->value_count; i++)
        if (!value_equal(a->values[i], b->values[i])) return false;
    return true;
}

bool effect_identical(const Effect *a, const Effect *b) {
    if (!effect_equal(a, b) || a->takes != b->takes || a->always_takes != b->always_takes) return false;
    for (uint32_t i = 0; i < a->value_count; i++)
        if (a->values[i].has_unseen_uses != b->values[i].has_unseen_uses) return false;
    return true;
}
