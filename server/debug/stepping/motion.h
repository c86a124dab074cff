// motion.h: a move that is under way, and the ways in which it ends. Private to debugger.c and this folder.
#pragma once

#include "server/debug/debugger.h"
#include "server/debug/stepping/walk.h"

// Where the move is to end. A "place" is a moment at which the move's walk could stop: see walk.h.
typedef enum {
    // Forwards, stopping at any breakpoint on the way.
    GOAL_PLACE,     // the next place
    GOAL_NEW_LINE,  // the next place that is not further along the same line
    GOAL_CALLER,    // the word that calls `callee`, reached by stepping over the words before it
    GOAL_QUOTATION, // the start of the quotation that is `callee`
    // Forwards, and only for a few instructions.
    GOAL_NEAREST_WORD, // the first word from here on, for a pause or the start
    // Backwards.
    GOAL_EARLIER_PLACE,
    GOAL_LINE_START,
    GOAL_ROUND_START, // the call of a loop's quotation, whose call frame a tail call has since taken over
    GOAL_RECOUNT,     // the present, by a replay of the whole run that counts hits for GOAL_EARLIER_HIT
    GOAL_EARLIER_HIT,
    GOAL_FAULTING_WORD, // the moment before that word began, when its operands were untouched
    GOAL_LAST_WORD,     // of a program that has ended
    // Either way: see screen_moves.h.
    GOAL_FRAME_END,
    GOAL_PIXEL_ORIGIN,
} MotionGoal;

// What the move is doing now.
typedef enum {
    PHASE_FORWARD,
    // Those of backward.c.
    PHASE_SEEK,             // going to the start of the search's window
    PHASE_SCAN,             // replaying that window
    PHASE_GO_AND_STOP,      // going to `destination`, to stop there
    PHASE_GO_AND_FIND_WORD, // going to `destination`, to stop at the first word from there on
    PHASE_GO_TO_ROUND,    // going to `destination`, where a loop calls its quotation; the next phase follows
    PHASE_FIND_TAIL_CALL, // replaying that quotation up to its tail call
    // Those of screen_moves.c.
    PHASE_RUN_TO_YIELD, // running until `screen_frame` has ended
    PHASE_GO_TO_YIELD,  // going to `destination`, just before that yield, to stop there
    PHASE_SEARCH_PIXEL,
} MotionPhase;

// A search for the latest moment that fits the goal: see backward.h.
typedef struct {
    uint64_t from, to; // the window's times; `from` itself belongs to the window before
    uint64_t width;    // of the next window
    bool has_found;
    RunMoment found;
    uint64_t last_outside; // the latest time seen with fewer calls than the move began with, or 0
    RunMoment line_start;  // the first place in the window from which the run went along one line to `found`
    Hits hits;             // of the moment that is being looked at
} BackwardSearch;

typedef struct Motion {
    MotionGoal goal;
    MotionPhase phase;
    Granularity granularity;
    StopReason reason; // to give at the goal
    Walk walk;
    RunMoment last;         // the place that the move began at, or has got to
    bool began_after_store; // at a data breakpoint, which is the first of the stops that one moment can have
    Callee callee;
    BackwardSearch search;
    PixelSearch *pixel_search; // NULL unless one is under way
    uint64_t screen_frame;
    uint64_t destination;      // a time
    uint64_t give_up_time;     // GOAL_NEAREST_WORD stops at this time even if it has found no word
    bool slice_was_slow;       // so look for a pause request before running on
    bool has_met_break_opcode; // in the whole run; if not, a rewind with no breakpoints need not search
} Motion;

// As ProgramIo.print, with the Debugger for its context.
bool motion_print(void *context, OutputChannel channel, Text text);

void motion_stop(Debugger *debugger, StopReason reason);
// Stops here if a word is about to run. Otherwise the move goes on to the next word.
void motion_stop_at_word(Debugger *debugger, StopReason reason);
// Ends the run, with the fault if `has_faulted`.
void motion_end(Debugger *debugger, bool has_faulted);

PlaceKind motion_places(Granularity granularity);
bool motion_heeds_breakpoints(const Debugger *debugger);
// Lets the move go forwards, by a walk with these arguments.
void motion_go_forward(Debugger *debugger, MotionGoal goal, PlaceKind places, size_t depth_limit);
// Lets the move go to a time that has been reached before. The phase says what it does there.
void motion_go_to_time(Motion *motion, MotionPhase phase, uint64_t time, StopReason reason);
void motion_end_pixel_search(Motion *motion);
