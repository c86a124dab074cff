// completion_rank.h: how well a name matches what is typed, and how well a word suits the stack.
// In each enum the best comes first.
#pragma once

#include "compiler/pictures/trace.h"

typedef enum { MATCH_EXACT, MATCH_PREFIX, MATCH_LOOSE, MATCH_NONE } NameMatch;

// Ignores case. A loose match has the typed letters in order, starting where a part of the name does.
NameMatch match_name(Text typed, Text name);

typedef enum {
    FIT_WANTS_THIS, // takes every quotation that is waiting on top, or is made for the address there
    FIT_TAKES,      // takes values that are there
    FIT_NEUTRAL,    // takes nothing, or the stack is not known
    FIT_POOR,       // takes more than there is, or values of the wrong kind
} StackFit;

StackFit fit_of_word(StackPicture stack, const Word *word);
StackFit fit_of_builtin(StackPicture stack, const Builtin *builtin);
// Of a combinator that comes with its own quotations, and so takes only `takes` values from below them.
StackFit fit_of_snippet(StackPicture stack, uint32_t takes);
