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
    GOAL_TAIL_CALL, // the first, heeding none either: it ends a step back that began with GOAL_ROUND_START
    // Backwards.
    GOAL_EARLIER_PLACE,
    GOAL_LINE_START,
    GOAL_ROUND_START, // the call of a loop's quotation, whose frame a tail call has since replaced
    GOAL_RECOUNT,     // the present, from the start of the run: GOAL_EARLIER_HIT needs the hits on the way
    GOAL_EARLIER_HIT,
    GOAL_FAULTING_WORD, // the moment before it began, when its operands were untouched
} Goal;

typedef enum {
    PHASE_FORWARD,
    PHASE_SEEK,   // to the start of a window of the past
    PHASE_SCAN,   // through that window
    PHASE_LAND,   // to `landing`, and stop there
    PHASE_RETURN, // to `landing`, and come to rest from there
    PHASE_ENTER,  // to `landing`, and go on to the tail call of the quotation that is called there
} Phase;

// Looks through the past in windows that grow, each before the last, for the latest moment that fits.
typedef struct {
    uint64_t from, to; // the window, without its first moment
    uint64_t width;
    bool has_found;
    Visit found;
    uint64_t last_outside; // the latest moment seen with fewer calls than the move began with, or 0
    Visit line_start;      // the first place in the window from which the run went along one line to `found`
    Hits hits;             // of the moment that is being looked at
} Search;

typedef struct Motion {
    Goal goal;
    Phase phase;
    Granularity granularity;
    StopReason reason; // to give at the goal
    Walk walk;
    Visit last;             // the place that the move began at, or has got to
    bool began_after_store; // at a data breakpoint, which comes before all else that is at that moment
    Callee callee;
    Search search;
    uint64_t landing;
    uint64_t rest_by;          // GOAL_REST stops at this time, wherever that is
    bool slice_was_slow;       // so look for a pause request before running on
    bool has_met_break_opcode; // in the whole run
} Motion;

// As World.print, with the Debugger for its context.
bool motion_print(void *context, Channel channel, Text text);
void motion_stop(Debugger *debugger, StopReason reason);
// Ends the run, with the fault if `has_faulted`.
void motion_end(Debugger *debugger, bool has_faulted);
Places motion_places(Granularity granularity);

void forward_start(Debugger *debugger, bool stop_on_entry);
void forward_begin(Debugger *debugger, Move move);
void forward_begin_into(Debugger *debugger, Callee callee);
void forward_come_to_rest(Debugger *debugger, StopReason reason);
void forward_find_tail_call(Debugger *debugger);
// Each `work` makes one stride.
void forward_work(Debugger *debugger);

void backward_begin(Debugger *debugger, Goal goal);
// Goes on with a step back that has reached the word before.
void backward_reach_word(Debugger *debugger, Visit word);
void backward_pause(Debugger *debugger);
void backward_work(Debugger *debugger);
