// backtrace.h: turns a machine's program counter and return stack into frames of LUX words.
// Invariant: optimised code gives the frames that unoptimised code would, but for arms in tail position.
#pragma once

#include "vm/map/source_map.h"

typedef struct {
    uint32_t address;        // the program counter, or the address that this frame resumes at
    size_t return_depth;     // how many return addresses lie below this frame
    const MapEntry *entry;   // NULL if the map does not cover the address
    const MapSymbol *symbol; // NULL if there is none. A quotation's frame is named like its word.
    MapSpan span;            // the word that the frame is running
    // If that word is a running `#:` (-O0 only): the address of the 4-byte cell with its rounds left, this
    // one included. The next cell holds its number of rounds. Right under recursion too. Else MAP_NONE.
    uint32_t counter_cell;
    // It has made a tail call, so the machine has no return address for it: it shares the `return_depth` of
    // the frame that replaced it, and `address` is that of its call. The map shows that it must have run.
    bool is_replaced;
} MapFrame;

// The frames, innermost first, for the caller to free. `returns` is the return stack, oldest first.
// `targets` says where each of those calls went, and is NULL if the machine does not remember.
MapFrame *source_map_backtrace(const SourceMap *map, uint32_t pc, const uint32_t *returns,
                               const uint32_t *targets, size_t return_count, size_t *frame_count);
