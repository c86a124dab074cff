// process.h: runs one of the built programs to its end, and keeps what it printed.
// LUX_BIN_DIR and LUX_SOURCE_DIR are defined for every test.
#pragma once

#include "tests/support/scratch.h"

typedef struct {
    int status;      // the exit status, or 128 plus the signal that ended it
    const char *out; // both live as long as the scratch folder
    const char *err;
    size_t out_length;
} Outcome;

// Runs `arguments` (NULL ends them) in the scratch folder, with `input`, which may be NULL, as standard
// input. A program is looked for in LUX_BIN_DIR first, then on the PATH. One that hangs is killed after two
// minutes.
Outcome process_run(Scratch *scratch, const char *input, const char *const arguments[]);

#define RUN(scratch, input, ...) process_run(scratch, input, (const char *const[]){__VA_ARGS__, NULL})
