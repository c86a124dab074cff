// lookup.h: what a name means at a place, by its dialect's order of resolution.
#pragma once

#include "compiler/names/dictionary.h"

// Where a name is looked up from.
typedef struct {
    uint32_t token;
    Text module;       // in force there
    const Word *owner; // of the body that the token is in; NULL in top-level code
    bool is_address;   // after a $
} Viewpoint;

typedef struct {
    Word *word;
    const Builtin *builtin;
    DirectivePlace alias;            // if one was expanded, or would have been
    bool holds_until_next_directive; // a call of this name means the same from here to the next directive
} Lookup;

Lookup dictionary_lookup(const Analysis *analysis, Text name, Viewpoint from);
