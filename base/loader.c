#include "base/loader.h"

#include "base/os/path.h"

FileResult loader_read(const Loader *loader, const char *path, Buffer *text, TextFormat *format) {
    Buffer bytes = {0};
    return file_decode(loader_read_bytes(loader, path, MAX_SOURCE_BYTES, &bytes), &bytes, text, format);
}

FileResult loader_read_source(const Loader *loader, const char *path, Buffer *text, TextFormat *format) {
    return loader->read_source ? loader->read_source(loader->context, path, text, format)
                               : loader_read(loader, path, text, format);
}

// ---- The disk

static FileResult disk_read(void *context, const char *path, size_t most_bytes, Buffer *bytes) {
    (void)context;
    return file_read(path, most_bytes, bytes);
}

static FileMetadata disk_metadata(void *context, const char *path) {
    (void)context;
    return file_metadata(path);
}

static bool disk_list(void *context, const char *folder, StringList *names) {
    (void)context;
    return folder_list(folder, names);
}

static bool disk_walk(void *context, const char *root, const FolderWalk *walk) {
    (void)context;
    return folder_walk(root, walk);
}

static char *disk_identity(void *context, const char *path) {
    (void)context;
    return path_identity(path);
}

const Loader LOADER_DISK = {NULL, disk_read, disk_metadata, disk_list, disk_walk, disk_identity, NULL};

// ---- No files at all

static FileResult none_read(void *context, const char *path, size_t most_bytes, Buffer *bytes) {
    (void)context, (void)path, (void)most_bytes, (void)bytes;
    return (FileResult){FILE_MISSING, "no such file or directory"};
}

static FileMetadata none_metadata(void *context, const char *path) {
    (void)context, (void)path;
    return (FileMetadata){0};
}

static bool none_list(void *context, const char *folder, StringList *names) {
    (void)context, (void)folder, (void)names;
    return false;
}

static bool none_walk(void *context, const char *root, const FolderWalk *walk) {
    (void)context, (void)root, (void)walk;
    return true;
}

static char *none_identity(void *context, const char *path) {
    (void)context;
    return path_absolute(path);
}

const Loader LOADER_NONE = {NULL, none_read, none_metadata, none_list, none_walk, none_identity, NULL};
