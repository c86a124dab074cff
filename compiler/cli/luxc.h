// luxc.h: what the command line asked for, and the jobs that answer it. Each job returns the exit status.
#pragma once

#include "base/cli.h"
#include "compiler/codegen/compile.h"
#include "vm/cli/options.h"

#define PROGRAM "luxc"

typedef enum { MODE_BUILD, MODE_LIST, MODE_RUN, MODE_CHECK, MODE_EFFECTS } LuxcMode;

typedef struct {
    LuxcMode mode;
    VEC(const char *) inputs;
    const char *output; // or NULL
    CompileOptions options;
    bool writes_map, is_json, is_strict, plays_own_events, falls_back_to_own_events;
    RunOptions run;
} LuxcRequest;

// For MODE_BUILD, MODE_LIST and MODE_RUN.
int luxc_build(const LuxcRequest *request);
int luxc_run(const LuxcRequest *request, const Compilation *program);
int luxc_check(const LuxcRequest *request);
int luxc_effects(const LuxcRequest *request);

// Prints the problems that are at least this severe, and returns whether they let the job succeed.
bool show_problems(const LuxcRequest *request, const Problems *problems, Severity least);
// Adds the instructions, under the source lines that they came from.
void listing_render(const Compilation *program, Buffer *out);
