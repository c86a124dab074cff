// file.h: reads and replaces whole files, and says why when it cannot.
#pragma once

#include <stdio.h>

#include "base/buffer.h"
#include "base/decode.h"

// About three million lines: far above any real source, and far below what 32-bit offsets can reach.
enum { MAX_SOURCE_BYTES = 64 * 1024 * 1024 };

typedef enum {
    FILE_OK,
    FILE_MISSING,
    FILE_FAILED,    // could not be read or written: a folder, a pipe, no permission, a full disk
    FILE_TOO_LARGE, // the last two are faults of the content, and the others of the surroundings
    FILE_BINARY,
} FileStatus;

typedef struct {
    FileStatus status;
    char reason[120]; // follows "cannot read NAME: ", as in "it is a folder"
} FileResult;

typedef struct {
    uint64_t stamp; // changes whenever the file or folder does; 0 if it is not there
    uint64_t size;  // in bytes
    bool is_folder;
} FileMetadata;

// Follows symlinks. All zero if the path leads nowhere.
FileMetadata file_metadata(const char *path);

// Adds the bytes of a regular file to `out`. A pipe or device is refused, so that this never blocks.
FileResult file_read(const char *path, size_t most_bytes, Buffer *out);
// For commands: the same, but "-" is standard input, and a pipe that has a writer, such as `<(...)`, is read.
FileResult file_read_argument(const char *path, size_t most_bytes, Buffer *out);
// The two above with MAX_SOURCE_BYTES, then decode_text.
FileResult file_read_text(const char *path, Buffer *out, TextFormat *format);
FileResult file_read_text_argument(const char *path, Buffer *out, TextFormat *format);
// Turns the outcome of reading `bytes` into that of reading text. Frees `bytes`.
FileResult file_decode(FileResult result, Buffer *bytes, Buffer *out, TextFormat *format);

// Replaces the file atomically, keeping its permissions and any symlink to it. On failure the old file stays.
// A device or pipe, such as /dev/null, is written to instead.
FileResult file_write(const char *path, Text bytes);
// For a file that the user keeps, such as a source: the same, but it also stays one file with its hard links,
// and keeps its owner and group. Where a new file could not, it is written in place, with a copy beside it
// until that is done.
FileResult file_rewrite(const char *path, Text bytes);

// For a file that is written bit by bit, and must keep its old content until the first bit is there. The
// second empties it. Both give NULL and set errno if they fail, and then the stream is closed.
FILE *file_open_to_append(const char *path);
FILE *file_start_over(FILE *file, const char *path);
// Atomically replaces any file at `new_path`. False if it could not.
bool file_rename(const char *path, const char *new_path);
// For cleaning up, so a failure is not reported.
void file_remove(const char *path);

// The result for an errno value.
FileResult file_system_failure(int error);
// The result for a text that is over a limit.
FileResult file_too_large(size_t most_bytes);
// The exit status of a command that this result stops.
int file_exit_status(FileResult result);
