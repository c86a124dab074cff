// hits.h: what a breakpoint does when the machine reaches it: its condition, hit count and log message.
// Invariant: a replay stops where the first run did, and neither counts nor logs anything again.
#pragma once

#include "server/debug/breakpoints/breakpoints.h"

// The machine has stopped running at a moment when breakpoints may apply.
typedef struct {
    Machine *machine;
    RunResult result; // how it got here
    bool is_search;   // for an earlier hit, so nothing is counted or logged
    bool heeds_writes_only;
} Arrival;

typedef struct {
    IndexList ids;       // of the breakpoints that ask to stop
    BreakpointKind kind; // of the first
    bool has_evaluated;  // any expression, which may have taken long
    Buffer log;          // lines for the user
    Buffer failure;      // why a condition could not be evaluated, if that is a reason for the stop
} Hits;

// Replaces the ids, and adds to the log. True if any breakpoint asks to stop.
// In LUX one moment can be two stops: a data breakpoint shows the word that has just stored, and any other
// shows the word that runs next. This finds the one that comes first in the direction of the move.
bool hits_find(const Breakpoints *breakpoints, Arrival arrival, Hits *hits);
void hits_free(Hits *hits);

// Call it before the run starts. The breakpoints that are set by then count all their hits.
void hits_begin_run(Breakpoints *breakpoints);
// Call it when the run has gone further without heeding breakpoints, so that their counts lack those hits.
void hits_note_unheeded_run(Breakpoints *breakpoints);
// A hit count that was set during the run knows nothing of the moments before, and any keeps only its latest
// stops. To go back from `now` beyond those, the run must be replayed from the start, with a call of
// hits_recount at each stop point. False if no breakpoint needs that.
bool hits_begin_recount(Breakpoints *breakpoints, uint64_t now);
// True if it evaluated any expression.
bool hits_recount(const Breakpoints *breakpoints, Machine *machine, RunResult result);
void hits_end_recount(Breakpoints *breakpoints);

// Call it after an edit at `now`, which discards the later part of the run. Counts that include it start
// again.
void hits_forget_future(Breakpoints *breakpoints, uint64_t now);
// Call it after the words that conditions and log messages can use have changed.
void hits_forget_code(Breakpoints *breakpoints);
