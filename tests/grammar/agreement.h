// agreement.h: holds the tree-sitter grammar to the compiler's front end, on any text.
#pragma once

#include "grammar/highlight/tree.h"

// NULL if the two agree on `text`, which must be UTF-8; else what they disagree on.
const char *grammar_disagreement(Text text, Dialect dialect);

// Whether two trees have the same nodes in the same places.
bool trees_match(const TSTree *a, const TSTree *b);
