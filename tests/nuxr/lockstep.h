// lockstep.h: holds NUXR's fast path to its stepper, by running one file on two machines.
#pragma once

#include "base/buffer.h"
#include "tests/support/random.h"

// Runs `rounds` random budgets. Between them it does what a debugger may, and revives a machine that has
// ended. Gives the first difference, or NULL; adds the number of instructions compared to `steps`.
const char *lockstep_compare(Text file, size_t stack_size, Random *random, int rounds, uint64_t *steps);
