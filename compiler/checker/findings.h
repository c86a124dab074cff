// findings.h: the warnings about depth that one update has given so far.
//
// A word with no stack comment cannot contradict itself, so a slip in it first shows in a caller. The checker
// reports what it sees there, and notes it here. When all words are checked, blame.c moves each warning to
// the word that is most likely wrong.
#pragma once

#include "compiler/names/analysis.h"

typedef struct {
    const Analysis *file;
    Diagnostics *all; // that file's
    uint32_t report;  // its index there
    Body region;      // the code that does not add up
    int32_t surplus;  // how many values more than it should that leaves; 0 if that is not known
    bool is_of_reach; // the region takes a value that is not there, whatever it then leaves
    bool is_excused;  // so there is no warning yet: the region is uneven, but some other place may undo that
    bool is_of_call;  // the region is a call whose effect varies
    const Word *leaker; // if it says that a loop in this word leaves values which nothing uses
} Finding;

typedef struct {
    const Analysis *file;
    uint32_t token;
} CallSite;

typedef struct Findings {
    VEC(Finding) list;
    WordList used_leakers;     // those whose values a caller does use
    VEC(CallSite) stray_calls; // of a combinator that was followed, and did not do as its comment says
} Findings;

// The result is valid until the next one is added. NULL if there was no room for the warning itself.
Finding *findings_add(Findings *findings, const Analysis *file, Diagnostics *all, const Diagnostic *warning,
                      Body region, int32_t surplus);
void findings_add_excused(Findings *findings, const Analysis *file, Body region, int32_t surplus,
                          bool is_of_call);
void findings_free(Findings *findings);
