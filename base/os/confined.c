#include "base/os/confined.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/descriptor.h"
#include "base/os/wasi.h"

// Names to try for a file being written. One is taken only by a crashed run or by the program itself.
enum { MAX_TEMPORARY_NAMES = 100 };

// Should a link or a pipe take a file's place after the walk, opening it must neither follow nor wait.
enum { SAFE_OPEN_FLAGS = O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC };

// A name that has been walked to its last part.
typedef struct {
    char *parts; // a copy of the name, with a NUL for each slash
    int folder;  // the descriptor of the folder that holds `leaf`, or -1
    const char *leaf;
    bool exists;
    struct stat status; // if it exists
} WalkedName;

int confined_open(const char *path, ConfinedFolder *folder) {
    folder->descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder->descriptor < 0 ? errno : 0;
}

void confined_close(ConfinedFolder folder) {
    close(folder.descriptor);
}

// ---- Walking a name

static int look_at(WalkedName *walked, const char *part) {
    if (strcmp(part, "..") == 0) return CONFINED_PARENT_IN_NAME;
    walked->exists = fstatat(walked->folder, part, &walked->status, AT_SYMLINK_NOFOLLOW) == 0;
    if (!walked->exists) return errno == ENOENT ? 0 : errno;
    return S_ISLNK(walked->status.st_mode) ? CONFINED_SYMBOLIC_LINK : 0;
}

