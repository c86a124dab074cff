// breakpoints.h: where the user wants the run to stop. They outlive a launch, and are bound to each target.
#pragma once

#include "server/debug/evaluate/expression.h"
#include "server/debug/replay/history.h"

// In all. People set dozens; each change looks at every one.
enum { MAX_BREAKPOINTS = 10000 };

typedef enum {
    BREAK_ON_LINE,
    BREAK_ON_NAME,
    BREAK_ON_INSTRUCTION,
    BREAK_ON_WRITE,
} BreakpointKind;

// What is asked for. The strings may be NULL.
typedef struct {
    BreakpointKind kind;
    const char *subject;         // the source's path, or the name of a word or label
    uint32_t line, utf16_column; // from 1; a column of 0 means the whole line
    bool is_in_copy;             // the line counts in the target's own text, and not in the file
    int64_t offset, length;      // in bytes, of code or of data
    const char *condition, *hit_condition, *log_message;
} BreakpointSpec;

typedef enum { HITS_ANY, HITS_EQUAL, HITS_AT_LEAST, HITS_AT_MOST, HITS_EVERY } HitTest;

// Each moment of the run is counted once, however often it is replayed.
typedef struct {
    bool is_whole; // it has counted since the start of the run
    bool has_begun;
    uint64_t first_time, last_time;
    uint64_t hits;
    VEC(uint64_t) stop_times; // kept only under a hit test
} Tally;

// Plain text, or an expression that stood in braces.
typedef struct {
    bool is_plain;
    Expression expression;
} LogPart;

typedef struct {
    uint32_t id;
    BreakpointSpec spec; // in `arena`
    Arena arena;

    Position launched;   // of a line's: its place in the launched text; line 0 if it has none
    const char *problem; // why it is not in force, or NULL
    MapSpan span;        // where it was bound, if that has a source
    IndexList addresses;

    Expression condition;
    HitTest hit_test;
    uint64_t hit_count;
    VEC(LogPart) log;
    Tally tally;
    bool is_recounting; // from the start of the run, into `recount`, which then becomes the tally
    Tally recount;
} Breakpoint;

typedef VEC(Breakpoint *) BreakpointList;

typedef struct {
    uint32_t address;
    Breakpoint *breakpoint;
} Site;

// Zeroed, it is empty and has no target.
typedef struct {
    BreakpointList all;
    uint32_t last_id;
    Target *target;
    VEC(Site) sites; // in order of address
    Traps traps;
} Breakpoints;

void breakpoints_free(Breakpoints *breakpoints);
// Binds them all afresh, with no hits. `target` is borrowed, and may be NULL.
void breakpoints_bind(Breakpoints *breakpoints, Target *target);
// Replaces those that have the kind of `group` and, for lines, its source. A file and its launched copy are
// two sources. One that is asked for again, even on a line that has moved, keeps its id and hits. Adds one
// breakpoint to `result` for each spec. False, with nothing changed, if there would be too many.
bool breakpoints_replace(Breakpoints *breakpoints, const BreakpointSpec *group, const BreakpointSpec *specs,
                         size_t count, BreakpointList *result);
// The sites at an address, which are in a row.
const Site *breakpoints_at(const Breakpoints *breakpoints, uint32_t address, size_t *count);
