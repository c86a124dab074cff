// lockstep.h: holds the fast path to the stepper, by running one image on two machines.
#pragma once

#include "base/buffer.h"
#include "tests/support/random.h"
#include "vm/include/nux.h"

// An output callback whose context is a Buffer.
bool collect_output(void *buffer, const char *text, size_t length);

// Runs `rounds` random budgets. Between them it does what a debugger may, and revives a machine that has
// ended. Gives the first difference, or NULL; adds the number of instructions compared to `steps`.
const char *lockstep_check(Text image, size_t stack_size, Random *random, int rounds, uint64_t *steps);
