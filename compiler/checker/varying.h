// varying.h: what callers know of a word whose effect varies, so that they can go on counting after it.
#pragma once

#include "compiler/checker/state.h"

typedef struct VaryingEffect {
    Effect counted;        // along one of its paths
    Unevenness unevenness; // of the others; the tokens of its places count from the start of the body
    UnevenFault fault;
    bool tests_an_input;
    uint32_t lone_places; // a bit for each; see pairing.h
    // If the top result tells two outcomes apart; see UnevenPlace.offsets.
    bool has_outcomes;
    uint32_t outcome_bits;
    int32_t offsets[2];
} VaryingEffect;

// The results live in `arena`. `state` is at the end of the body that starts at the token `start`. NULL if
// the word may not vary at all, and the checker has only lost track of what decides that.
const VaryingEffect *varying_from_state(Arena *arena, const StackState *state, uint32_t start);
const VaryingEffect *varying_from_outcomes(Arena *arena, DeclaredOutcomes outcomes);
// For a state to which `counted` has just been applied. Completes the place of that call, and adds it.
void varying_apply(Arena *arena, StackState *state, const VaryingEffect *varying, UnevenPlace *place);

// If `flag` tells which way an uneven place went, gives each of two copies of a state the depth of its way.
void varying_split(Arena *arena, Value flag, StackState *if_false, StackState *if_true);
// What a comparison with a number makes of such a flag; else a value of unknown form.
Value varying_compare(BuiltinOp op, Value flag, int32_t number);
