#include "compiler/checker/state.h"

#include "compiler/checker/kinds/uses.h"
#include "compiler/checker/observer.h"

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

// Whether another round of a loop would show nothing new. Guards only ever silence the rounds after the
// first.
static bool kind_is_alike(ValueKind a, ValueKind b) {
    a.may_be_guarded = b.may_be_guarded;
    return kind_equal(a, b);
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
    if (depth < state->count + state->untracked || !state_is_exact(state) || state->reaches_unknown_depth)
        return (Value){.form = VALUE_UNKNOWN,
                       .ancestry = !state_is_exact(state) ? FROM_INPUT | FROM_BEFORE_UNEVEN_PLACE : 0};
    uint32_t index = state->taken + depth - state->count - state->untracked;
    return (Value){.form = VALUE_INPUT, .ancestry = FROM_INPUT, .index = index, .kind = kind_of_input(index)};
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
        while (count--) state_push(state, (Value){.form = VALUE_UNKNOWN});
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
    state->open_call = NULL;
    state->count = 0;
    state->untracked = UNBOUNDED;
    state->taken = state->always_taken = smaller(state->always_taken, MAX_DEPTH);
}

static void keep_only_top(StackState *state, uint32_t count) {
    uint32_t kept = smaller(state->count, count);
    memmove(state->values, state->values + state->count - kept, kept * sizeof(Value));
    state->untracked += state->count - kept;
    state->count = kept;
}

void state_set_depth(StackState *state, int32_t depth) {
    if (state->kind != EFFECT_KNOWN) {
        int32_t more = depth - state_depth(state);
        if (more < 0) keep_only_top(state, state->count - smaller(state->count, (uint32_t)-more));
        state->untracked += (uint32_t)more;
        return;
    }
    if (depth + (int32_t)state->taken < 0) state->taken = (uint32_t)-depth;
    uint32_t height = (uint32_t)(depth + (int32_t)state->taken);
    keep_only_top(state, height);
    state->untracked = height - state->count;
    if (height > MAX_DEPTH || state->taken > MAX_DEPTH) state_lose_count(state, EFFECT_TOO_COMPLEX);
}

void state_open_call(StackState *state, OpenCall *call) {
    const OpenCall *earlier = state->open_call;
    bool can_resume = earlier || state->kind == EFFECT_KNOWN;
    int32_t depth = state_depth(state);
    call->taken = earlier ? earlier->taken : state->taken;
    if (earlier) call->use = NO_INDEX;
    if (earlier) call->is_from_memory &= earlier->is_from_memory;
    state_lose_count(state, EFFECT_DEPENDS);
    call->depth_change = state_depth(state) - depth;
    if (can_resume) state->open_call = call;
}

void state_resume_count(StackState *state, int32_t depth) {
    state->kind = EFFECT_KNOWN;
    state->taken = state->open_call->taken;
    state->calls_an_argument |= !state->open_call->is_from_memory;
    state->open_call = NULL;
    // The values that are known to be there must have room, which the call can only have made by taking
    // inputs.
    if (!state->unevenness.count && (int32_t)state->count - depth > (int32_t)state->taken)
        state->taken = (uint32_t)((int32_t)state->count - depth);
    state_set_depth(state, depth);
}

void state_note_unseen_uses(StackState *state) {
    for (Value *value = state->values; value < state->values + state->count; value++) {
        value->has_unseen_uses = true;
        value->kind.may_be_guarded |= value->kind.has_offset && value->kind.source != SOURCE_INPUTS;
    }
}

void state_note_loop(StackState *state) {
    for (Value *value = state->values; value < state->values + state->count; value++)
        value->kind.may_be_guarded |= kind_is_numeric(value->kind);
}

void state_note_uneven_place(StackState *state) {
    for (uint32_t i = 0; i < state->count; i++) state->values[i].ancestry |= FROM_BEFORE_UNEVEN_PLACE;
}

Value value_of_number(int32_t number, uint32_t token) {
    return (Value){.form = VALUE_NUMBER, .number = number, .kind = kind_of_number(number, token)};
}

