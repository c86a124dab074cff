// blame.h: moves each warning about depth to the word that is most likely wrong, or takes it back if it only
// echoes another. See findings.h.
// Invariant: the result depends on the program alone, since each word with a finding is checked in every
// update.
#pragma once

#include "compiler/checker/findings.h"

void place_blame(const Findings *findings);
