#include "compiler/checker/varying.h"

#include "compiler/checker/pairing.h"

// Code points at things that an edit may move.
static Effect effect_without_code(Arena *arena, const StackState *state) {
    StackState plain;
    state_copy(&plain, state);
    for (Value *value = plain.values; value < plain.values + plain.count; value++)
        if (value->form > VALUE_INPUT) *value = (Value){.form = VALUE_UNKNOWN};
    return state_counted_effect(arena, &plain);
}

const VaryingEffect *varying_from_state(Arena *arena, const StackState *state, uint32_t start) {
    const Unevenness *unevenness = &state->unevenness;
    if (unevenness_has_fault(unevenness, FAULT_IF_ALONE)) return NULL;
    for (uint32_t i = 0; i < unevenness->place_count; i++)
        if (pairing_is_nested_in_same_test(unevenness, i)) return NULL;
    VaryingEffect *varying = ARENA_NEW(arena, VaryingEffect, 1);
    *varying = (VaryingEffect){
        .counted = effect_without_code(arena, state),
        .unevenness = *unevenness,
        .fault = unevenness_has_fault(unevenness, FAULT_UNLESS_UNDONE) ? FAULT_UNLESS_UNDONE : FAULT_NEVER};
    const UnevenPlace **places = ARENA_NEW(arena, const UnevenPlace *, unevenness->place_count);
    for (uint32_t i = 0; i < unevenness->place_count; i++) {
        UnevenPlace place = *unevenness->places[i];
        place.region = (Body){place.region.start - start, place.region.end - start};
        places[i] = arena_copy(arena, &place, sizeof place);
        varying->tests_an_input |= place.test_ancestry & FROM_INPUT;
        varying->lone_places |= (uint32_t)pairing_is_lone(unevenness, i) << i;
    }
    varying->unevenness.places = places;
    Value top = state_peek(state, 0);
    if (top.form == VALUE_OUTCOME && unevenness->place_count == 1 && top.owner == unevenness->places[0] &&
        places[0]->scope == unevenness->scope) {
        varying->has_outcomes = true;
        varying->outcome_bits = top.index;
        memcpy(varying->offsets, places[0]->offsets, sizeof varying->offsets);
    }
    return varying;
}

const VaryingEffect *varying_from_outcomes(Arena *arena, DeclaredOutcomes outcomes) {
    int32_t more = (int32_t)outcomes.leaves[1] - (int32_t)outcomes.leaves[0];
    DepthRange range = {more < 0 ? more : 0, more > 0 ? more : 0};
    VaryingEffect varying = {
        .counted = {.takes = outcomes.takes, .always_takes = outcomes.takes, .leaves = outcomes.leaves[0]},
        .unevenness = {.possible = range, .mended = range, .count = 1},
        .tests_an_input = true,
        .has_outcomes = true,
        .outcome_bits = outcomes.is_0_or_1 ? OUTCOME_IS_0_OR_1 : 0,
        .offsets = {0, more}};
    return arena_copy(arena, &varying, sizeof varying);
}

void varying_apply(Arena *arena, StackState *state, const VaryingEffect *varying, UnevenPlace *place) {
    const Unevenness *others = &varying->unevenness;
    int32_t net = (int32_t)(varying->counted.leaves - varying->counted.takes);
    place->fault = varying->has_outcomes           ? FAULT_NEVER
                   : varying->fault > place->fault ? varying->fault
                                                   : place->fault;
    place->parts = others->count;
    place->net_changes[0] = others->may_lose_any ? -UNBOUNDED : net + others->possible.low;
    place->net_changes[1] = others->may_gain_any ? UNBOUNDED : net + others->possible.high;
    place->has_only_paired_parts = !varying->lone_places;
    if (!varying->tests_an_input) place->tested_names = 0; // what stands before the call is no test of its
    for (uint32_t i = 0; i < others->place_count; i++) {
        const UnevenPlace *part = others->places[i];
        place->may_leave |= part->may_leave;
        place->may_take |= part->may_take;
        place->tested_names |= part->tested_names;
        place->set_names |= part->set_names;
        place->has_buried_part |= varying->lone_places >> i & 1 && (part->holder || part->has_buried_part);
    }
    place->has_outcomes = varying->has_outcomes;
    memcpy(place->offsets, varying->offsets, sizeof place->offsets);
    place->scope = state->unevenness.scope;
    unevenness_add_place(arena, &state->unevenness, place);
    state_note_uneven_place(state);
    unevenness_add_ranges(&state->unevenness, others);
    if (varying->has_outcomes && state->count)
        state->values[state->count - 1] = (Value){.form = VALUE_OUTCOME,
                                                  .ancestry = FROM_BEFORE_UNEVEN_PLACE,
                                                  .index = varying->outcome_bits,
                                                  .owner = place};
}

static void settle(Arena *arena, StackState *state, const UnevenPlace *place, bool way) {
    if (state_counts(state) && unevenness_settle(arena, &state->unevenness, place))
        state_set_depth(state, state_depth(state) + place->offsets[way]);
}

void varying_split(Arena *arena, Value flag, StackState *if_false, StackState *if_true) {
    if (flag.form != VALUE_OUTCOME) return;
    bool is_inverted = flag.index & OUTCOME_IS_INVERTED;
    settle(arena, if_false, flag.owner, is_inverted);
    settle(arena, if_true, flag.owner, !is_inverted);
}

Value varying_compare(BuiltinOp op, Value flag, int32_t number) {
    int32_t if_false = 0, if_true = 0;
    bool is_exact = flag.index & OUTCOME_IS_0_OR_1 || (!number && (op == BUILTIN_EQ || op == BUILTIN_NE));
    if (!is_exact || !builtin_fold(op, 0, number, &if_false) || !builtin_fold(op, 1, number, &if_true) ||
        if_false == if_true)
        return (Value){.form = VALUE_UNKNOWN};
    flag.index = (flag.index ^ (if_false ? OUTCOME_IS_INVERTED : 0)) | OUTCOME_IS_0_OR_1;
    return flag;
}
