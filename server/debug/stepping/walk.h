// walk.h: runs the machine to the next "place", a moment at which a step could end, as fast as it can.
// Stepping forwards takes the first place. Stepping back replays a part of the run, and takes the last.
// Deeper calls hold no place, so they run at full speed. Only the step's own level goes an instruction at a
// time.
#pragma once

#include "server/debug/replay/history.h"
#include "server/debug/target/target.h"

// Small enough that a pause is answered at once, and large enough to cost the fast path nothing.
enum { MAX_STEPS_PER_RUN = 1 << 17 };

#define ANY_DEPTH SIZE_MAX

typedef enum {
    PLACES_WORDS,
    PLACES_WORDS_AND_CLOSERS, // also the `;` or `]` that ends a routine
    PLACES_INSTRUCTIONS,
} PlaceKind;

// Where the machine is at one time in the run.
typedef struct {
    uint64_t time;
    uint32_t address;
    size_t depth;           // of calls
    const MapEntry *entry;  // that covers the address, or NULL
    bool follows_tail_call; // the machine knows that the innermost call went to another routine
} RunMoment;

typedef struct {
    const Target *target;
    History *history;

    PlaceKind places;
    size_t depth_limit; // a place has fewer open calls than this; so with 0 there are no places
    // The step is over a tail call, so `depth_limit` is one lower until that has returned. After it, places
    // at the first depth count again, such as the next round of a loop whose quotation made the call.
    bool awaits_tail_return;

    // A loop returns to the step's level after each round. A long one is run whole instead, to a breakpoint
    // of our own at its exit.
    StopPoints stop_points;                    // those that were given, and then that one
    uint32_t loop_exit_address;                // MAP_NONE if no such breakpoint is set
    uint32_t runs_before_loop_exit_breakpoint; // counts down; a short loop ends first, and gets none

    // The last answer of tail_calls_may_restart, which a search asks again and again about one routine.
    const MapSymbol *last_asked_routine;
    bool may_restart;
} Walk;

// `stop_points` may be NULL.
void walk_begin(Walk *walk, PlaceKind places, size_t depth_limit, const StopPoints *stop_points);
void walk_set_stop_points(Walk *walk, const StopPoints *stop_points);
void walk_free(Walk *walk);

// The present moment.
RunMoment walk_moment(const Walk *walk);
bool walk_is_at_place(Walk *walk);
// Runs at most `budget` instructions, and never past a place or a stop point.
RunResult walk_advance(Walk *walk, uint64_t budget);
// True if it is certain that no place lies after the start of `segment`, up to and including its end.
bool walk_can_skip(Walk *walk, HistorySegment segment);

// Whether `later` is further along the same run of the same line.
bool moment_continues_line(RunMoment earlier, RunMoment later);
