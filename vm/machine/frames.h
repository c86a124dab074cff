// frames.h: a machine's open calls as frames of the source.
#pragma once

#include "vm/machine/machine.h"
#include "vm/map/backtrace.h"

// The frames of the innermost `most_calls` calls and of the program counter, innermost first, for the caller
// to free.
MapFrame *machine_frames(const Machine *machine, const SourceMap *map, size_t most_calls, size_t *count);
