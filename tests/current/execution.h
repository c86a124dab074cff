// execution.h: compiles a program in the current dialect and runs it on NUXR, with no host.
// These tests know the compiler only by its header, and expect only what the dialect lays down.
#pragma once

#include "compiler/codegen/compile.h"
#include "vm/include/nuxr.h"

typedef struct {
    Compilation *compilation;
    Nuxr *vm; // NULL if the program was refused
    Buffer output;
    // "halted", a fault such as "stack-underflow", "endless", or the report of the compiler's first error.
    const char *ending;
    size_t most_values, most_calls, most_loop_values; // if the run was measured
} Execution;

typedef struct {
    const char *folder; // where INCLUDE paths start
    bool optimize;
    bool measures_stacks; // runs step by step
} ExecutionOptions;

// Never NULL. `source` stands for the file at `path`. The run is resumed after each YIELD.
Execution *execute(Text source, const char *path, ExecutionOptions options);
void execution_free(Execution *execution);

int32_t execution_cell(const Execution *execution, uint32_t address);
