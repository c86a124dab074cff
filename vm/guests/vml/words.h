// words.h: the built-in words of VML's language, and the code for each. All of it may use r0 to r2.
#pragma once

#include "vm/machine/build.h"

typedef struct VmlWord VmlWord;

// NULL if there is none.
const VmlWord *vml_word_named(Text name);
void vml_word_emit(const VmlWord *word, Build *build);
// Pops a cell, and jumps unless it is exactly 1. The last 4 bytes are the target, to be filled in.
void vml_emit_test(Build *build);
