// tables.h: leaves the columns that the author lined up where they are, such as the values in a run of
// constants. A column moves only as a whole: with the indentation of its lines, or to make room.
// A row is a line of code, and a cell is a token that follows a space in it. Cells that line up are joined
// into columns, and the columns that are only chance are then dropped.
// Invariant: every wide gap that it leaves stands before a column or a comment that ends its line, so a
//            second pass keeps it too.
#pragma once

#include "compiler/format/gap.h"

// Widens those of `gaps` that stand before a column. They must be evenly spaced and indented already.
void tables_align(const Syntax *syntax, uint32_t tab_width, Gap *gaps);
