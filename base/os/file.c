#include "base/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/cli.h"
#include "base/os/descriptor.h"

static FileResult failure(FileStatus status, const char *reason) {
    FileResult result = {.status = status};
    snprintf(result.reason, sizeof result.reason, "%s", reason);
    return result;
}

FileResult file_system_failure(int error) {
    if (error == EISDIR) return failure(FILE_FAILED, "it is a folder");
    FileResult result = {.status = error == ENOENT || error == ENOTDIR ? FILE_MISSING : FILE_FAILED};
    if (strerror_r(error, result.reason, sizeof result.reason) != 0)
        return failure(result.status, "unknown error");
    result.reason[0] = ascii_lower(result.reason[0]);
    return result;
}

FileResult file_too_large(size_t most_bytes) {
    FileResult result = {.status = FILE_TOO_LARGE};
    bool whole = most_bytes && most_bytes % (1 << 20) == 0;
    snprintf(result.reason, sizeof result.reason, "it is larger than the limit of %zu %s",
             whole ? most_bytes >> 20 : most_bytes, whole ? "MiB" : "bytes");
    return result;
}

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

FileMetadata file_metadata(const char *path) {
    struct stat info;
    if (stat(path, &info) != 0) return (FileMetadata){0};
    // Unlike the time of modification, that of the last change cannot be set back by a copy.
    const uint64_t parts[] = {info.st_ino, (uint64_t)info.st_size, (uint64_t)info.st_ctim.tv_sec,
                              (uint64_t)info.st_ctim.tv_nsec};
    uint64_t stamp = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) stamp = (stamp ^ parts[i]) * 0x9E3779B97F4A7C15u + 1;
    return (FileMetadata){stamp ? stamp : 1, (uint64_t)info.st_size, S_ISDIR(info.st_mode)};
}

static FileResult read_all(int descriptor, size_t most_bytes, Buffer *out) {
    int error = descriptor_read_all(descriptor, most_bytes, out);
    if (error == EFBIG) return file_too_large(most_bytes);
    return error ? file_system_failure(error) : (FileResult){0};
}

static FileResult read_opened(int descriptor, size_t most_bytes, bool allow_pipe, Buffer *out) {
    struct stat info;
    if (fstat(descriptor, &info) != 0) return file_system_failure(errno);
    if (S_ISDIR(info.st_mode)) return file_system_failure(EISDIR);
    if (S_ISREG(info.st_mode)) {
        if ((uint64_t)info.st_size > most_bytes) return file_too_large(most_bytes);
        buffer_reserve(out, (size_t)info.st_size);
        return read_all(descriptor, most_bytes, out);
    }
    if (!S_ISFIFO(info.st_mode)) return failure(FILE_FAILED, "it is a device, not a file");
    if (!allow_pipe) return failure(FILE_FAILED, "it is a pipe (FIFO), not a file");
    size_t start = out->length;
    fcntl(descriptor, F_SETFL, 0);
    FileResult result = read_all(descriptor, most_bytes, out);
    if (result.status == FILE_OK && out->length == start)
        return failure(FILE_FAILED, "it is a pipe (FIFO) that nothing writes to");
    return result;
}

static FileResult read_path(const char *path, size_t most_bytes, bool allow_pipe, Buffer *out) {
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) return file_system_failure(errno);
    FileResult result = read_opened(descriptor, most_bytes, allow_pipe, out);
    close(descriptor);
    return result;
}

FileResult file_read(const char *path, size_t most_bytes, Buffer *out) {
    return read_path(path, most_bytes, false, out);
}

FileResult file_read_argument(const char *path, size_t most_bytes, Buffer *out) {
    if (strcmp(path, "-") == 0) return read_all(STDIN_FILENO, most_bytes, out);
    return read_path(path, most_bytes, true, out);
}

FileResult file_decode(FileResult result, Buffer *bytes, Buffer *out, TextFormat *format) {
    if (result.status == FILE_OK && !decode_text(buffer_text(bytes), out, format))
        result = failure(FILE_BINARY, "it is a binary file, not source text");
    buffer_free(bytes);
    return result;
}

FileResult file_read_text(const char *path, Buffer *out, TextFormat *format) {
    Buffer bytes = {0};
    return file_decode(file_read(path, MAX_SOURCE_BYTES, &bytes), &bytes, out, format);
}

FileResult file_read_text_argument(const char *path, Buffer *out, TextFormat *format) {
    Buffer bytes = {0};
    return file_decode(file_read_argument(path, MAX_SOURCE_BYTES, &bytes), &bytes, out, format);
}

int file_exit_status(FileResult result) {
    if (result.status == FILE_OK) return EXIT_OK;
    return result.status == FILE_TOO_LARGE || result.status == FILE_BINARY ? EXIT_PROGRAM_ERROR : EXIT_USAGE;
}

FILE *file_open_to_append(const char *path) {
    return fopen(path, "a");
}

FILE *file_start_over(FILE *file, const char *path) {
    return freopen(path, "w", file);
}
