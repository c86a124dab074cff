// binding.h: finds the addresses that a breakpoint stands for.
#pragma once

#include "server/debug/breakpoints/breakpoint.h"

// Where a line's breakpoint lies in the text that was launched. `target` may be NULL.
Position binding_locate(const BreakpointSpec *spec, const Target *target);
// Sets the breakpoint's addresses and span. Returns NULL, or a sentence that says why there are none.
const char *binding_find(Breakpoint *breakpoint, const Target *target);
