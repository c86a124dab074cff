// respacing.h: the gate's check of a change to white space. If the file's tokens and what the parser makes of
// them stay the same, no program can tell the difference, so none has to be analysed.
#pragma once

#include "server/ide/refactor/change.h"

// Says what else the finished change would alter, as a sentence in `arena`, or gives NULL if nothing.
const char *respacing_refusal(Arena *arena, const Change *change);
