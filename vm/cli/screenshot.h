// screenshot.h: saves a machine's picture as a PNG file. The only code that knows libpng.
#pragma once

#include "base/os/file.h"
#include "vm/machine/screen.h"

// What can be told before the run: why `path` is no place for a screenshot, or NULL.
const char *screenshot_check_path(const char *path);
// The machine must have a screen. As with file_write, an old file stays if this fails.
FileResult screenshot_write(const Machine *machine, const char *path, bool *is_black);
