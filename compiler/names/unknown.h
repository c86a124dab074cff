// unknown.h: explains names that mean nothing, and suggests what was meant.
#pragma once

#include "compiler/names/lookup.h"

// Zeroed but for `analysis` at first.
typedef struct {
    Analysis *analysis;
    uint32_t unknown_names; // whether or not they were reported
    uint32_t comparisons;
    uint32_t quiet_until; // the end of a line that holds another language's comment
} Suggester;

void report_unknown_name(Suggester *suggester, Viewpoint from);
// For an IMPORT or INCLUDE that leads nowhere, if that is a fault.
void report_broken_link(Suggester *suggester, uint32_t directive);
