// path.h: file names. The caller frees each `char *` result; a `const char *` points into the argument.
#pragma once

#include "base/text.h"

// The last component.
const char *path_name(const char *path);
// From the name's last dot on, or "" if it has none.
const char *path_extension(const char *path);
// Ignores case; `extension` includes its dot.
bool path_has_extension(const char *path, const char *extension);
char *path_with_extension(const char *path, const char *extension);
// "." for a bare name, and "/" for the root itself.
char *path_folder(const char *path);
// `path` itself if it is absolute or `folder` is ".". Where HAS_FOREIGN_PATHS, it may be written as on
// Windows.
char *path_join(const char *folder, const char *path);
// Absolute, without `.`, `..` or doubled slashes. Symlinks stay as they are.
char *path_absolute(const char *path);
// One name for a file however it is reached: symlinks are followed, as far as the path exists.
char *path_identity(const char *path);
// Whether the two have one identity. "-" stands for a stream, and is never the same as anything.
bool path_is_same_file(const char *a, const char *b);
// What follows `folder` in `path`, or NULL if `path` is not below it. Compares the text alone.
const char *path_below(const char *folder, const char *path);
// As the user's system writes it. That differs only where HAS_FOREIGN_PATHS, for a path on Windows.
char *path_in_system_style(const char *path);
// As a message should show it: the same, but relative to the working folder if it lies below it.
char *path_for_display(const char *path);
bool path_is_folder(const char *path);
// Whether something is there that is no regular file: a pipe, a device or a folder.
bool path_is_not_regular(const char *path);
// The running program's file, or NULL if the system does not tell.
char *path_of_executable(void);
