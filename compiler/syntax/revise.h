// revise.h: brings a tree up to date after a small edit, by parsing only the stretch that holds it: one
// definition and what follows it, up to the next.
// Invariant: the result is the tree that syntax_parse would give, but for names that are no longer used.
#pragma once

#include "compiler/syntax/syntax.h"

// Returns the definition whose stretch has changed; every definition keeps its name, index and address.
// Returns NO_INDEX, having changed nothing, unless both texts are 300K without a syntax error and the stretch
// has no directive.
uint32_t syntax_revise(Syntax *syntax, Text text);
