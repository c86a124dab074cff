// options.h: the options of a run, which `nux` and `luxc --run` share.
#pragma once

#include "base/cli.h"

typedef struct {
    bool shows_stack;
    uint64_t max_steps;
    uint64_t stack_size;        // 0 for the machine's own
    const char *allowed_folder; // or NULL

    // For a machine with a screen. Each is 0 or NULL unless it is given.
    uint64_t frames, width, height;
    const char *events, *screenshot, *record;
    bool asks_for_window, refuses_window;
    const char *stepping_option; // --trace or --debug, with which a window could not keep its pace
} RunOptions;

#define RUN_OPTIONS_DEFAULT ((RunOptions){.max_steps = UINT64_MAX})

// Takes the current argument if it is one of these options.
bool run_options_read(Cli *cli, RunOptions *options);
// The name of one of the options for a screen that was given, or NULL.
const char *run_options_for_screen(const RunOptions *options);
