// changes.h: makes an analysis, and carries each edit into it. That only queues the words which the edit
// reaches (see queue.h); the work is done in the next update.
#pragma once

#include "compiler/names/analysis.h"
#include "compiler/syntax/edit.h"

// `path` and `syntax` must outlive it. The caller fills in `links`, `root` and `is_library`, and then has
// dictionary_build give it its words.
Analysis *analysis_new(const char *path, const Syntax *syntax);
void analysis_free(Analysis *analysis);

// Call this right after syntax_edit. Returns false if a new analysis has to be made instead; this one, and
// all that are linked to it, can then only be freed.
bool analysis_take_change(Analysis *analysis, const SyntaxChange *change);
// Whether what edits have left behind outweighs the analysis itself, so that a new one should be made.
bool analysis_holds_too_much_garbage(Analysis *analysis);
