// disk.h: files and folder listings, as requests to MachineHost.use_disk.
// Invariant: the host is never asked for a path that disk_path_is_allowed refuses.
#pragma once

#include "vm/cloister/state.h"

// Whether it is relative, and has `..` nowhere.
bool disk_path_is_allowed(const char *path);

// `path` may start with one slash, which is dropped.
bool disk_open_file(SystemCall *call, const char *path, int32_t flags, OpenFile *file);
bool disk_open_listing(SystemCall *call, const char *path, OpenFile *file);

// Each gives a number of bytes, or CALL_FAILED.
int32_t disk_read(SystemCall *call, OpenFile *file, MemoryRange buffer);
int32_t disk_write(SystemCall *call, OpenFile *file, MemoryRange buffer);
int32_t disk_size(SystemCall *call, const OpenFile *file);
