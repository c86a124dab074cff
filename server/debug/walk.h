// walk.h: runs the machine from one place at which a step could end to the next, as fast as it can.
// Stepping forwards takes the first such place, and stepping backwards replays a stretch and takes the last.
#pragma once

#include "server/debug/replay/history.h"
#include "server/debug/target.h"

// Small enough that a pause is answered at once, and large enough to cost the fast path nothing.
enum { STRIDE_STEPS = 1 << 17 };

#define ANY_DEPTH SIZE_MAX

typedef enum {
    PLACES_WORDS,
    PLACES_WORDS_AND_CLOSERS,
    PLACES_INSTRUCTIONS,
} Places;

// A moment of the run.
typedef struct {
    uint64_t time;
    uint32_t address;
    size_t depth;           // of calls
    const MapEntry *entry;  // that covers the address, or NULL
    bool follows_tail_call; // the machine knows that the innermost call went to another routine
} Visit;

typedef struct {
    const Target *target;
    History *history;

    Places places;
    size_t below; // only places with fewer calls than this count; none do if it is 0
    // The frame that has just `below` calls under it is making a tail call. Once that has returned, places
    // at its depth count again, as they do after any other last word of a loop's quotation.
    bool awaits_tail_return;

    Traps traps;       // those given, and then `fence`
    uint32_t fence;    // the end of a loop that is being run whole, or MAP_NONE
    uint32_t patience; // strides to go before a fence is worth its cost

    // The last answer of tail_calls_may_restart, which is asked of one routine for era after era.
    const MapSymbol *judged_routine;
    bool may_restart;
} Walk;

// `traps` may be NULL.
void walk_begin(Walk *walk, Places places, size_t below, const Traps *traps);
void walk_set_traps(Walk *walk, const Traps *traps);
void walk_free(Walk *walk);

Visit walk_visit(const Walk *walk);
// Whether the machine is at a place that counts.
bool walk_is_at_place(Walk *walk);
// Runs at most `budget` instructions, and never past a place that counts or a trap.
Stride walk_advance(Walk *walk, uint64_t budget);
// Whether no place that counts can lie after the start of `era`, up to and including its end.
bool walk_can_skip(Walk *walk, Era era);

// Whether `later` is further along the same run of the same line.
bool visit_continues_line(Visit earlier, Visit later);
