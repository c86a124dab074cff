// structure.h: a file's nesting, for folding and for growing a selection.
#pragma once

#include "server/ide/outline.h"

typedef enum { FOLD_CODE, FOLD_COMMENT, FOLD_IMPORTS } FoldKind;

typedef struct {
    uint32_t first_line, last_line; // the first stays in sight
    FoldKind kind;
} Fold;

typedef VEC(Fold) FoldList;
typedef VEC(Span) SpanList;

// Fills `folds` in order, with at most one that starts on any line.
void structure_folds(const Syntax *syntax, FoldList *folds);
// Each step is one more level of JSON, and some clients parse no more than 128.
enum { MAX_SELECTION_STEPS = 100 };

// Fills `spans` with all that holds `offset`, each larger than the one before, and the whole file last.
void structure_around(const Syntax *syntax, const Outline *outline, uint32_t offset, SpanList *spans);
