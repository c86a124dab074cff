// state.h: the stack of symbols that the checker runs code over.
//
// The checker does not know what lies on the stack when a word is called. When code reaches below what it has
// pushed itself, the state gains VALUE_INPUTs there, and their number is what the word takes. Where two paths
// meet, as after the arms of a branch, their states are joined into one that is true of both.
// Invariant: a state stands for every real stack that the code can have at that point. A join only ever loses
// detail.
#pragma once

#include <assert.h>

#include "compiler/checker/kinds/kind.h"
#include "compiler/checker/unevenness.h"
#include "compiler/names/analysis.h"

// How exactly a value is known.
typedef enum {
    VALUE_UNKNOWN,
    VALUE_NUMBER,    // `number`
    VALUE_FLAG,      // 0 or 1
    VALUE_OUTCOME,   // tells which way the UnevenPlace `owner` went; `index` has OutcomeBits
    VALUE_INPUT,     // what lay at depth `index` when the code began
    VALUE_QUOTATION, // quotation `index` of the Analysis `owner`
    VALUE_ADDRESS,   // of the Word `owner`
    VALUE_CHOICE,    // one of the `index` Values at `owner`, each of the three kinds above
} ValueForm;

typedef enum { OUTCOME_IS_INVERTED = 1, OUTCOME_IS_0_OR_1 = 2 } OutcomeBits;

// What a value is, or was worked out from. See pairing.h for why that matters.
typedef enum { FROM_INPUT = 1, FROM_BEFORE_UNEVEN_PLACE = 2 } AncestryBits;

typedef struct Value {
    unsigned form : 3; // ValueForm
    // The program may have tested it where the checker did not look, as in `dup [ 1 swap / ] ?`. So no
    // warning may rest on it.
    unsigned has_unseen_uses : 1;
    unsigned may_be_null : 1; // it is this code, or else 0
    unsigned is_shuffled : 1; // it has been copied or moved since it was pushed
    unsigned ancestry : 2;    // AncestryBits
    unsigned name : 24;       // given by an Observer, or 0
    union {
        int32_t number;
        uint32_t index;
    };
    const void *owner;
    ValueKind kind;
} Value;

enum {
    TRACKED_VALUES = 64, // deeper ones are only counted, so that a branch costs the same on any stack
    MAX_CHOICES = 8,
    MAX_DEPTH = 1 << 20, // far past the machine's stack; it keeps the counts from overflowing
};

// A call of code that the checker does not know. The count is lost there, but the place may show what the
// code has to do: as much as the other arm of its branch, for one. See callbacks.c.
typedef struct {
    uint32_t taken;       // before the call
    int32_t depth_change; // from the state's depth before it to the one after, which is made up
    uint32_t use;         // the KindUse that is to get the answer; NO_INDEX if several calls share the answer
    bool is_from_memory;  // else it may be an argument, which callers know more about
} OpenCall;

// A frame of locals, named or numbered. Both kinds share one stack.
typedef struct CheckedFrame {
    struct CheckedFrame *outer;
    uint32_t size;
    uint32_t token; // in the body under check: its opener, or else the call that led to that
    const Analysis *file;
    uint32_t opener; // the `{`, GIRD or FRAME!, in `file`
    // What each slot holds, on any path so far; NULL for a very large frame. All arms share the frame.
    Value *slots;
    uint32_t open_branches, open_loops; // when it was opened
    bool is_named, is_own;
    bool has_hidden_a_local;    // a named local that misses its slot because of this frame has been reported
    bool used;                  // one of its slots has been read or written
    bool reported;              // its other uses probably miscount in the same way
    const uint32_t *slot_names; // given by an Observer, or NULL
} CheckedFrame;

typedef struct {
    uint8_t kind; // EFFECT_KNOWN, or why the checker lost count of the depth
    bool is_unreachable;
    bool suppresses_warnings;   // something here has been reported, and more would only echo it
    bool frames_known;          // false once code has opened or closed frames in a way that was not followed
    bool calls_an_argument;     // the count assumes what that does, so it is not the effect for all callers
    bool reaches_unknown_depth; // by a PICK, so that `taken` is only the least that it takes
    bool is_as_meant;           // see Effect
    bool loops_forever;         // it is unreachable because of an endless loop that always runs
    int16_t loop_stack_depth;   // on the path that has pushed least
    uint32_t taken;             // inputs that the deepest path has reached
    uint32_t always_taken;      // and that every path has
    uint32_t untracked;         // values below the tracked ones
    uint32_t count;             // of `values`
    Unevenness unevenness;
    const OpenCall *open_call; // NULL unless that alone has lost the count
    CheckedFrame *frame;
    Value values[TRACKED_VALUES]; // bottom first
} StackState;

// What a join needs besides its operands.
typedef struct {
    Arena *arena;                    // for choices
    const struct Observer *observer; // NULL unless names are wanted
    struct KindUses *uses;           // NULL unless they are collected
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
// Gives the state another depth, by adding or removing values under the tracked ones if it can.
void state_set_depth(StackState *state, int32_t depth);
// The same as state_lose_count, but so that state_resume_count can undo it. Fills in the rest of `call`.
void state_open_call(StackState *state, OpenCall *call);
void state_resume_count(StackState *state, int32_t depth);
void state_note_unseen_uses(StackState *state);
// Notes that the values on the stack may be others in a later round.
void state_note_loop(StackState *state);
void state_note_uneven_place(StackState *state);
// Makes `into` stand for `other` too, matching their values from the top. Its depth stays, and the caller
// records any unevenness. Returns whether a value changed.
bool state_join(JoinContext context, StackState *into, const StackState *other);

// The effect of code that led from an empty state to this one. Its values live in `arena`.
Effect state_effect(Arena *arena, const StackState *state);
// The same along the path that it counts with, whatever others do.
Effect state_counted_effect(Arena *arena, const StackState *state);
// The state that such code leads to.
void state_from_effect(StackState *state, const Effect *effect);
bool effect_equal(const Effect *a, const Effect *b);
// Equal, and also alike in all that decides whether a caller is warned.
bool effect_identical(const Effect *a, const Effect *b);

Value value_join(JoinContext context, Value a, Value b);
bool value_equal(Value a, Value b);
// Whether the checker knows all the code that calling it can run.
bool value_is_code(Value value);
Value value_of_number(int32_t number, uint32_t token);

static inline int32_t state_depth(const StackState *state) {
    return (int32_t)(state->count + state->untracked - state->taken);
}

// Whether the real depth is the state's.
static inline bool state_is_exact(const StackState *state) {
    return state->kind == EFFECT_KNOWN && !state->unevenness.count;
}

// Whether it keeps count, if only from an open call on.
static inline bool state_counts(const StackState *state) {
    return state->kind == EFFECT_KNOWN || state->open_call;
}

// Whether its depth and its inputs are those of the code for any caller.
static inline bool state_is_general(const StackState *state) {
    return state->kind == EFFECT_KNOWN && !state->calls_an_argument && !state->reaches_unknown_depth;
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
