// loader.h: the one way in which the front end, the assemblers and both servers reach files. A host with no
// disk, or a test, supplies a Loader of its own. The file calls of a running program are another matter: see
// vm/machine/sandbox.h.
// Invariant: the language server's index calls a loader from worker threads, so its functions must allow
// that.
#pragma once

#include "base/os/file.h"
#include "base/os/folder.h"

// Each function gets `context` first, and otherwise does what its namesake in base/os does for the disk.
typedef struct {
    void *context;
    FileResult (*read)(void *context, const char *path, size_t most_bytes, Buffer *bytes);
    FileMetadata (*metadata)(void *context, const char *path);
    bool (*list)(void *context, const char *folder, StringList *names);
    bool (*walk)(void *context, const char *root, const FolderWalk *walk);
    char *(*identity)(void *context, const char *path);

    // Optional. It takes the place of `read` for a program's own sources, but not for lux.json or the bundled
    // modules. A sandbox uses it to confine what a program may include, and an editor to supply unsaved text.
    FileResult (*read_source)(void *context, const char *path, Buffer *text, TextFormat *format);
} Loader;

extern const Loader LOADER_DISK;
// Finds nothing, so that a project sees only the texts that it is given.
extern const Loader LOADER_NONE;

static inline FileResult loader_read_bytes(const Loader *loader, const char *path, size_t most_bytes,
                                           Buffer *bytes) {
    return loader->read(loader->context, path, most_bytes, bytes);
}

// Reads a text file, in any encoding, and adds it to `text` as UTF-8.
FileResult loader_read(const Loader *loader, const char *path, Buffer *text, TextFormat *format);
// The same for one of a program's own sources, which comes from `read_source` if the loader has that.
FileResult loader_read_source(const Loader *loader, const char *path, Buffer *text, TextFormat *format);

static inline FileMetadata loader_metadata(const Loader *loader, const char *path) {
    return loader->metadata(loader->context, path);
}

// A number that changes when the file or folder does; 0 if it is not there.
static inline uint64_t loader_stamp(const Loader *loader, const char *path) {
    return loader_metadata(loader, path).stamp;
}

static inline bool loader_list(const Loader *loader, const char *folder, StringList *names) {
    return loader->list(loader->context, folder, names);
}

static inline bool loader_walk(const Loader *loader, const char *root, const FolderWalk *walk) {
    return loader->walk(loader->context, root, walk);
}

// One name for a file, however it is reached. The caller frees it.
static inline char *loader_identity(const Loader *loader, const char *path) {
    return loader->identity(loader->context, path);
}
