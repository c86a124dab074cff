// trace.h: effects and stacks with names, for people to read.
// Names are worked out on request, by running the checker again on one body, so edits do not pay for them.
#pragma once

#include "compiler/names/analysis.h"

// An effect with its values named. Each name is free of spaces, parentheses and `--`.
typedef struct {
    EffectKind kind;
    bool declared;
    const char **inputs, **outputs; // bottom first; a very long side starts with one "…"
    uint32_t input_count, output_count;
    const char *text; // "( w h -- n )", or "( q -- ? )" unless the effect is known
} NamedEffect;

// The results live in `arena`. This one is the declared effect if there is one, else the inferred.
NamedEffect effect_of_word(Arena *arena, const Word *word);
// What the body does, whatever its comment says; it keeps the comment's names as far as they fit.
NamedEffect effect_of_body(Arena *arena, const Word *word);
// Of any run of whole elements, such as a quotation's body or a selection.
NamedEffect effect_of_code(Arena *arena, const Analysis *analysis, Body code);

typedef enum { SLOT_ANY, SLOT_NUMBER, SLOT_FLAG, SLOT_ADDRESS, SLOT_STRING, SLOT_QUOTATION } SlotKind;

// For a value that nothing names, since any letter would pass for a name that the author gave.
#define NAMELESS_SLOT "_"

typedef struct {
    const char
        *name; // "w", "w*h", "42", "[…]"; with a prime, as in "n'", where a branch or loop may change it
    SlotKind kind;
    const char *kind_text;  // see kind_text.h; NULL if there is none
    bool is_declared_input; // certainly the very value that the stack comment calls `name`
} Slot;

enum { MAX_PICTURE_SLOTS = 12 };

// The stack as far as the word can see it: in a definition it starts at the word's deepest input.
typedef struct {
    bool reached;  // false in code that never runs; the rest is then empty
    bool complete; // false if more lies below the slots, or may
    uint32_t count;
    const Slot *slots; // bottom first
} StackPicture;

typedef struct StackTrace StackTrace;

// Follows the stack through one definition, or through the top-level code for NO_INDEX, and keeps it for the
// tokens in `wanted`. The trace and its pictures live in `arena`.
const StackTrace *stack_trace(Arena *arena, const Analysis *analysis, uint32_t definition, Body wanted);
// Around a token of code. For a quotation's `[` that is around pushing it; for its `]`, around running it.
StackPicture stack_before(const StackTrace *trace, uint32_t token);
StackPicture stack_after(const StackTrace *trace, uint32_t token);
// Where code typed at `offset` would run, or before the token that holds it. The trace must want that place.
StackPicture stack_at_offset(const StackTrace *trace, uint32_t offset);
// The same in one call, for a cursor anywhere in the file.
StackPicture stack_at_cursor(Arena *arena, const Analysis *analysis, uint32_t offset);

// "w h", or "… w h" if it is not complete; "" for an empty stack.
const char *stack_picture_text(Arena *arena, StackPicture picture);
