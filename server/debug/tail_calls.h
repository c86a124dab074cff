// tail_calls.h: where the jumps that stand for calls in tail position can lead.
#pragma once

#include "vm/map/source_map.h"

// Whether tail calls might lead from a word or quotation back to it, so that it starts again in its own
// frame.
bool tail_calls_may_restart(const SourceMap *map, uint32_t symbol);
