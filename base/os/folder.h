// folder.h: lists folders, and finds the sources below one. Safe on any thread.
#pragma once

#include <stdbool.h>

#include "base/vec.h"

// Adds the names in `folder`, sorted, to `names`. Returns false, with errno set, if it cannot be read.
bool folder_list(const char *folder, StringList *names);
// Creates the missing folders on the way to a file, for this user alone. A failure shows when it is written.
void folder_create_above(const char *path);

typedef struct {
    const char *extension; // with its dot; case is ignored
    size_t most_entries;   // names to look at before giving up, or 0 for no limit
    // Gets each path, in sorted order. Returning false ends the walk.
    bool (*found)(void *context, const char *path);
    void *context;
} FolderWalk;

// Visits the regular files below `root`. Skips hidden folders, node_modules and build output (a folder named
// build or target, or one that holds a CMakeCache.txt), and enters no folder twice, whatever links to it.
// A folder that may not be read is visited like a file, so that reading it names the cause. Returns false if
// it was cut short.
bool folder_walk(const char *root, const FolderWalk *walk);
// Adds the path of all that such a walk visits.
void folder_find(const char *root, const char *extension, StringList *paths);