static const Value *options_of(const Value *value, uint32_t *count) {
    *count = value->form == VALUE_CHOICE ? value->index : 1;
    return value->form == VALUE_CHOICE ? value->owner : value;
}

static bool is_among(Value value, const Value *options, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (value_equal(value, options[i])) return true;
    return false;
}

bool value_equal(Value a, Value b) {
    if (a.form != b.form || a.index != b.index || a.may_be_null != b.may_be_null) return false;
    if (a.form != VALUE_CHOICE || a.owner == b.owner) return a.owner == b.owner;
    for (uint32_t i = 0; i < a.index; i++)
        if (!is_among(((const Value *)a.owner)[i], b.owner, b.index)) return false;
    return true;
}

bool value_is_code(Value value) {
    uint32_t count;
    const Value *options = options_of(&value, &count);
    for (uint32_t i = 0; i < count; i++)
        if (options[i].form != VALUE_QUOTATION && options[i].form != VALUE_ADDRESS) return false;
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
        if (total == MAX_CHOICES) return (Value){.form = VALUE_UNKNOWN};
        all[total++] = others[i];
    }
    if (total == count) return a;
    return (Value){
        .form = VALUE_CHOICE, .index = total, .owner = arena_copy(arena, all, total * sizeof(Value))};
}

static bool is_zero(Value value) {
    return value.form == VALUE_NUMBER && value.number == 0;
}

static Value join_forms(Arena *arena, Value a, Value b) {
    if (a.form >= VALUE_INPUT && b.form >= VALUE_INPUT) {
        Value choice = choice_of(arena, a, b);
        choice.may_be_null = choice.form != VALUE_UNKNOWN && (a.may_be_null | b.may_be_null);
        return choice;
    }
    Value code = is_zero(a) ? b : a;
    if (!(is_zero(a) || is_zero(b)) || !value_is_code(code)) return (Value){.form = VALUE_UNKNOWN};
    code.may_be_null = true;
    return code;
}

Value value_join(JoinContext context, Value a, Value b) {
    Value joined = value_equal(a, b) ? a : join_forms(context.arena, a, b);
    joined.has_unseen_uses = a.has_unseen_uses | b.has_unseen_uses;
    joined.ancestry = a.ancestry | b.ancestry;
    joined.is_shuffled = a.is_shuffled | b.is_shuffled;
    joined.kind = kind_join(a.kind, b.kind);
    if (context.uses) uses_note_join(context.uses, a.kind, b.kind, joined.kind);
    if (context.observer) joined.name = context.observer->name_joined(context.observer->namer, a, b);
    return joined;
}

// For two states of which one at least has lost count.
static void join_open_calls(Arena *arena, StackState *into, const StackState *other) {
    const OpenCall *own = into->open_call, *others = other->open_call;
    if (own == others && state_depth(into) == state_depth(other)) return;
    // The paths may differ in a way that goes unrecorded, and that may undo a place which is recorded.
    bool can_resume =
        state_counts(into) && state_counts(other) && !into->unevenness.count && !other->unevenness.count;
    OpenCall both = {.taken = larger(own ? own->taken : into->taken, others ? others->taken : other->taken),
                     .use = NO_INDEX,
                     .is_from_memory = (!own || own->is_from_memory) && (!others || others->is_from_memory)};
    if (into->kind == EFFECT_KNOWN) state_lose_count(into, other->kind);
    keep_only_top(into, other->count);
    into->open_call = can_resume ? arena_copy(arena, &both, sizeof both) : NULL;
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
    into->reaches_unknown_depth |= other->reaches_unknown_depth;
    into->is_as_meant |= other->is_as_meant;
    into->calls_an_argument |= other->calls_an_argument;
    if (other->loop_stack_depth < into->loop_stack_depth) into->loop_stack_depth = other->loop_stack_depth;
    changed |= other->kind != EFFECT_KNOWN && into->kind == EFFECT_KNOWN;
    if (other->kind != EFFECT_KNOWN || into->kind != EFFECT_KNOWN)
        join_open_calls(context.arena, into, other);
    if (into->kind == EFFECT_KNOWN && other->taken > into->taken)
        state_reach(into, into->count + into->untracked + other->taken - into->taken);
    for (uint32_t depth = 0; depth < into->count; depth++) {
        Value *value = &into->values[into->count - 1 - depth];
        Value joined = value_join(context, *value, state_peek(other, depth));
        changed |= !value_equal(joined, *value) || joined.name != value->name ||
                   !kind_is_alike(joined.kind, value->kind);
        *value = joined;
    }
    return changed;
}

