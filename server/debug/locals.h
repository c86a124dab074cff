// locals.h: the locals that one frame of the call stack can see.
// Invariant: a slot has a name only where the machine's frames bear the map out. Programs miscount and leak
//            frames, and the slots of a call that has done so go by their numbers.
#pragma once

#include "server/debug/values.h"
#include "vm/map/backtrace.h"

typedef struct {
    Text name;      // in the map; empty if it has none
    uint32_t slot;  // `slot LOCAL@` reads it, in this frame
    bool is_hidden; // by another of its name
} Local;

typedef struct {
    int32_t frame_pointer; // as it is in this frame
    VEC(Local) list;       // the newest frame of locals first
    VEC(Text) lost_names;  // in scope by the source, but not to be found in the machine
} Locals;

// A NULL `frame` is the innermost.
Locals locals_of(const Target *target, const Machine *machine, const MapFrame *frame);
void locals_free(Locals *locals);

// Both ignore case. The first gives NULL if there is none.
const Local *locals_lookup(const Locals *locals, Text name);
bool locals_have_lost(const Locals *locals, Text name);
Cell locals_cell(const Locals *locals, const Local *local);
