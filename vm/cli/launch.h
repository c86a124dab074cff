// launch.h: a graphical program can name another to run when it ends, as a menu does. This reads that one.
// Invariant: the first program chose it and may have written it, so all of it is read through the sandbox.
#pragma once

#include "base/os/file.h"
#include "vm/cli/runner.h"
#include "vm/machine/program.h"

// Zeroed, there is none.
typedef struct {
    char *path; // joined to the allowed folder
    bool is_source;
    Buffer bytes;
    ScreenSize size;
} NextProgram;

// Puts in `launch` what the runner's program, having halted or faulted, asks for. False, with `launch`
// freed, if there is nothing to launch. If it cannot be read, that is said and `status` is set.
bool launch_next(Runner *runner, NextProgram *launch, int *status);
// For a launch that is no source. The caller frees the result.
Program *launch_build_image(const NextProgram *launch);
// As file_read_text, for a file that a launched source includes. `path` is absolute, and free of symbolic
// links.
FileResult launch_read_text(const Runner *runner, const char *path, Buffer *text, TextFormat *format);