Effect state_counted_effect(Arena *arena, const StackState *state) {
    Effect effect = {.suppresses_warnings = state->suppresses_warnings,
                     .is_as_meant = state->is_as_meant,
                     .takes = state->taken,
                     .leaves = state->count + state->untracked,
                     .always_takes = state->always_taken};
    uint32_t first = 0;
    while (first < state->count && state->values[first].form == VALUE_UNKNOWN &&
           kind_is_unknown(state->values[first].kind))
        first++;
    effect.value_count = (uint8_t)(state->count - first);
    if (!effect.value_count) return effect;
    // Most words leave just that, and need no copy of their own.
    static const Value SOME_NUMBER = {.form = VALUE_UNKNOWN, .kind = {.tag = KIND_NUMBER}};
    Value top = state_peek(state, 0);
    if (effect.value_count == 1 && top.form == VALUE_UNKNOWN && kind_equal(top.kind, SOME_NUMBER.kind)) {
        effect.values = &SOME_NUMBER;
        return effect;
    }
    Value *values = arena_copy(arena, state->values + first, effect.value_count * sizeof(Value));
    for (Value *value = values; value < values + effect.value_count; value++) {
        value->name = 0;
        value->ancestry = 0;
        value->kind.token = 0;
        value->kind.sum_distance = 0;
        if (value->form == VALUE_OUTCOME) *value = (Value){.form = VALUE_UNKNOWN, .kind = value->kind};
        if (value->form == VALUE_CHOICE)
            value->owner = arena_copy(arena, value->owner, value->index * sizeof(Value));
    }
    effect.values = values;
    return effect;
}

Effect state_effect(Arena *arena, const StackState *state) {
    EffectKind kind = state->is_unreachable                                     ? EFFECT_NEVER_RETURNS
                      : state->open_call && state->unevenness.count             ? EFFECT_VARIES
                      : state->kind != EFFECT_KNOWN                             ? state->kind
                      : state->unevenness.count || state->reaches_unknown_depth ? EFFECT_VARIES
                      : state->calls_an_argument                                ? EFFECT_DEPENDS
                                                                                : EFFECT_KNOWN;
    if (kind == EFFECT_KNOWN) return state_counted_effect(arena, state);
    return (Effect){.kind = kind,
                    .suppresses_warnings = state->suppresses_warnings,
                    .is_as_meant = state->is_as_meant,
                    .loops_forever = state->loops_forever,
                    .takes = state->loops_forever ? state->taken : state->always_taken,
                    .always_takes = state->always_taken};
}

void state_from_effect(StackState *state, const Effect *effect) {
    state_init(state);
    state->suppresses_warnings = effect->suppresses_warnings;
    state->is_as_meant = effect->is_as_meant;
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
        if (!value_equal(a->values[i], b->values[i]) || !kind_is_alike(a->values[i].kind, b->values[i].kind))
            return false;
    return true;
}

bool effect_identical(const Effect *a, const Effect *b) {
    if (!effect_equal(a, b) || a->takes != b->takes || a->always_takes != b->always_takes ||
        a->loops_forever != b->loops_forever || a->is_as_meant != b->is_as_meant)
        return false;
    for (uint32_t i = 0; i < a->value_count; i++)
        if (a->values[i].has_unseen_uses != b->values[i].has_unseen_uses ||
            a->values[i].is_shuffled != b->values[i].is_shuffled ||
            !kind_equal(a->values[i].kind, b->values[i].kind))
            return false;
    return true;
}
