// unevenness.h: how far the real depth of the stack may be from the one that the checker counts with.
//
// A branch is uneven if its arms change the depth by different amounts, and a loop if one round changes it at
// all. That is legal, and a later place may make up for an earlier one. So the checker goes on with the depth
// of one path, notes each such place, and judges them together where a fixed depth is needed; see balance.c.
#pragma once

#include "base/arena.h"
#include "compiler/syntax/token.h"

enum { UNBOUNDED = 1 << 28 }; // as a depth: the checker has lost count

typedef struct {
    int32_t low, high;
} DepthRange;

typedef enum { UNEVEN_BRANCH, UNEVEN_LOOP, UNEVEN_CALL } UnevenCause;

// When an uneven place counts as a fault.
typedef enum {
    FAULT_UNLESS_UNDONE, // by another one
    FAULT_IF_ALONE,      // it is in a callee, and arguments that we have lost track of may fix its effect
    FAULT_NEVER,         // the callee says which outcome it had, and the caller may know that beforehand
} UnevenFault;

typedef struct {
    Body region; // in the body under check: its quotations, and last its combinator or call
    // The same token, unless it is in a callee that was followed.
    const void *inner_file;
    uint32_t inner_token;
    UnevenCause cause;
    UnevenFault fault;
    uint32_t parts;         // a call counts for as many places as its word has
    int32_t net_changes[2]; // of the two arms, of one round, or the least and most of a call
    bool strands_values;    // it is a loop that leaves values, and does nothing else with them

    // See pairing.h.
    bool may_leave, may_take;   // values that a partner would have to take, or to leave
    unsigned test_ancestry;     // the AncestryBits of its flag or count
    bool has_only_paired_parts; // for a call
    bool has_buried_part;       // for a call: a lone place of its word lies inside some other branch or loop
    const void *callee;         // for a call that tests no input; only ever compared
    uint32_t holder;            // the start of the quotation around it, or 0
    uint32_t case_name;         // a hash of the constant that its test compares the top value with, or 0
    uint64_t tested_names, set_names;

    // If a flag on top of the stack tells the two ways apart: the real depth less the counted one, when that
    // is false and when it is true.
    bool has_outcomes;
    int32_t offsets[2];
    uint32_t scope;
} UnevenPlace;

// The ranges are the real depth less the counted one, since the start of the innermost branch or loop.
typedef struct {
    DepthRange possible;             // on any path on which each uneven loop runs no round
    DepthRange mended;               // if each uneven branch were made to agree with one of its arms
    int32_t outer_low;               // `possible.low` of the code before that start
    uint16_t scope;                  // how many branches and loops are open
    bool may_gain_any, may_lose_any; // number of values, in a loop
    uint32_t count;                  // of parts
    uint32_t place_count;
    const UnevenPlace *const *places;
} Unevenness;

static inline bool range_holds(DepthRange range, int64_t depth) {
    return depth >= range.low && depth <= range.high;
}

static inline uint32_t place_token(const UnevenPlace *place) {
    return place->region.end - 1;
}

// How many values too many its code leaves. 0 if either of two arms may be the wrong one.
static inline int32_t place_surplus(const UnevenPlace *place) {
    return place->cause == UNEVEN_CALL || place->net_changes[1] ? 0 : place->net_changes[0];
}

DepthRange range_plus(DepthRange a, DepthRange b);
DepthRange range_around(DepthRange a, DepthRange b);

bool unevenness_has_fault(const Unevenness *unevenness, UnevenFault fault);
// The least that the real depth may be, less the counted one.
int32_t unevenness_least(const Unevenness *unevenness);
// Starts the ranges afresh for a branch or loop, and adds the earlier ones back after it.
void unevenness_open_scope(Unevenness *unevenness);
void unevenness_close_scope(Unevenness *unevenness, const Unevenness *before);
// Adds the ranges of `other`, for code that runs after.
void unevenness_add_ranges(Unevenness *unevenness, const Unevenness *other);
// Both pass over a place that is there already, as it is when a loop is run again.
void unevenness_add_place(Arena *arena, Unevenness *unevenness, const UnevenPlace *place);
void unevenness_add_places(Arena *arena, Unevenness *unevenness, const Unevenness *other);
// Makes `into` stand for another arm too, whose counted depth is greater by `offset`. Returns whether the
// two arms can agree.
bool unevenness_join(Arena *arena, Unevenness *into, const Unevenness *arm, int32_t offset);
// Takes out a place, once its flag has told which way it went. False if it is not of the current scope.
bool unevenness_settle(Arena *arena, Unevenness *unevenness, const UnevenPlace *place);
