// observer.h: how the checker lets someone watch a run, and hang names on the values that it sees.
// Invariant: an observer changes names and nothing else, so it never alters what the checker concludes.
#pragma once

#include "compiler/checker/state.h"

typedef enum { BEFORE, AFTER } Moment;

// The observer's own state, which the checker only hands back. A name is a number that means something to it.
typedef struct Namer Namer;

typedef struct Observer {
    Namer *namer;
    // Each of these gives a name, or 0 for none.
    uint32_t (*name_joined)(Namer *namer, Value a, Value b);
    uint32_t (*name_computed)(Namer *namer, const Builtin *builtin, Value a, Value b);
    uint32_t (*name_loaded)(Namer *namer, Value address);
    uint32_t (*name_pushed)(Namer *namer, const Syntax *syntax, uint32_t token);
    // A name for each slot of a numbered frame, or NULL. The values are still on the stack.
    const uint32_t *(*name_slots)(Namer *namer, const StackState *state, const Syntax *syntax,
                                  const CheckedFrame *frame);

    void (*used_as)(Namer *namer, Value value, Text role);
    void (*taken_as_locals)(Namer *namer, const StackState *state, const Syntax *syntax,
                            uint32_t frame_token);
    void (*before_call)(Namer *namer, const StackState *state, const Word *word);
    void (*after_call)(Namer *namer, StackState *state, const Word *word);
    // Only for code that is written in the body under check.
    void (*at_token)(Namer *namer, uint32_t token, Moment moment, const StackState *state);
    void (*at_quotation)(Namer *namer, uint32_t quotation, Moment moment, const StackState *state);
} Observer;

// Write an effect with names, as in "( w h -- area )", for a warning's help.
typedef struct {
    const char *(*of_word)(Arena *arena, const Word *word); // as its callers see it
    const char *(*of_body)(Arena *arena, const Word *word); // whatever its comment says
} EffectWriter;
