// tables.h: keeps columns that the author lined up, such as the values in a run of constants.
// Invariant: a column ends up one space after its longest cell, so a second pass finds it where it belongs.
#pragma once

#include "compiler/format/layout.h"

// Widens those of `gaps` that stand before a column. They must be evenly spaced and indented already.
// Only the tables that `range` touches are sure to be aligned.
void tables_align(const Syntax *syntax, Span range, uint32_t tab_width, Gap *gaps);
