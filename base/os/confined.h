// confined.h: files that are reached through one folder, by names that cannot lead out of it.
// Invariant: a name is walked one part at a time from the folder's own descriptor, and no symbolic link is
//            followed, so nothing outside can be reached even while the folder is being changed.
#pragma once

#include "base/buffer.h"

// Each function that gives an int gives 0 on success, and otherwise an errno value or one of these.
typedef enum {
    CONFINED_ABSOLUTE_NAME = -1,
    CONFINED_PARENT_IN_NAME = -2,
    CONFINED_SYMBOLIC_LINK = -3,
    CONFINED_HARD_LINK = -4,
    CONFINED_NO_FILE_NAME = -5, // the name is empty, or ends with a slash
    CONFINED_NOT_REGULAR = -6,
    CONFINED_TOO_LARGE = -7,
    CONFINED_TOO_MANY_NAMES = -8,
    CONFINED_CANNOT_REOPEN = -9, // the folder itself, for lack of descriptors
} ConfinedError;

typedef struct {
    int descriptor;
} ConfinedFolder;

int confined_open(const char *path, ConfinedFolder *folder);
void confined_close(ConfinedFolder folder);

// Adds the whole file to `out`.
int confined_read(ConfinedFolder folder, const char *name, size_t most_bytes, Buffer *out);
// A new file takes the old one's name, so a full disk loses nothing and a hard link is not written through.
int confined_replace(ConfinedFolder folder, const char *name, Text bytes);
// Adds each name in a folder to `out`, followed by `/` if it is a folder and by a NUL. An empty `name` is
// `folder` itself. A failure adds nothing.
int confined_list(ConfinedFolder folder, const char *name, size_t most_names, Buffer *out);

// The rest use a file in place. They refuse one with several hard links, as another may lie outside.

typedef enum { CONFINED_TO_READ, CONFINED_TO_WRITE, CONFINED_TO_CREATE } ConfinedAccess;

// Opens the file and closes it again, to learn its size and whether it can be used in that way.
// CONFINED_TO_CREATE leaves it empty, whether or not it was there.
int confined_try_open(ConfinedFolder folder, const char *name, ConfinedAccess access, uint64_t *size);
// Adds at most `length` bytes to `out`, and none if `offset` is past the end.
int confined_read_at(ConfinedFolder folder, const char *name, uint64_t offset, size_t length, Buffer *out);
int confined_write_at(ConfinedFolder folder, const char *name, uint64_t offset, Text bytes);
