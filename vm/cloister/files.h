// files.h: the table of open files, with the descriptors and the bound paths that lead to them.
// Invariant: a file stays open while a descriptor or a binding leads to it, and those share its position.
#pragma once

#include "vm/machine/storage.h"

typedef enum {
    DEVICE_NONE, // any unknown name: it reads and writes nothing
    DEVICE_DRAW,
    DEVICE_KEYBOARD,
    DEVICE_MOUSE,
    DEVICE_TIME,
    DEVICE_AUDIO,
    DEVICE_FONT,
    DEVICE_CLIPBOARD,
    DEVICE_DISK_FILE,
    DEVICE_LISTING,
    DEVICE_LAUNCH,
    DEVICE_LOG,
} Device;

typedef struct {
    Device device;
    uint32_t users; // descriptors and bindings; 0 if this entry is free
    uint32_t position;
    bool can_read, can_write; // of a disk file
    SharedBytes *text;        // a disk file's path with its NUL, or a listing's names
    Text font;                // the part of a built-in font that this file holds
} OpenFile;

typedef struct {
    SharedBytes *path; // with its NUL
    uint32_t file;
} Binding;

// Zeroed, nothing is open.
typedef struct {
    VEC(OpenFile) files;
    IndexList descriptors; // each one's index in `files`, from the lowest descriptor on
    VEC(Binding) bindings;
} Files;

bool files_are_full(const Files *files);
// Both need a table that is not full, and give the lowest free descriptor. The first takes over `file.text`.
// The second gives -1 if nothing is bound to `path`.
int32_t files_add(Files *files, OpenFile file);
int32_t files_open_bound(Files *files, const char *path);
// NULL if the descriptor is not open. Valid until a file is added.
OpenFile *files_find_open(Files *files, int32_t descriptor);
// Both are false if the descriptor is not open, and the second also if there are too many bindings.
bool files_close(Files *files, int32_t descriptor);
bool files_bind(Files *files, int32_t descriptor, const char *path);

// As in storage.h.
void files_retain(Files *files);
void files_release(Files *files);
size_t files_bytes_held(const Files *files);
