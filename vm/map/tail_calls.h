// tail_calls.h: where tail calls lead. They are jumps, of which the machine keeps no trace, so this is worked
// out from the map.
#pragma once

#include "base/vec.h"
#include "vm/map/source_map.h"

typedef VEC(const MapEntry *) MapEntryList;

// Adds the entries that lead from the routine that starts at `target` to the one that holds `reached`, in the
// order in which they ran. Rounds of recursion in between are left out. Each one that is given lies on every
// way there: where the map leaves a choice, none is guessed.
void tail_calls_between(const SourceMap *map, uint32_t target, const MapEntry *reached, MapEntryList *calls);

// Whether tail calls might lead from a word or quotation back to it, so that it starts again in the same call
// frame.
bool tail_calls_may_restart(const SourceMap *map, uint32_t symbol);
