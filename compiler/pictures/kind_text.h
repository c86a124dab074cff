// kind_text.h: the kind of a value, with all that the program shows of it, and in words.
#pragma once

#include "compiler/checker/kinds/kind.h"
#include "compiler/names/analysis.h"

// `word` is the one whose body has the value, or NULL. The kind of an input comes from how that uses it, and
// the kind of what a cell holds from the whole program.
KindTag kind_as_known(const Analysis *file, const Word *word, ValueKind kind);
// Such as "a flag" or "the address of `score`". NULL if it is not known, or if all values are numbers anyway.
const char *kind_text(Arena *arena, const Analysis *file, const Word *word, ValueKind kind);

// What a word wants `depth` places below the top: KIND_NUMBER, KIND_ADDRESS, KIND_CODE or KIND_UNKNOWN.
KindTag kind_of_parameter(const Word *word, uint32_t depth);
// What the cell or field that a word names holds, in words; or NULL.
const char *kind_text_of_content(const Word *word);
