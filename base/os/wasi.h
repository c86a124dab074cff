// wasi.h: what the files of base/os need and WebAssembly's C library lacks. Elsewhere it declares nothing.
#pragma once

#ifdef __wasi__

#include <stdbool.h>
#include <sys/types.h>

// The editor's files have no owners or permissions that a new file could take over.
static inline int fchown(int descriptor, uid_t owner, gid_t group) {
    (void)descriptor, (void)owner, (void)group;
    return 0;
}

static inline int fchmod(int descriptor, mode_t mode) {
    (void)descriptor, (void)mode;
    return 0;
}

// There are no processes. Temporary names that hold this are made with O_EXCL, so they still cannot collide.
#define getpid() 1

// From editors/shared/worker/system.ts: an absolute path with its links followed, and in the case that the
// disk has, or NULL if it leads nowhere. The caller frees it.
__attribute__((import_module("lux"), import_name("real_path"))) char *wasi_real_path(const char *path);
// How far local time is ahead of UTC.
__attribute__((import_module("lux"), import_name("minutes_east"))) int wasi_minutes_east(void);

#endif
