// inspect.h: the ways of looking at a run: trace, step-by-step prompt, listing, final stack and failure.
#pragma once

#include "vm/cli/runner.h"
#include "vm/machine/program.h"

// The program that a runner's machine is running.
typedef struct {
    const char *path;
    const Program *program;
    const SourceMap *map; // may be NULL
} InspectedProgram;

// These two run the program.
void inspect_trace(Runner *runner);
void inspect_debug(Runner *runner, const InspectedProgram *inspected);

void inspect_disassemble(Runner *runner, const InspectedProgram *inspected);
void inspect_final_stack(Runner *runner);
// Says on standard error why the program did not reach its end, and where it was.
void inspect_failure(Runner *runner, const InspectedProgram *inspected);
// Gives the program a machine, or says why it cannot have one. Returns the exit status so far.
int inspect_start(Runner *runner, const InspectedProgram *inspected, ScreenSize size);
