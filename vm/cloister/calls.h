// calls.h: the system calls, by number.
#pragma once

#include "vm/cloister/state.h"

// Gives the call's result.
int32_t call_perform(SystemCall *call, int32_t command, int32_t a, int32_t b, int32_t c);
