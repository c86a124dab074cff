// harness.h: compiles a text and runs it.
#pragma once

#include "compiler/codegen/compile.h"
#include "tests/support/expectation.h"
#include "vm/include/nux.h"

typedef struct {
    Compilation *program;
    Machine *machine;
    Nux *vm; // inside `machine`
    NuxStatus status;
    Buffer output, stack; // the stack as "[1 2]"
} Run;

// Fails the test if the text does not compile. The machine has not started.
Run *run_new(const char *source, bool optimize);
// Runs on until the machine stops.
Run *run_finish(Run *run);
void run_free(Run *run);

Text run_text(const Run *run, MapSpan span);
