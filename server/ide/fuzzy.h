// fuzzy.h: how well a few typed letters fit a name.
#pragma once

#include "base/text.h"

enum { FUZZY_NO_MATCH = -1 };

// The letters of `query` must occur in `name` in order, ignoring ASCII case. Higher is better: the whole
// name, then its start, then runs of letters and starts of its parts. An empty query fits everything, with 0.
int fuzzy_score(Text query, Text name);
