// quick_check.h: recognises three kinds of edit that are plainly harmless, so that typing need not wait for
// their trials: a name in the place of an unknown one, a word's own effect as its stack comment, and the
// import of a library that shares no name with the program.
// Invariant: what passes here would pass a trial too. What does not pass may still be harmless.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// The change edits one file, and `file` is that file in one of its programs.
bool quick_check_passes(Project *project, const Change *change, const Analysis *file);
