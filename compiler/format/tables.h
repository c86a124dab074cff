// tables.h: keeps columns that the author lined up, such as the values in a run of constants.
// Invariant: a column ends up one space after its longest cell, so a second pass finds it where it belongs.
#pragma once

#include "compiler/format/layout.h"

// Widens those of `gaps` that stand before a column. They must be evenly spaced and indented already.
void tables_align(const Syntax *syntax, uint32_t tab_width, Gap *gaps);
