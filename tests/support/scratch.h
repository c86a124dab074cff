// scratch.h: a temporary folder for one test. The strings that it gives live until scratch_remove.
#pragma once

#include "base/arena.h"

typedef struct {
    const char *folder; // absolute, and free of symlinks
    Arena arena;
} Scratch;

Scratch scratch_new(void);
const char *scratch_path(Scratch *scratch, const char *name);
// Both make the folders on the way, and return the file's path.
const char *scratch_write(Scratch *scratch, const char *name, const char *content);
const char *scratch_write_bytes(Scratch *scratch, const char *name, Text bytes);
// `name` may also be an absolute path. `data` is NULL if the file cannot be read.
Text scratch_read(Scratch *scratch, const char *name);
void scratch_remove(Scratch *scratch);
