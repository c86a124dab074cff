// motion.h: a move that is under way. Private to debugger.c, forward.c and backward.c.
#pragma once

#include "server/debug/debugger.h"

typedef enum {
    // Forwards.
    GOAL_PLACE,     // the first place of the walk
    GOAL_NEW_LINE,  // the first that is not further along the line
    GOAL_CALLER,    // the entry of `callee`, by stepping over what stands before it
    GOAL_QUOTATION, // the start of `callee`'s quotation
    GOAL_REST,      // the first place, heeding no breakpoint: for a pause, or the start
    // Backwards.
    GOAL_EARLIER_PLACE,
    GOAL_LINE_START,
    GOAL_EARLIER_HIT,
    GOAL_FAULTING_WORD, // the moment before it began, when its operands were untouched
} Goal;

typedef enum {
    PHASE_FORWARD,
    PHASE_SEEK,   // to the start of a window of the past
    PHASE_SCAN,   // through that window
    PHASE_LAND,   // to `landing`, and stop there
    PHASE_RETURN, // to `landing`, and come to rest from there
} Phase;

// Looks through the past in windows that grow, each before the last, for the latest moment that fits.
typedef struct {
    uint64_t from, to; // the window, without its first moment
    uint64_t width;
    bool has_found;
    Visit found;
    Visit line_start; // the first place in the window from which the run went along one line to `found`
    Hits hits;        // of the moment that is being looked at
} Search;

typedef struct Motion {
    Goal goal;
    Phase phase;
    Granularity granularity;
    StopReason reason; // to give at the goal
    Walk walk;
    Visit last; // the place that the move began at, or has got to
    Callee callee;
    Search search;
    uint64_t landing;
    uint64_t rest_by;          // GOAL_REST stops at this time, wherever that is
    bool has_laboured;         // the last stride printed much, or may have run an expression
    bool has_met_break_opcode; // in the whole run
} Motion;

void motion_stop(Debugger *debugger, StopReason reason);
// Ends the run, with the fault if `has_faulted`.
void motion_end(Debugger *debugger, bool has_faulted);
Places motion_places(Granularity granularity);

void forward_start(Debugger *debugger, bool stop_on_entry);
void forward_begin(Debugger *debugger, Move move);
void forward_begin_into(Debugger *debugger, Callee callee);
void forward_come_to_rest(Debugger *debugger, StopReason reason);
// Each `work` makes one stride.
void forward_work(Debugger *debugger);

void backward_begin(Debugger *debugger, Goal goal);
void backward_pause(Debugger *debugger);
void backward_work(Debugger *debugger);
