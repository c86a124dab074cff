// tail_calls.h: works out which tail calls a call has gone through, as the machine keeps no trace of them.
// Invariant: each one that is given lies on every way there. Where the map leaves a choice, none is guessed.
#pragma once

#include "base/vec.h"
#include "vm/map/source_map.h"

typedef VEC(const MapEntry *) MapEntryList;

// Adds the entries that lead from the routine that starts at `target` to the one that holds `reached`, in the
// order in which they ran. Rounds of recursion in between are left out.
void tail_calls_between(const SourceMap *map, uint32_t target, const MapEntry *reached, MapEntryList *calls);
