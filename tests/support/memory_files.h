// memory_files.h: a Loader whose files are only in memory.
#pragma once

#include "base/loader.h"

typedef struct {
    const char *path; // absolute
    Text bytes;       // pointing it elsewhere changes the file
} MemoryFile;

// Borrows `files`, which end with a NULL path.
Loader memory_files_loader(MemoryFile *files);
