// hits.h: what a breakpoint does when the machine reaches it: its condition, hit count and log message.
// Invariant: a replay stops where the first run did, and neither counts nor logs anything again.
#pragma once

#include "server/debug/breakpoints.h"

// Reads the breakpoint's spec. Returns a sentence if that is at fault, else NULL.
const char *hits_prepare(Breakpoint *breakpoint);
void hits_release(Breakpoint *breakpoint);

// Where there are words, a moment can be two stops: after the word that stored, and then before the next.
typedef enum { AT_WRITE = 1, AT_ADDRESS = 2, AT_BOTH = AT_WRITE | AT_ADDRESS } Heeded;

typedef struct {
    Machine *machine;
    Stride stride;  // that brought it here
    bool is_search; // for the way back, so nothing is counted or logged
    Heeded heeded;
} Arrival;

typedef struct {
    IndexList ids;       // of the breakpoints that ask to stop
    BreakpointKind kind; // of the first
    bool has_evaluated;  // any expression, which may have taken long
    Buffer log;          // lines for the user
    Buffer failure;      // why a condition could not be judged, if that is a reason for the stop
} Hits;

// Replaces the ids, and adds to the log. True if any breakpoint asks to stop. Of two stops at one moment it
// finds the one that the move meets first.
bool hits_find(const Breakpoints *breakpoints, Arrival arrival, Hits *hits);
void hits_free(Hits *hits);

// Before the run starts: those that are set now will count all their hits.
void hits_begin_run(Breakpoints *breakpoints);
// A hit count that was set during the run knows nothing of the moments before. To go back to those, they must
// be replayed from the start, with a call of hits_recount at each trap. False if no breakpoint needs that.
bool hits_begin_recount(Breakpoints *breakpoints);
// True if it evaluated any expression.
bool hits_recount(const Breakpoints *breakpoints, Machine *machine, Stride stride);
void hits_end_recount(Breakpoints *breakpoints);

// After an edit at `now`: what was counted in the discarded future never happened.
void hits_forget_future(Breakpoints *breakpoints, uint64_t now);
// After the words that conditions and log messages can use have changed.
void hits_forget_code(Breakpoints *breakpoints);
