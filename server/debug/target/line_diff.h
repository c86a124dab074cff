// line_diff.h: pairs the lines of a text with those of an edited version of it.
// Invariant: pairs keep their order, and no line is in two.
#pragma once

#include "base/text.h"
#include "base/vec.h"

#define LINE_UNPAIRED UINT32_MAX

typedef struct {
    const Text *lines;
    uint32_t count;
    uint32_t *partners; // set by line_diff: for each line, the other version's, or LINE_UNPAIRED
} DiffSide;

// Pairs equal lines first. A line that was edited gets the one between those pairs that is most like it.
void line_diff(DiffSide before, DiffSide after);

// The bytes that two lines share at their starts, and of the rest at their ends.
typedef struct {
    size_t start, end;
} SharedEnds;

SharedEnds line_shared_ends(Text a, Text b);
