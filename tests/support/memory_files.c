#include "tests/support/memory_files.h"

#include "base/os/path.h"

static const MemoryFile *find_file(void *context, const char *path) {
    for (const MemoryFile *file = context; file->path; file++)
        if (strcmp(file->path, path) == 0) return file;
    return NULL;
}

static FileResult read_file(void *context, const char *path, size_t most_bytes, Buffer *bytes) {
    const MemoryFile *file = find_file(context, path);
    if (!file) return loader_read_bytes(&LOADER_NONE, path, most_bytes, bytes);
    if (file->bytes.length > most_bytes) return file_too_large(most_bytes);
    buffer_add_text(bytes, file->bytes);
    return (FileResult){0};
}

static FileMetadata metadata(void *context, const char *path) {
    const MemoryFile *file = find_file(context, path);
    return file ? (FileMetadata){.stamp = (uintptr_t)file->bytes.data, .size = file->bytes.length}
                : (FileMetadata){0};
}

static bool list(void *context, const char *folder, StringList *names) {
    for (const MemoryFile *file = context; file->path; file++)
        if (path_below(folder, file->path)) vec_push(names, mem_string(path_name(file->path)));
    return true;
}

static bool walk(void *context, const char *root, const FolderWalk *visitor) {
    for (const MemoryFile *file = context; file->path; file++)
        if (path_below(root, file->path) && path_has_extension(file->path, visitor->extension))
            visitor->found(visitor->context, file->path);
    return true;
}

Loader memory_files_loader(MemoryFile *files) {
    return (Loader){files, read_file, metadata, list, walk, LOADER_NONE.identity, NULL};
}
