#include "vm/machine/sandbox.h"

#include <errno.h>

#include "base/os/confined.h"
#include "vm/machine/ops.h"

// A listing is held whole, by the program's host and by a debugger's log.
enum { MAX_LISTED_NAMES = 100000 };

struct Sandbox {
    ConfinedFolder folder;
};

Sandbox *sandbox_new(const char *folder, MachineMessage *reason) {
    Sandbox *sandbox = mem_alloc(sizeof *sandbox);
    int error = confined_open(folder, &sandbox->folder);
    if (!error) return sandbox;
    machine_refuse(reason, "cannot open the folder %s: %s", folder, strerror(error));
    free(sandbox);
    return NULL;
}

void sandbox_free(Sandbox *sandbox) {
    if (sandbox) confined_close(sandbox->folder);
    free(sandbox);
}

// The rule of the sandbox that a call has broken, or NULL for a failure that it would meet anywhere.
static const char *broken_rule(const Sandbox *sandbox, int error) {
    if (!sandbox) return "files are off limits unless a folder is given with --allow-files";
    switch (error) {
    case CONFINED_ABSOLUTE_NAME: return "a name must be relative to the folder given with --allow-files";
    case CONFINED_PARENT_IN_NAME: return "`..` could leave the folder given with --allow-files";
    case CONFINED_SYMBOLIC_LINK: return "a symbolic link could leave the folder given with --allow-files";
    case CONFINED_HARD_LINK:
        return "a hard link could share a file outside the folder given with --allow-files";
    case CONFINED_TOO_MANY_NAMES: return "the folder holds more than 100000 names";
    default: return NULL;
    }
}

static const char *explain(const Sandbox *sandbox, int error) {
    const char *rule = broken_rule(sandbox, error);
    if (rule) return rule;
    switch (error) {
    case CONFINED_NO_FILE_NAME: return "that is no file name";
    case CONFINED_NOT_REGULAR: return "it is not a regular file";
    case CONFINED_TOO_LARGE: return "it does not fit in memory at that address";
    case CONFINED_CANNOT_REOPEN: return "the folder given with --allow-files cannot be opened again";
    default: return strerror(error);
    }
}

bool sandbox_read(const Sandbox *sandbox, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                  MachineMessage *reason) {
    Buffer content = {0};
    int error = sandbox ? confined_read(sandbox->folder, name, limit, &content) : EPERM;
    if (error) {
        buffer_free(&content);
        return machine_refuse(reason, "%s (reading `%s`)", explain(sandbox, error), name);
    }
    *length = content.length;
    *bytes = (uint8_t *)buffer_take(&content);
    return true;
}

bool sandbox_write(const Sandbox *sandbox, const char *name, const uint8_t *bytes, size_t length,
                   MachineMessage *reason) {
    int error =
        sandbox ? confined_replace(sandbox->folder, name, (Text){(const char *)bytes, length}) : EPERM;
    return !error || machine_refuse(reason, "%s (writing `%s`)", explain(sandbox, error), name);
}

// Gives an error as confined.h does. `result` starts as 0, and is set by the operations that give a number.
static int carry_out(ConfinedFolder folder, const DiskRequest *request, Buffer *answer, uint64_t *result) {
    const char *name = request->path;
    uint64_t size;
    switch (request->operation) {
    case DISK_OPEN_TO_READ: return confined_try_open(folder, name, CONFINED_TO_READ, &size);
    case DISK_OPEN_TO_WRITE: return confined_try_open(folder, name, CONFINED_TO_WRITE, &size);
    case DISK_CREATE: return confined_try_open(folder, name, CONFINED_TO_CREATE, &size);
    case DISK_SIZE: return confined_try_open(folder, name, CONFINED_TO_READ, result);
    case DISK_LIST: return confined_list(folder, name, MAX_LISTED_NAMES, answer);
    case DISK_READ: {
        size_t start = answer->length;
        int error = confined_read_at(folder, name, request->offset, request->length, answer);
        *result = answer->length - start;
        return error;
    }
    case DISK_WRITE:
        *result = request->length;
        return confined_write_at(folder, name, request->offset,
                                 (Text){(const char *)request->bytes, request->length});
    }
    return EINVAL;
}

int64_t sandbox_use_disk(const Sandbox *sandbox, const DiskRequest *request, Buffer *answer,
                         MachineMessage *refusal) {
    uint64_t result = 0;
    int error = sandbox ? carry_out(sandbox->folder, request, answer, &result) : EPERM;
    refusal->text[0] = '\0';
    if (!error) return (int64_t)result;
    const char *rule = broken_rule(sandbox, error);
    if (rule)
        machine_refuse(refusal, "%s (%s `%s`)", rule, request->operation == DISK_LIST ? "listing" : "opening",
                       *request->path ? request->path : ".");
    return DISK_FAILED;
}
