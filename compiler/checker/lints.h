// lints.h: reports what is legal but probably not meant, as far as it shows without following the stack.
#pragma once

#include "compiler/names/analysis.h"

// For the words that have just been checked, the top-level code, and the file as a whole. At a prompt it is
// normal that a word is not used yet, or is defined again to take effect, and `is_for_snippets` leaves those
// alone.
void lint(Analysis *analysis, bool is_for_snippets);
