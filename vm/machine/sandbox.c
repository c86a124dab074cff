#include "vm/machine/sandbox.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "vm/machine/ops.h"

// Names to try for a file being written. One is taken only by a crashed run or by the program itself.
enum { MAX_TEMPORARY_NAMES = 100 };

// A listing is held whole, by the program's host and by a debugger's log.
enum { MAX_LISTED_NAMES = 100000 };

struct Sandbox {
    int folder;
};

// A name, walked to its last part.
typedef struct {
    char *parts;
    int folder;
    const char *leaf;
    bool exists;
    bool is_forbidden; // it failed by a rule of the sandbox, and not of the system
    struct stat status;
} Target;

Sandbox *sandbox_new(const char *folder, MachineMessage *reason) {
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        machine_refuse(reason, "cannot open the folder %s: %s", folder, strerror(errno));
        return NULL;
    }
    Sandbox *sandbox = mem_alloc(sizeof *sandbox);
    sandbox->folder = descriptor;
    return sandbox;
}

void sandbox_free(Sandbox *sandbox) {
    if (sandbox) close(sandbox->folder);
    free(sandbox);
}

// From here on, a function that returns text returns why it failed, or NULL.

static const char *forbid(Target *target, const char *rule) {
    target->is_forbidden = true;
    return rule;
}

static const char *look_at(Target *target, const char *part) {
    if (strcmp(part, "..") == 0)
        return forbid(target, "`..` could leave the folder given with --allow-files");
    target->leaf = part;
    target->exists = fstatat(target->folder, part, &target->status, AT_SYMLINK_NOFOLLOW) == 0;
    if (!target->exists) return errno == ENOENT ? NULL : strerror(errno);
    if (!S_ISLNK(target->status.st_mode)) return NULL;
    return forbid(target, "a symbolic link could leave the folder given with --allow-files");
}

static const char *enter(Target *target, const char *part) {
    const char *failure = look_at(target, part);
    if (failure) return failure;
    int inner = openat(target->folder, part, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (inner < 0) return strerror(errno);
    close(target->folder);
    target->folder = inner;
    return NULL;
}

// Enters each folder of the name, and leaves what follows the last slash in `leaf`.
static const char *walk(const Sandbox *sandbox, const char *name, Target *target) {
    *target = (Target){.parts = mem_string(name), .folder = -1};
    if (!sandbox) return forbid(target, "files are off limits unless a folder is given with --allow-files");
    if (name[0] == '/')
        return forbid(target, "a name must be relative to the folder given with --allow-files");
    target->folder = fcntl(sandbox->folder, F_DUPFD_CLOEXEC, 0);
    if (target->folder < 0) return "the folder given with --allow-files cannot be opened again";

    char *part = target->parts;
    for (char *slash; (slash = strchr(part, '/')); part = slash + 1) {
        *slash = '\0';
        const char *failure = *part ? enter(target, part) : NULL;
        if (failure) return failure;
    }
    target->leaf = part;
    return NULL;
}

static const char *find_target(const Sandbox *sandbox, const char *name, Target *target) {
    const char *failure = walk(sandbox, name, target);
    if (!failure) failure = *target->leaf ? look_at(target, target->leaf) : "that is no file name";
    if (failure) return failure;
    return target->exists && !S_ISREG(target->status.st_mode) ? "it is not a regular file" : NULL;
}

static void release_target(Target *target) {
    if (target->folder >= 0) close(target->folder);
    free(target->parts);
}

static const char *read_all(int file, size_t limit, Buffer *content) {
    char chunk[16384];
    for (;;) {
        ssize_t count = read(file, chunk, sizeof chunk);
        if (count == 0) return NULL;
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) return strerror(errno);
        if ((size_t)count > limit - content->length) return "it does not fit in memory at that address";
        buffer_append(content, chunk, (size_t)count);
    }
}

static const char *read_target(const Target *target, size_t limit, Buffer *content) {
    // Should a pipe have taken the file's place meanwhile, this must not wait for it.
    int file =
        openat(target->folder, target->leaf, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (file < 0) return strerror(errno);
    const char *failure = read_all(file, limit, content);
    close(file);
    return failure;
}

bool sandbox_read(const Sandbox *sandbox, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                  MachineMessage *reason) {
    Target target;
    Buffer content = {0};
    const char *failure = find_target(sandbox, name, &target);
    if (!failure) failure = read_target(&target, limit, &content);
    release_target(&target);
    if (failure) {
        buffer_free(&content);
        return machine_refuse(reason, "%s (reading `%s`)", failure, name);
    }
    *length = content.length;
    *bytes = (uint8_t *)buffer_take(&content);
    return true;
}

static const char *write_all(int file, const uint8_t *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = write(file, bytes + done, length - done);
        if (count < 0 && errno != EINTR) return strerror(errno);
        if (count > 0) done += (size_t)count;
    }
    return NULL;
}

