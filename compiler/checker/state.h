// state.h: the stack of symbols that the checker runs code over.
//
// The checker does not know what lies on the stack when a word is called. When code reaches below what it has
// pushed itself, the state gains VALUE_INPUTs there, and their number is what the word takes. Where two paths
// meet, as after the arms of a branch, their states are joined into one that is true of both.
// Invariant: a state stands for every real stack that the code can have at that point. A join only ever loses
// detail.
#pragma once

#include <assert.h>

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
    // The program may have tested it where the checker did not look, as in `dup [ 1 swap / ] ?`. So no
    // warning may rest on it.
    unsigned has_unseen_uses : 1;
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

// A branch is uneven if its arms change the depth by different amounts, and a loop if one round changes it at
// all. After such a place, the depth is only known to lie in a range.
typedef struct {
    int32_t low, high; // the real depth, less the state's
    uint32_t count;    // of uneven places so far; a later one may make up for an earlier
    // The first of them.
    uint32_t token;
    int32_t net_changes[2]; // of the two arms, or of one round
    bool is_loop;
} Unevenness;

// A frame of locals, named or numbered. Both kinds share one stack.
typedef struct CheckedFrame {
    struct CheckedFrame *outer;
    uint32_t size;
    uint32_t token; // in the body under check: its opener, or else the call that led to that
    const Analysis *file;
    uint32_t opener;   // the `{`, GIRD or FRAME!, in `file`
    const Value *code; // by slot, the quotations and addresses that it was given; NULL if there were none
    bool reaches_code; // it, or a frame around it, has `code`
    bool is_named, is_own;
    bool has_hidden_a_local;    // a named local that misses its slot because of this frame has been reported
    bool used;                  // one of its slots has been read or written
    bool reported;              // its other uses probably miscount in the same way
    const uint32_t *slot_names; // given by an Observer, or NULL
} CheckedFrame;

typedef struct {
    uint8_t kind; // EFFECT_KNOWN, or why the checker lost count of the depth
    bool is_unreachable;
    bool suppresses_warnings; // something here has been reported, and more would only echo it
    bool frames_known;        // false once code has opened or closed frames in a way that was not followed
    uint32_t taken;           // inputs that the deepest path has reached
    uint32_t always_taken;    // and that every path has
    uint32_t untracked;       // values below the tracked ones
    uint32_t count;           // of `values`
    Unevenness unevenness;
    CheckedFrame *frame;
    Value values[TRACKED_VALUES]; // bottom first
} StackState;

// What a join needs besides its operands.
typedef struct {
    Arena *arena;                    // for choices
    const struct Observer *observer; // NULL unless names are wanted
} JoinContext;

void state_init(StackState *state);
void state_copy(StackState *to, const StackState *from);
// The value `depth` places below the top, tracked or not.
Value state_peek(const StackState *state, uint32_t depth);
// Reaches `count` values deep, and tracks as many of them as it can.
void state_reach(StackState *state, uint32_t count);
// Removes, or adds unknown, values by the million as cheaply as one. The values must have been reached.
void state_drop(StackState *state, uint32_t count);
void state_push_unknown(StackState *state, uint32_t count);
// Makes room when TRACKED_VALUES is reached.
void state_untrack_lower_half(StackState *state);
// Gives up on the depth and on all values. Of several reasons, the first is the one that stays.
void state_lose_count(StackState *state, EffectKind reason);
void state_note_unseen_uses(StackState *state);
// Makes `into` stand for `other` too, matching their values from the top. Its depth stays, and the caller
// records any unevenness. Returns whether a value changed.
bool state_join(JoinContext context, StackState *into, const StackState *other);

// The effect of code that led from an empty state to this one. Its values live in `arena`.
Effect state_effect(Arena *arena, const StackState *state);
// The state that such code leads to.
void state_from_effect(StackState *state, const Effect *effect);
bool effect_equal(const Effect *a, const Effect *b);
// Equal, and also alike in all that decides whether a caller is warned.
bool effect_identical(const Effect *a, const Effect *b);

Value value_join(JoinContext context, Value a, Value b);
bool value_equal(Value a, Value b);
// Whether the checker knows all the code that calling it can run.
bool value_is_code(Value value);

static inline int32_t state_depth(const StackState *state) {
    return (int32_t)(state->count + state->untracked - state->taken);
}

// Whether the real depth is the state's.
static inline bool state_is_exact(const StackState *state) {
    return state->kind == EFFECT_KNOWN && !state->unevenness.count;
}

static inline void state_push(StackState *state, Value value) {
    if (state->count == TRACKED_VALUES) state_untrack_lower_half(state);
    state->values[state->count++] = value;
}

// The value must have been reached.
static inline Value state_pop(StackState *state) {
    assert(state->count > 0);
    return state->values[--state->count];
}
