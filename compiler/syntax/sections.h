// sections.h: the places in a file that an edit, or a walk over the top-level code, needs to find quickly.
// piece.h says what a section is.
#pragma once

#include "compiler/syntax/token.h"

// Each list holds indexes of tokens, in order.
typedef struct {
    IndexList starts; // of every section; the first is token 0
    // Of the sections that have to be read again after any edit: they have a diagnostic, or how they read
    // depends on text outside them.
    IndexList unsettled;
    // Where a walk over the top-level code goes on after a definition: each stretch between definitions that
    // holds more than comments, and each unclosed definition, which may have swallowed some of that code.
    IndexList top_level_stops;
} SectionIndex;

// The tokens `old` have made way for `count` others, whose own index is `fresh`.
void section_index_replace(SectionIndex *index, Body old, SectionIndex *fresh, uint32_t count);
void section_index_free(SectionIndex *index);
