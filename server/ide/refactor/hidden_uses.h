// hidden_uses.h: an unclosed string or comment may have swallowed code. No analysis sees the names in that,
// so a change that renames or removes one of them would break the program once the text is closed.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// Says where such text holds a name that the change takes away, as a sentence in `arena`, or gives NULL.
// `programs` are those of the change's trial.
const char *hidden_uses_refusal(Arena *arena, Project *project, const Change *change,
                                const AnalysisList *programs);
