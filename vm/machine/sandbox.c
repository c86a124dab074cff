#include "vm/machine/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "vm/machine/ops.h"

// Names to try for a file being written. One is taken only by a crashed run or by the program itself.
enum { MAX_TEMPORARY_NAMES = 100 };

struct Sandbox {
    int folder;
};

// A name, walked to its last part.
typedef struct {
    char *parts;
    int folder;
    const char *leaf;
    bool exists;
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

static const char *look_at(Target *target, const char *part) {
    if (strcmp(part, "..") == 0) return "`..` could leave the folder given with --allow-files";
    target->leaf = part;
    target->exists = fstatat(target->folder, part, &target->status, AT_SYMLINK_NOFOLLOW) == 0;
    if (!target->exists) return errno == ENOENT ? NULL : strerror(errno);
    return S_ISLNK(target->status.st_mode) ? "a symbolic link could leave the folder given with --allow-files"
                                           : NULL;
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

static const char *find_target(const Sandbox *sandbox, const char *name, Target *target) {
    *target = (Target){.parts = mem_string(name), .folder = -1};
    if (!sandbox) return "files are off limits unless a folder is given with --allow-files";
    if (name[0] == '/') return "a name must be relative to the folder given with --allow-files";
    target->folder = fcntl(sandbox->folder, F_DUPFD_CLOEXEC, 0);
    if (target->folder < 0) return "the folder given with --allow-files cannot be opened again";

    char *part = target->parts;
    for (char *slash; (slash = strchr(part, '/')); part = slash + 1) {
        *slash = '\0';
        const char *failure = *part ? enter(target, part) : NULL;
        if (failure) return failure;
    }
    const char *failure = *part ? look_at(target, part) : "that is no file name";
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
