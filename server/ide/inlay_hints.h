// inlay_hints.h: an inlay hint is text that an editor shows within a line. Ours show effects and the stack.
// Invariant: a hint says only what the checker knows. Where it has lost track, there is none.
#pragma once

#include "compiler/names/analysis.h"

typedef struct {
    bool effects; // after the name of a word that has no stack comment
    bool stack;   // at the end of each line of a word that has several
} HintKinds;

typedef struct {
    uint32_t offset;
    bool is_effect;
    const char *label;
    const char *tooltip; // plain text, or NULL
    const Word *word;    // of an effect
    const char *comment; // the same effect as a stack comment that could be added, or NULL
} InlayHint;

typedef VEC(InlayHint) InlayHints;

// Adds the hints within `range`, ends included, in order. Their texts live in `arena`.
void inlay_hints(Arena *arena, const Analysis *file, Span range, HintKinds kinds, InlayHints *hints);

// What the body of a word does, as a stack comment that is true of it. NULL if there is no such comment.
const char *inferred_stack_comment(Arena *arena, const Word *word);
