// locals.h: the locals that one call frame can see.
// Invariant: a slot has a name only where the machine's local frames agree with the map.
//            If a program miscounts one or leaves one open, its slots are shown by their numbers.
#pragma once

#include "server/debug/inspect/values.h"
#include "vm/map/backtrace.h"

typedef struct {
    Text name;      // in the map; empty if it has none
    uint32_t slot;  // `slot LOCAL@` reads it, in this call frame
    bool is_hidden; // by another of its name
} Local;

typedef struct {
    int32_t frame_pointer; // as it is in this call frame
    VEC(Local) list;       // the newest local frame first
    VEC(Text) lost_names;  // in scope by the source, but not to be found in the machine
} Locals;

// A NULL `call_frame` is the innermost.
Locals locals_of(const Target *target, const Machine *machine, const MapFrame *call_frame);
void locals_free(Locals *locals);

// These two ignore case. The first gives NULL if there is no such local.
const Local *locals_lookup(const Locals *locals, Text name);
bool locals_have_lost(const Locals *locals, Text name);
Cell locals_cell(const Locals *locals, const Local *local);
