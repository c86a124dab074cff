// check.h: finds the syntax errors in a tree of the grammar, and puts them into words.
#pragma once

#include "compiler/syntax/diagnostic.h"
#include "grammar/highlight/tree.h"

// Adds one diagnostic for each node that stands for a mistake. `tree` is the parse of `text`.
void tree_check(const TSTree *tree, Text text, Diagnostics *diagnostics);
