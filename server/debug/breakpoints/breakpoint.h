// breakpoint.h: one breakpoint: what was asked for, where it lies in the program, and how often it was hit.
#pragma once

#include "server/debug/evaluate/expression.h"

typedef enum {
    BREAK_ON_LINE,
    BREAK_ON_NAME,
    BREAK_ON_INSTRUCTION,
    BREAK_ON_WRITE,
} BreakpointKind;

// What the client asks for. The strings may be NULL.
typedef struct {
    BreakpointKind kind;
    const char *subject;         // the source's path, or the name of a word or label
    uint32_t line, utf16_column; // from 1; a column of 0 means the whole line
    bool is_in_copy;             // the line counts in the text as launched, not in the file as it is now
    int64_t offset, length;      // in bytes, of code or of data
    const char *condition, *hit_condition, *log_message;
} BreakpointSpec;

// How the number of hits is compared with `hit_count`.
typedef enum { HITS_ANY, HITS_EQUAL, HITS_AT_LEAST, HITS_AT_MOST, HITS_EVERY } HitTest;

// A part of the run in which every hit was a stop. Both times belong to it.
typedef struct {
    uint64_t first_time, last_time;
} StopPeriod;

// 256 KiB. `>= 5` needs one period however long the run is, but `% 5` needs one for each stop.
enum { MAX_STOP_PERIODS = 16384 };

// Each moment of the run is counted once, however often it is replayed.
typedef struct {
    bool counts_from_start; // of the run; false if the breakpoint was set later
    bool was_reached;
    uint64_t known_from; // it knows nothing of earlier times: it was set later, or has dropped their stops
    uint64_t last_time;  // at which it was reached
    uint64_t hits;       // the times that its condition held
    // The latest stops, in order. Kept only where a replay cannot tell them from the condition alone.
    VEC(StopPeriod) stops;
    bool last_hit_stopped; // so the next stop extends the last period
} HitCounter;

// A part of a log message: plain text, or an expression that stood in braces.
typedef struct {
    bool is_plain;
    Expression expression;
} LogPart;

typedef struct {
    uint32_t id;
    BreakpointSpec spec; // in `arena`
    Arena arena;

    Position launched;   // for BREAK_ON_LINE, its place in the launched text; line 0 if it has none
    const char *problem; // why it is not in force, or NULL
    MapSpan span;        // where it was bound, if that has a source
    IndexList addresses;

    Expression condition;
    HitTest hit_test;
    uint64_t hit_count;
    VEC(LogPart) log;
    HitCounter counter;
    bool is_recounting; // from the start of the run, into `recount`, which then replaces `counter`
    HitCounter recount;
} Breakpoint;

// Copies the spec's strings. Call breakpoint_reset before it is used.
Breakpoint *breakpoint_new(uint32_t id, BreakpointSpec spec);
void breakpoint_free(Breakpoint *breakpoint);
// Forgets its addresses and hits, and reads the spec afresh. Sets `problem` if the spec is malformed.
void breakpoint_reset(Breakpoint *breakpoint);

void hit_counter_reset(HitCounter *counter);
