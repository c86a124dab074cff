// lints.h: reports what is legal but probably not meant, as far as it shows without following the stack.
#pragma once

#include "compiler/names/analysis.h"

// For the words that have just been checked, the top-level code, and the file as a whole.
void lint(Analysis *analysis, bool reports_unused_words);
