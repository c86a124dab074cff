// state.h: the stack of symbols that the checker runs code over.
// Invariant: a state stands for every real stack that the code can have at that point. Joins only ever lose
// detail.
#pragma once

#include "compiler/names/analysis.h"

typedef enum {
    VALUE_UNKNOWN,
    VALUE_NUMBER,    // `number`
    VALUE_FLAG,      // 0 or 1
    VALUE_INPUT,     // what lay at depth `index` when the code began
    VALUE_QUOTATION, // quotation `index` of the Analysis `owner`
    VALUE_ADDRESS,   // of the Word `owner`
    VALUE_CHOICE,    // one of the `index` Values at `owner`, each of the three kinds above
} ValueKind;

typedef struct Value {
    unsigned kind : 3;
    // It may have been tested or used in a way that the checker did not follow, so no warning may rest on it.
    unsigned unsure : 1;
    unsigned name : 28; // given by an Observer, or 0
    union {
        int32_t number;
        uint32_t index;
    };
    const void *owner;
} Value;

enum {
    TRACKED_VALUES = 64, // deeper ones are only counted, so that a branch costs the same on any stack
    MAX_CHOICES = 8,
    MAX_DEPTH = 1 << 20, // far past the machine's stack; it keeps the counts from overflowing
    UNBOUNDED = 1 << 28, // as a depth: the checker has lost count
};

// How far the real depth may lie from the state's, once arms or rounds have differed in net change.
typedef struct {
    int32_t low, high;
    uint32_t count; // of such places, one after another; a later one may make up for an earlier
    // The first of them.
    uint32_t token;
    int32_t nets[2]; // of the two arms, or of one round
    bool is_loop;
} Drift;

// A frame of locals, named or numbered. Both kinds share one stack.
typedef struct Frame {
    struct Frame *outer;
    uint32_t size;
    uint32_t token; // in the body under check: its opener, or else the call that led to that
    const Analysis *file;
    uint32_t opener;   // the `{`, GIRD or FRAME!, in `file`
    const Value *code; // by slot, the quotations and addresses that it was given; NULL if there were none
    bool reaches_code; // it, or a frame around it, has `code`
    bool is_named, is_own;
    bool has_misled; // a named local that misses its slot because of this frame has been reported
    bool used;
    bool reported;              // its other uses probably miscount in the same way
    const uint32_t *slot_names; // given by an Observer, or NULL
} Frame;

typedef struct {
    uint8_t kind; // EFFECT_KNOWN, or why the checker lost count of the depth
    bool dead;    // no run gets here
    bool doubtful;
    bool frames_known;
    uint32_t taken;        // inputs that the deepest path has reached
    uint32_t always_taken; // and that every path has
    uint32_t buried;       // values below the tracked ones
    uint32_t count;
    Drift drift;
    Frame *frame;
    Value values[TRACKED_VALUES]; // bottom first
} State;

// What a join needs besides its operands.
typedef struct {
    Arena *arena;                    // for choices
    const struct Observer *observer; // NULL unless names are wanted
} Joiner;

void state_init(State *state);
void state_copy(State *to, const State *from);
// The value `depth` places below the top, tracked or not.
Value state_peek(const State *state, uint32_t depth);
// Reaches `count` values deep, and tracks as many of them as it can.
void state_reach(State *state, uint32_t count);
// Removes, or adds unknown, values by the million as cheaply as one. The values must have been reached.
void state_drop(State *state, uint32_t count);
void state_push_unknown(State *state, uint32_t count);
void state_bury(State *state);
// Forgets the stack. The first reason is the one that stays.
void state_lose(State *state, EffectKind reason);
void state_mark_unsure(State *state);
// Makes `into` stand for `other` too, matching their values from the top. Its depth stays, and the caller
// records any drift. Returns whether a value changed.
bool state_join(Joiner joiner, State *into, const State *other);

// The effect of code that led from an empty state to this one. Its values live in `arena`.
Effect state_effect(Arena *arena, const State *state);
// The reverse.
void state_from_effect(State *state, const Effect *effect);
bool effect_equal(const Effect *a, const Effect *b);
// Also in all that decides whether a caller is warned.
bool effect_identical(const Effect *a, const Effect *b);

Value value_join(Joiner joiner, Value a, Value b);
bool value_equal(Value a, Value b);
// Whether the checker knows all the code that calling it can run.
bool value_is_code(Value value);

static inline int32_t state_depth(const State *state) {
    return (int32_t)(state->count + state->buried - state->taken);
}

// Whether the real depth is the state's.
static inline bool state_is_exact(const State *state) {
    return state->kind == EFFECT_KNOWN && !state->drift.count;
}

static inline void state_push(State *state, Value value) {
    if (state->count == TRACKED_VALUES) state_bury(state);
    state->values[state->count++] = value;
}

// The value must have been reached.
static inline Value state_pop(State *state) {
    return state->values[--state->count];
}
