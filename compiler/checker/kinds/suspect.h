// suspect.h: picks out the uses of a body that may be mistakes. For notes.c.
#pragma once

#include "compiler/checker/kinds/notes.h"
#include "compiler/checker/kinds/value_names.h"

typedef struct {
    const Analysis *file;
    const KindUses *uses;
    uint32_t start; // of the body
    NamedKinds names;
    InputUse inputs[KNOWN_INPUTS];
    IndexList tokens_of_addresses; // that gave the values which are loaded from or stored to
} BodyReading;

typedef VEC(Suspicion) Suspicions;

// The caller frees the list.
Suspicions find_suspicions(BodyReading *reading);
// The word whose call gave an address that has some other word's name, or 0.
CellId producer_of(const Analysis *file, ValueKind address);
