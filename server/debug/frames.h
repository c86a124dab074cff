// frames.h: the call stack in the user's terms.
#pragma once

#include "server/debug/target.h"
#include "vm/machine/frames.h"

// Twice as deep as NUX goes by default. Of a deeper stack, the innermost frames are shown.
enum { MAX_FRAMES = 16384 };

typedef struct {
    MapFrame *items; // innermost first; the caller frees them
    size_t count;
} Frames;

Frames frames_of(const Target *target, const Machine *machine);
void frame_add_name(const Target *target, const MapFrame *frame, Buffer *out);
// Adds a line for each of the innermost frames, with its file, line and column.
void frames_add_backtrace(const Target *target, Frames frames, Buffer *out);

// Something that a step can go into: what an entry calls, or one of the quotations that it runs.
typedef struct {
    const MapEntry *entry;
    uint32_t quotation; // a symbol, or MAP_NONE
} Callee;

typedef VEC(Callee) CalleeList;

// Adds those on the rest of the line that `address` is on.
void callees_on_line(const Target *target, uint32_t address, CalleeList *callees);
void callee_add_label(const Target *target, Callee callee, Buffer *out);
