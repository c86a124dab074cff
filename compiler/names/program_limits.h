// program_limits.h: the limits that only a whole program can pass, once its files are spliced together.
#pragma once

#include "compiler/names/dictionary.h"

// Reports the RESERVE at which a program's blocks no longer fit, or the INCLUDE that is one repeat too many.
// `files` are the program's, its root first. It reads the whole program, but only if that may be near a
// limit.
void check_program_limits(const AnalysisBatch *files);
// Call this for each definition that an edit writes.
void program_limits_note(Dictionary *dictionary, const Definition *definition);
