// trial.h: tries a change on a copy of the project, to see whether every name would keep its meaning.
// The front end itself answers, so no refactoring has to know either dialect's order of resolution.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// Says what the finished change would break in `files`, as a sentence in `arena`, or gives NULL if nothing.
const char *trial_objection(Arena *arena, const Project *project, const Change *change,
                            const AnalysisList *files);
// The same for one file, with every INCLUDE program that it is part of.
const char *trial_objection_in(Arena *arena, Project *project, const Change *change, const Analysis *file);

// "line 3 of main.lux"
const char *trial_place(Arena *arena, const Analysis *file, uint32_t token);
