// windows_path.h: between the way in which Windows writes a path and our own, which always starts with a
// slash if it is absolute, and has no other separator. The caller frees each result.
//   C:\work\a.lux           /c:/work/a.lux
//   \\server\share\a.lux    /file:server/share/a.lux
#pragma once

#include <stdbool.h>

// The WebAssembly build may run on any system, and reaches the files of any other through the editor. A
// native build has only its own disk, where `C:\work` is the name of a file like any other.
#ifdef __wasi__
enum { HAS_FOREIGN_PATHS = true };
#else
enum { HAS_FOREIGN_PATHS = false };
#endif

// Whether one of our paths is on a drive or a share.
bool windows_path_is_ours(const char *path);
// Whether a path that the user wrote starts with a drive or a share.
bool windows_path_is_absolute(const char *written);
// A relative path only has its separators changed.
char *windows_path_read(const char *written);
// A path that is on no drive or share is copied as it is.
char *windows_path_write(const char *path);
