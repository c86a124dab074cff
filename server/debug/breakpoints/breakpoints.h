// breakpoints.h: all of the user's breakpoints. They outlive a launch, and are bound to each new target.
#pragma once

#include "server/debug/breakpoints/breakpoint.h"
#include "server/debug/replay/history.h"

// Of all kinds together. People set dozens, and each change to the set looks at every one.
enum { MAX_BREAKPOINTS = 10000 };

typedef VEC(Breakpoint *) BreakpointList;

// One address of one breakpoint.
typedef struct {
    uint32_t address;
    Breakpoint *breakpoint;
} BreakpointSite;

// Zeroed, it is empty and has no target.
typedef struct {
    BreakpointList all;
    uint32_t last_id;
    const Target *target;
    VEC(BreakpointSite) sites; // in order of address
    StopPoints stop_points;
} Breakpoints;

void breakpoints_free(Breakpoints *breakpoints);
// Binds them all afresh, with no hits. `target` is borrowed, and may be NULL.
void breakpoints_bind(Breakpoints *breakpoints, const Target *target);
// Replaces those that have the kind of `group` and, for lines, its source. A file and its launched copy are
// two sources. One that is asked for again, even on a line that has moved, keeps its id and hits. Adds one
// breakpoint to `result` for each spec. False, with nothing changed, if there would be too many.
bool breakpoints_replace(Breakpoints *breakpoints, const BreakpointSpec *group, const BreakpointSpec *specs,
                         size_t count, BreakpointList *result);
// The sites at an address, as an array of `*count`.
const BreakpointSite *breakpoints_at(const Breakpoints *breakpoints, uint32_t address, size_t *count);