static int enter(WalkedName *walked, const char *part) {
    int error = look_at(walked, part);
    if (error) return error;
    int inner = openat(walked->folder, part, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (inner < 0) return errno;
    close(walked->folder);
    walked->folder = inner;
    return 0;
}

// Enters each folder of the name, and leaves what follows the last slash in `leaf`. The caller must call
// finish_walk, even after a failure.
static int walk(ConfinedFolder folder, const char *name, WalkedName *walked) {
    *walked = (WalkedName){.parts = mem_string(name), .folder = -1, .leaf = ""};
    if (name[0] == '/') return CONFINED_ABSOLUTE_NAME;
#ifdef __wasi__
    walked->folder = openat(folder.descriptor, ".", O_RDONLY | O_DIRECTORY);
#else
    walked->folder = fcntl(folder.descriptor, F_DUPFD_CLOEXEC, 0);
#endif
    if (walked->folder < 0) return CONFINED_CANNOT_REOPEN;

    char *part = walked->parts;
    for (char *slash; (slash = strchr(part, '/')); part = slash + 1) {
        *slash = '\0';
        int error = *part ? enter(walked, part) : 0;
        if (error) return error;
    }
    walked->leaf = part;
    return 0;
}

// The same, for a name that must be that of a regular file or of nothing.
static int walk_to_file(ConfinedFolder folder, const char *name, WalkedName *walked) {
    int error = walk(folder, name, walked);
    if (!error) error = *walked->leaf ? look_at(walked, walked->leaf) : CONFINED_NO_FILE_NAME;
    if (error) return error;
    return walked->exists && !S_ISREG(walked->status.st_mode) ? CONFINED_NOT_REGULAR : 0;
}

// Gives `error`.
static int finish_walk(WalkedName *walked, int error) {
    if (walked->folder >= 0) close(walked->folder);
    free(walked->parts);
    return error;
}

static int open_file(ConfinedFolder folder, const char *name, int flags, int *file) {
    WalkedName walked;
    int error = walk_to_file(folder, name, &walked);
    if (!error && (*file = openat(walked.folder, walked.leaf, flags | SAFE_OPEN_FLAGS, 0666)) < 0)
        error = errno;
    return finish_walk(&walked, error);
}

// ---- Whole files and folders

int confined_read(ConfinedFolder folder, const char *name, size_t most_bytes, Buffer *out) {
    int file = -1, error = open_file(folder, name, O_RDONLY, &file);
    if (error) return error;
    error = descriptor_read_all(file, most_bytes, out);
    close(file);
    return error == EFBIG ? CONFINED_TOO_LARGE : error;
}

static int replace(const WalkedName *walked, Text bytes) {
    if (walked->exists && faccessat(walked->folder, walked->leaf, W_OK, 0) != 0) return errno;
    char temporary[64];
    int file = -1;
    for (int attempt = 0; file < 0; attempt++) {
        snprintf(temporary, sizeof temporary, ".nux-%ld-%d.tmp", (long)getpid(), attempt);
        file = openat(walked->folder, temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0 && (errno != EEXIST || attempt == MAX_TEMPORARY_NAMES)) return errno;
    }
    if (walked->exists) fchmod(file, walked->status.st_mode & 0777);
    int error = descriptor_close_after(file, descriptor_write_all(file, bytes));
    if (!error && renameat(walked->folder, temporary, walked->folder, walked->leaf) != 0) error = errno;
    if (error) unlinkat(walked->folder, temporary, 0);
    return error;
}

int confined_replace(ConfinedFolder folder, const char *name, Text bytes) {
    WalkedName walked;
    int error = walk_to_file(folder, name, &walked);
    return finish_walk(&walked, error ? error : replace(&walked, bytes));
}

static int list(WalkedName *walked, size_t most_names, Buffer *out) {
    int error = enter(walked, *walked->leaf ? walked->leaf : ".");
    if (error) return error;
    DIR *listing = fdopendir(walked->folder);
    if (!listing) return errno;
    walked->folder = -1; // closedir will close it
    size_t count = 0, start = out->length;
    for (const struct dirent *entry; count <= most_names && (entry = readdir(listing));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        struct stat status;
        buffer_add_string(out, entry->d_name);
        if (fstatat(dirfd(listing), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISDIR(status.st_mode))
            buffer_add_char(out, '/');
        buffer_add_char(out, '\0');
        count++;
    }
    closedir(listing);
    if (count <= most_names) return 0;
    buffer_truncate(out, start);
    return CONFINED_TOO_MANY_NAMES;
}

int confined_list(ConfinedFolder folder, const char *name, size_t most_names, Buffer *out) {
    WalkedName walked;
    int error = walk(folder, name, &walked);
    return finish_walk(&walked, error ? error : list(&walked, most_names, out));
}

// ---- Files that are used in place

// The open file is what gets checked, so one that was swapped in after the walk is caught too.
static int open_in_place(ConfinedFolder folder, const char *name, int flags, int *file, uint64_t *size) {
    int error = open_file(folder, name, flags, file);
    if (error) return error;
    struct stat status;
    if (fstat(*file, &status) != 0 || !S_ISREG(status.st_mode))
        return descriptor_close_after(*file, CONFINED_NOT_REGULAR);
    if (status.st_nlink > 1) return descriptor_close_after(*file, CONFINED_HARD_LINK);
    *size = (uint64_t)status.st_size;
    return 0;
}

int confined_try_open(ConfinedFolder folder, const char *name, ConfinedAccess access, uint64_t *size) {
    // Not O_TRUNC, which would empty a file that is about to be refused.
    static const int FLAGS[] = {[CONFINED_TO_READ] = O_RDONLY,
                                [CONFINED_TO_WRITE] = O_WRONLY,
                                [CONFINED_TO_CREATE] = O_WRONLY | O_CREAT};
    int file = -1, error = open_in_place(folder, name, FLAGS[access], &file, size);
    if (error) return error;
    if (access == CONFINED_TO_CREATE && ftruncate(file, 0) != 0) error = errno;
    return descriptor_close_after(file, error);
}

int confined_read_at(ConfinedFolder folder, const char *name, uint64_t offset, size_t length, Buffer *out) {
    uint64_t size = 0;
    int file = -1, error = open_in_place(folder, name, O_RDONLY, &file, &size);
    if (error) return error;
    if (offset < size) {
        if (length > size - offset) length = size - offset;
        buffer_reserve(out, length);
        ssize_t count = pread(file, out->data + out->length, length, (off_t)offset);
        if (count < 0) error = errno;
        if (count > 0) out->length += (size_t)count;
        out->data[out->length] = '\0';
    }
    close(file);
    return error;
}

int confined_write_at(ConfinedFolder folder, const char *name, uint64_t offset, Text bytes) {
    uint64_t size = 0;
    int file = -1, error = open_in_place(folder, name, O_WRONLY, &file, &size);
    if (error) return error;
    error = lseek(file, (off_t)offset, SEEK_SET) < 0 ? errno : descriptor_write_all(file, bytes);
    return descriptor_close_after(file, error);
}
