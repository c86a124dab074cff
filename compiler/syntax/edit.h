// edit.h: brings a tree up to date with an edit to its text. Parsing a file is the edit that inserts all of
// it.
// Invariant: the tree is then just what syntax_parse would give for the new text.
#pragma once

#include "compiler/syntax/syntax.h"

// The items from `start` up to `old_end` have made way for those from `start` up to `new_end`.
typedef struct {
    uint32_t start, old_end, new_end;
} Replacement;

typedef struct {
    // A directive or the dialect has changed, or the whole file was read again. Nothing that was worked out
    // from the tree holds any more, and the other fields are not set.
    bool affects_everything;
    // Whole definitions, and all their tokens. All others are as they were, though they may have moved.
    Replacement tokens, definitions;
    bool renumbers_quotations;
} SyntaxChange;

// Puts `text`, which must not point into the tree, in place of `span`. The result must be UTF-8, and at most
// MAX_SOURCE_BYTES long.
SyntaxChange syntax_edit(Syntax *syntax, Span span, Text text);
