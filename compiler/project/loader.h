// loader.h: the one way in which the front end reaches files.
#pragma once

#include "base/os/file.h"
#include "base/os/folder.h"

typedef struct {
    FileResult (*read)(const char *path, Buffer *text, TextFormat *format);
    bool (*list)(const char *folder, StringList *names);
    bool (*walk)(const char *root, const FolderWalk *walk);
    // A number that changes when the file or folder does; 0 if it is not there.
    uint64_t (*stamp)(const char *path);
    // The caller frees the result.
    char *(*identity)(const char *path);

    // Optional: reads each source but the bundled modules in place of `read`, to confine what a program takes
    // in.
    FileResult (*read_source)(const void *context, const char *path, Buffer *text, TextFormat *format);
    const void *context;
} Loader;

extern const Loader LOADER_DISK;
// Finds nothing, so that a project sees only the texts that it is given.
extern const Loader LOADER_NONE;
