#include "vm/cloister/disk.h"

#include "vm/cloister/memory.h"

enum { FLAG_WRITE_ONLY = 1, FLAG_READ_AND_WRITE = 2, FLAG_CREATE = 4 };

// A request takes the system some microseconds, however little it moves.
enum { REQUEST_WORK = 16384 };

bool disk_path_is_allowed(const char *path) {
    return path[0] != '/' && !strstr(path, "..");
}

static int64_t ask(SystemCall *call, DiskRequest request, Buffer *answer) {
    const MachineHost *host = call->host;
    if (!host->use_disk || !disk_path_is_allowed(request.path)) return DISK_FAILED;
    int64_t result = host->use_disk(host->context, &request, answer);
    call->work += REQUEST_WORK + answer->length;
    return result;
}

// For an operation that answers with a number alone.
static int32_t ask_number(SystemCall *call, DiskRequest request) {
    Buffer unused = {0};
    int64_t result = ask(call, request, &unused);
    buffer_free(&unused);
    return result < 0 ? CALL_FAILED : result > INT32_MAX ? INT32_MAX : (int32_t)result;
}

bool disk_open_file(SystemCall *call, const char *path, int32_t flags, OpenFile *file) {
    if (path[0] == '/') path++;
    bool creates = flags & FLAG_CREATE,
         writes = flags & (FLAG_CREATE | FLAG_READ_AND_WRITE | FLAG_WRITE_ONLY);
    DiskOperation operation = creates ? DISK_CREATE : writes ? DISK_OPEN_TO_WRITE : DISK_OPEN_TO_READ;
    if (ask_number(call, (DiskRequest){.operation = operation, .path = path}) == CALL_FAILED) return false;
    // A file that is not created can always be read, whatever the other flags say.
    *file = (OpenFile){.device = DEVICE_DISK_FILE,
                       .can_read = !creates || (flags & FLAG_READ_AND_WRITE),
                       .can_write = writes,
                       .text = shared_new((const uint8_t *)path, strlen(path) + 1)};
    return true;
}

// Ignores ASCII case, and settles ties by the bytes.
static int listing_order(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    size_t at = 0;
    while (a[at] && ascii_lower(a[at]) == ascii_lower(b[at])) at++;
    int order = (uint8_t)ascii_lower(a[at]) - (uint8_t)ascii_lower(b[at]);
    return order != 0 ? order : strcmp(a, b);
}

static SharedBytes *join_sorted(const Buffer *answer) {
    VEC(const char *) names = {0};
    for (size_t at = 0; at < answer->length; at += strlen(answer->data + at) + 1)
        vec_push(&names, answer->data + at);
    vec_sort(&names, listing_order);
    Buffer joined = {0};
    VEC_EACH (name, &names) buffer_printf(&joined, "%s%s", name == names.items ? "" : "\n", *name);
    SharedBytes *listing = shared_new((const uint8_t *)joined.data, joined.length);
    buffer_free(&joined);
    vec_free(&names);
    return listing;
}

bool disk_open_listing(SystemCall *call, const char *path, OpenFile *file) {
    if (path[0] == '/') path++;
    Buffer answer = {0};
    bool is_listed = ask(call, (DiskRequest){.operation = DISK_LIST, .path = path}, &answer) >= 0;
    if (is_listed) *file = (OpenFile){.device = DEVICE_LISTING, .text = join_sorted(&answer)};
    buffer_free(&answer);
    return is_listed;
}

// A position is a cell, so a transfer is cut where it would pass the largest one.
static DiskRequest request_for(DiskOperation operation, const OpenFile *file, uint32_t length) {
    uint32_t room = INT32_MAX - file->position;
    return (DiskRequest){operation, (const char *)file->text->bytes, file->position,
                         length < room ? length : room, NULL};
}

int32_t disk_read(SystemCall *call, OpenFile *file, MemoryRange buffer) {
    DiskRequest request = request_for(DISK_READ, file, buffer.length);
    if (!file->can_read || request.length == 0) return 0;
    Buffer answer = {0};
    buffer.length = (uint32_t)request.length;
    int32_t count = ask(call, request, &answer) < 0
                        ? CALL_FAILED
                        : memory_deliver(call, buffer, answer.data, answer.length);
    buffer_free(&answer);
    if (count > 0) file->position += (uint32_t)count;
    return count;
}

int32_t disk_write(SystemCall *call, OpenFile *file, MemoryRange buffer) {
    DiskRequest request = request_for(DISK_WRITE, file, buffer.length);
    if (!file->can_write || request.length == 0) return 0;
    char *bytes = memory_copy(call, buffer);
    request.bytes = (const uint8_t *)bytes;
    int32_t count = ask_number(call, request);
    free(bytes);
    if (count > (int32_t)request.length) count = (int32_t)request.length;
    if (count > 0) file->position += (uint32_t)count;
    return count;
}

int32_t disk_size(SystemCall *call, const OpenFile *file) {
    return ask_number(call, (DiskRequest){.operation = DISK_SIZE, .path = (const char *)file->text->bytes});
}
