// The two loaders that need no context: the disk, and one that finds nothing.
#include "compiler/project/loader.h"

#include "base/os/path.h"

static FileResult disk_read_text(void *context, const char *path, Buffer *text, TextFormat *format) {
    (void)context;
    return file_read_text(path, text, format);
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

const Loader LOADER_DISK = {NULL, disk_read_text, disk_metadata, disk_list, disk_walk, disk_identity, NULL};

static FileResult none_read_text(void *context, const char *path, Buffer *text, TextFormat *format) {
    (void)context, (void)path, (void)text, (void)format;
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

const Loader LOADER_NONE = {NULL, none_read_text, none_metadata, none_list, none_walk, none_identity, NULL};
