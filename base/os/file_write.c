// file_write.c: replaces files, so that a failure loses nothing. Each static function gives 0 or an errno
// value.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/descriptor.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/wasi.h"

enum { MOST_TEMPORARY_NAMES = 100 };

// No errno is negative.
enum { OWNER_NOT_KEPT = -1 };

static int write_to_device(const char *path, Text bytes) {
    int descriptor = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) return errno;
    fcntl(descriptor, F_SETFL, 0);
    return descriptor_close_after(descriptor, descriptor_write_all(descriptor, bytes));
}

// Makes a new file in the folder of `path`. `*name` is the caller's to free.
static int create_beside(const char *path, mode_t mode, char **name, int *descriptor) {
    char *folder = path_folder(path);
    int error = EEXIST;
    // Not mkstemp, whose mode ignores the umask.
    for (unsigned attempt = 0; error == EEXIST && attempt < MOST_TEMPORARY_NAMES; attempt++) {
        free(*name);
        *name = mem_printf("%s/.lux-%ld-%u.tmp", folder, (long)getpid(), attempt);
        *descriptor = open(*name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        error = *descriptor < 0 ? errno : 0;
    }
    free(folder);
    return error;
}

// `old` is NULL if there is no such file yet.
static int replace(const char *path, const struct stat *old, bool needs_owner, Text bytes) {
    char *temporary = NULL;
    int descriptor = -1, error = create_beside(path, 0666, &temporary, &descriptor);
    if (!error) {
        if (old && fchown(descriptor, old->st_uid, old->st_gid) != 0 && needs_owner) error = OWNER_NOT_KEPT;
        if (old) fchmod(descriptor, old->st_mode & 07777);
        error = descriptor_close_after(descriptor, error ? error : descriptor_write_all(descriptor, bytes));
        if (!error && rename(temporary, path) != 0) error = errno;
        if (error) unlink(temporary);
    }
    free(temporary);
    return error;
}

static int overwrite(const char *path, Text bytes) {
    int descriptor = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) return errno;
    int error = descriptor_write_all(descriptor, bytes);
    if (!error && ftruncate(descriptor, (off_t)bytes.length) != 0) error = errno;
    return descriptor_close_after(descriptor, error);
}

static FileResult overwrite_with_copy(const char *path, Text old, Text bytes) {
    char *copy = NULL;
    int descriptor = -1, error = create_beside(path, 0600, &copy, &descriptor);
    bool has_copy = !error, is_damaged = false;
    if (!error) error = descriptor_close_after(descriptor, descriptor_write_all(descriptor, old));
    if (!error && (error = overwrite(path, bytes))) is_damaged = overwrite(path, old) != 0;

    FileResult result = error ? file_system_failure(error) : (FileResult){0};
    size_t used = strlen(result.reason);
    if (is_damaged)
        snprintf(result.reason + used, sizeof result.reason - used, "; its text is in %s", path_name(copy));
    else if (has_copy)
        unlink(copy);
    free(copy);
    return result;
}

static FileResult write_in_place(const char *path, Text bytes) {
    Buffer old = {0};
    FileResult result = file_read(path, MAX_SOURCE_BYTES, &old);
    if (result.status == FILE_OK) result = overwrite_with_copy(path, buffer_text(&old), bytes);
    buffer_free(&old);
    return result;
}

static FileResult write_file(const char *path, Text bytes, bool stays_same_file) {
    struct stat old;
    int error;
    if (stat(path, &old) != 0) {
        error = replace(path, NULL, false, bytes);
    } else if (!S_ISREG(old.st_mode)) {
        error = write_to_device(path, bytes);
    } else if (access(path, W_OK) != 0) {
        error = errno;
    } else if (stays_same_file && old.st_nlink > 1) {
        return write_in_place(path, bytes);
    } else {
        char *target = path_identity(path);
        error = replace(target, &old, stays_same_file, bytes);
        free(target);
    }
    if (error == OWNER_NOT_KEPT) return write_in_place(path, bytes);
    return error ? file_system_failure(error) : (FileResult){0};
}

FileResult file_write(const char *path, Text bytes) {
    return write_file(path, bytes, false);
}

FileResult file_rewrite(const char *path, Text bytes) {
    return write_file(path, bytes, true);
}

bool file_rename(const char *path, const char *new_path) {
    return rename(path, new_path) == 0;
}

void file_remove(const char *path) {
    unlink(path);
}
