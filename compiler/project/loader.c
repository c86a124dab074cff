#include "compiler/project/loader.h"

#include <sys/stat.h>

#include "base/os/path.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

static uint64_t disk_stamp(const char *path) {
    struct stat info;
    if (stat(path, &info) != 0) return 0;
    // Unlike the time of modification, that of the last change cannot be set back by a copy.
    const uint64_t parts[] = {info.st_ino, (uint64_t)info.st_size, (uint64_t)info.st_ctim.tv_sec,
                              (uint64_t)info.st_ctim.tv_nsec};
    uint64_t stamp = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) stamp = (stamp ^ parts[i]) * 0x9E3779B97F4A7C15u + 1;
    return stamp ? stamp : 1;
}

const Loader LOADER_DISK = {file_read_text, folder_list, folder_walk, disk_stamp, path_identity, NULL, NULL};

static FileResult read_nothing(const char *path, Buffer *text, TextFormat *format) {
    (void)path, (void)text, (void)format;
    return (FileResult){FILE_MISSING, "no such file or directory"};
}

static bool list_nothing(const char *folder, StringList *names) {
    (void)folder, (void)names;
    return false;
}

static bool walk_nothing(const char *root, const FolderWalk *walk) {
    (void)root, (void)walk;
    return true;
}

static uint64_t no_stamp(const char *path) {
    (void)path;
    return 0;
}

const Loader LOADER_NONE = {read_nothing, list_nothing, walk_nothing, no_stamp, path_absolute, NULL, NULL};
