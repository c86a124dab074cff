// gate.h: the one check that every edit passes before an editor gets it.
// Invariant: in each program that holds a touched file, the names, the dialect, the effects and the comments
// stay as they were, but for what the change's aim and its edits' kinds say that it is meant to alter.
//
// Most edits that are offered while typing can be passed at a glance (glance.h). The rest need a trial
// (trial.h), which costs as much as analysing those programs again.
#pragma once

#include "server/ide/refactor/change.h"
#include "server/ide/workspace.h"

typedef struct {
    Arena *arena; // holds a refusal
    const Workspace *workspace;
    const Analysis *origin; // the file in which the user asks, or NULL
    bool only_glances;      // there is no time to analyse anything but the origin's own program
    bool holds_no_trial;    // there is time to look at the file's other programs, but not for a trial
} Gate;

// A zeroed one lets the change pass.
typedef struct {
    const char *refusal; // a sentence for the user
    bool is_untried;     // it needs more time than the Gate allows, and must not be handed out yet
    bool took_trial;
} Verdict;

// The change must be finished.
Verdict gate_check(const Gate *gate, const Change *change);

// Nothing indexes the folder of a file outside the workspace. This makes known the files near it that may
// load it. A change that follows names into other files needs that done before it is worked out.
void gate_find_users(const Gate *gate, const Analysis *file);
