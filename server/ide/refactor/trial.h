// trial.h: tries a change on a copy of the project, to see whether each program would mean what it did.
// The front end itself answers, so no refactoring has to know either dialect's order of resolution.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// Says what the finished change would break, as a sentence in `arena`, or gives NULL if nothing.
// Each of `programs` is the root of an INCLUDE program, or a 300K file, which answers for itself alone.
const char *trial_refusal(Arena *arena, Project *project, const Change *change, const AnalysisList *programs);