// A new file takes the old one's name, so a full disk loses nothing and a hard link is not written through.
static const char *write_target(const Target *target, const uint8_t *bytes, size_t length) {
    if (target->exists && faccessat(target->folder, target->leaf, W_OK, 0) != 0) return strerror(errno);
    char temporary[64];
    int file = -1;
    for (int attempt = 0; file < 0; attempt++) {
        snprintf(temporary, sizeof temporary, ".nux-%ld-%d.tmp", (long)getpid(), attempt);
        file = openat(target->folder, temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0 && (errno != EEXIST || attempt == MAX_TEMPORARY_NAMES)) return strerror(errno);
    }
    if (target->exists) fchmod(file, target->status.st_mode & 0777);
    const char *failure = write_all(file, bytes, length);
    if (close(file) != 0 && !failure) failure = strerror(errno);
    if (!failure && renameat(target->folder, temporary, target->folder, target->leaf) != 0)
        failure = strerror(errno);
    if (failure) unlinkat(target->folder, temporary, 0);
    return failure;
}

bool sandbox_write(const Sandbox *sandbox, const char *name, const uint8_t *bytes, size_t length,
                   MachineMessage *reason) {
    Target target;
    const char *failure = find_target(sandbox, name, &target);
    if (!failure) failure = write_target(&target, bytes, length);
    release_target(&target);
    return !failure || machine_refuse(reason, "%s (writing `%s`)", failure, name);
}

// ---- The disk of NUXR, whose files are changed in place

static const char *list_folder(Target *target, Buffer *answer) {
    const char *failure = enter(target, *target->leaf ? target->leaf : ".");
    if (failure) return failure;
    DIR *folder = fdopendir(target->folder);
    if (!folder) return strerror(errno);
    target->folder = -1;
    size_t count = 0;
    for (const struct dirent *entry; count <= MAX_LISTED_NAMES && (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        struct stat status;
        buffer_add_string(answer, entry->d_name);
        if (fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISDIR(status.st_mode))
            buffer_add_char(answer, '/');
        buffer_add_char(answer, '\0');
        count++;
    }
    closedir(folder);
    return count > MAX_LISTED_NAMES ? forbid(target, "the folder holds more than 100000 names") : NULL;
}

static int64_t read_part(int file, uint64_t file_size, const DiskRequest *request, Buffer *answer) {
    if (request->offset >= file_size) return 0;
    size_t length =
        file_size - request->offset < request->length ? file_size - request->offset : request->length;
    buffer_reserve(answer, length);
    ssize_t count = pread(file, answer->data + answer->length, length, (off_t)request->offset);
    if (count > 0) answer->length += (size_t)count;
    answer->data[answer->length] = '\0';
    return count < 0 ? DISK_FAILED : count;
}

static int64_t use_open_file(int file, uint64_t file_size, const DiskRequest *request, Buffer *answer) {
    switch (request->operation) {
    case DISK_CREATE: return ftruncate(file, 0) == 0 ? 0 : DISK_FAILED;
    case DISK_READ: return read_part(file, file_size, request, answer);
    case DISK_WRITE: {
        bool is_written = lseek(file, (off_t)request->offset, SEEK_SET) >= 0 &&
                          !write_all(file, request->bytes, request->length);
        return is_written ? (int64_t)request->length : DISK_FAILED;
    }
    case DISK_SIZE: return (int64_t)file_size;
    case DISK_OPEN_TO_READ:
    case DISK_OPEN_TO_WRITE:
    case DISK_LIST: break;
    }
    return 0;
}

// The open file is what gets checked, so one that was swapped in after the walk is caught too.
static const char *use_file(Target *target, const DiskRequest *request, Buffer *answer, int64_t *result) {
    DiskOperation operation = request->operation;
    int flags = operation == DISK_CREATE                                     ? O_WRONLY | O_CREAT
                : operation == DISK_OPEN_TO_WRITE || operation == DISK_WRITE ? O_WRONLY
                                                                             : O_RDONLY;
    int file =
        openat(target->folder, target->leaf, flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
    if (file < 0) return strerror(errno);
    const char *failure = NULL;
    if (fstat(file, &target->status) != 0 || !S_ISREG(target->status.st_mode))
        failure = "it is not a regular file";
    else if (target->status.st_nlink > 1)
        failure =
            forbid(target, "a hard link could share a file outside the folder given with --allow-files");
    else
        *result = use_open_file(file, (uint64_t)target->status.st_size, request, answer);
    close(file);
    return failure;
}

int64_t sandbox_use_disk(const Sandbox *sandbox, const DiskRequest *request, Buffer *answer,
                         MachineMessage *refusal) {
    Target target;
    int64_t result = 0;
    size_t answer_start = answer->length;
    bool lists = request->operation == DISK_LIST;
    const char *failure = (lists ? walk : find_target)(sandbox, request->path, &target);
    if (!failure)
        failure = lists ? list_folder(&target, answer) : use_file(&target, request, answer, &result);
    release_target(&target);
    refusal->text[0] = '\0';
    if (!failure) return result;
    buffer_truncate(answer, answer_start);
    if (target.is_forbidden)
        machine_refuse(refusal, "%s (%s `%s`)", failure, lists ? "listing" : "opening",
                       *request->path ? request->path : ".");
    return DISK_FAILED;
}
