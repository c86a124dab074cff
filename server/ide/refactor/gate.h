// gate.h: the gate is the one check that every edit must pass before an editor gets it.
// Invariant: in each program that holds a touched file, the names, the dialect, the effects and the comments
// stay as they were, except for what the change says that it is meant to alter (ChangeAim and EditKind).
//
// Most edits that are offered during typing are of a few kinds that quick_check.h can pass cheaply. The rest
// need a trial (trial.h), which analyses those programs again with the change made.
#pragma once

#include "server/ide/refactor/change.h"
#include "server/ide/workspace.h"

// How much work the caller has time for. A change that needs more is reported as undecided.
typedef enum {
    GATE_WITH_TRIAL,
    GATE_QUICK_CHECK,           // in every program that holds the file, which may have to be analysed first
    GATE_QUICK_CHECK_OF_ORIGIN, // only for a file that belongs to no program but the one already analysed
} GateEffort;

typedef struct {
    Arena *arena; // holds a refusal
    const Workspace *workspace;
    const Analysis *origin; // the file in which the user asks, or NULL
    GateEffort effort;
} Gate;

// A zeroed one lets the change pass.
typedef struct {
    const char *refusal; // a sentence for the user
    bool is_undecided;   // it needs more effort than was allowed, and must not be handed out yet
    bool took_trial;
} GateVerdict;

// The change must be finished.
GateVerdict gate_check(const Gate *gate, const Change *change);

// Nothing indexes the folder of a file outside the workspace. This makes known the files near it that may
// load it. A change that follows names into other files needs that done before it is worked out.
void gate_find_users(const Gate *gate, const Analysis *file);
