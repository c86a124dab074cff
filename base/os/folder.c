#include "base/os/folder.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "base/name_table.h"
#include "base/os/path.h"

typedef struct {
    const FolderWalk *walk;
    size_t entries;
    Arena arena;
    NameTable visited;
} Walker;

// `regular_files` may be NULL. It gets the names that the listing itself says are such, and borrows them.
static bool list_names(const char *folder, StringList *names, NameTable *regular_files) {
    DIR *listing = opendir(folder);
    if (!listing) return false;
    for (struct dirent *entry; (entry = readdir(listing));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        vec_push(names, mem_string(entry->d_name));
        if (regular_files && entry->d_type == DT_REG) name_table_add(regular_files, text_of(vec_last(names)));
    }
    closedir(listing);
    vec_sort(names, string_order);
    return true;
}

bool folder_list(const char *folder, StringList *names) {
    return list_names(folder, names, NULL);
}

static bool is_first_visit(Walker *walker, const struct stat *info) {
    uint32_t known = walker->visited.entries.count;
    const char *key =
        arena_printf(&walker->arena, "%jx:%jx", (uintmax_t)info->st_dev, (uintmax_t)info->st_ino);
    return name_table_add(&walker->visited, text_of(key)) == known;
}

static bool is_skipped(const char *name) {
    return strcmp(name, "node_modules") == 0 || strcmp(name, "build") == 0 || strcmp(name, "target") == 0;
}

static bool is_cmake_output(const StringList *names) {
    VEC_EACH (name, names) {
        if (strcmp(*name, "CMakeCache.txt") == 0) return true;
    }
    return false;
}

static bool walk_folder(Walker *walker, const char *folder, bool is_root) {
    const FolderWalk *walk = walker->walk;
    StringList names = {0};
    NameTable regular_files = {.exact_case = true};
    if (!list_names(folder, &names, &regular_files))
        return errno != EACCES || walk->found(walk->context, folder);
    bool go_on = true, wanted = is_root || !is_cmake_output(&names);
    for (uint32_t i = 0; wanted && go_on && i < names.count; i++) {
        const char *name = names.items[i];
        go_on = !walk->most_entries || walker->entries++ < walk->most_entries;
        if (!go_on || name[0] == '.') continue;
        // Asking about a file takes a message each way when an editor supplies it, so most are passed over.
        if (!path_has_extension(name, walk->extension) &&
            name_table_find(&regular_files, text_of(name)) != NAME_ABSENT)
            continue;
        char *path = path_join(folder, name);
        struct stat info;
        if (stat(path, &info) == 0) {
            if (S_ISDIR(info.st_mode) && !is_skipped(name) && is_first_visit(walker, &info))
                go_on = walk_folder(walker, path, false);
            else if (S_ISREG(info.st_mode) && path_has_extension(name, walk->extension))
                go_on = walk->found(walk->context, path);
        } else if (errno == EACCES && path_has_extension(name, walk->extension)) {
            go_on = walk->found(walk->context, path);
        }
        free(path);
    }
    name_table_free(&regular_files);
    string_list_free(&names);
    return go_on;
}

bool folder_walk(const char *root, const FolderWalk *walk) {
    Walker walker = {.walk = walk};
    struct stat info;
    if (stat(root, &info) == 0) is_first_visit(&walker, &info);
    bool complete = walk_folder(&walker, root, true);
    name_table_free(&walker.visited);
    arena_free(&walker.arena);
    return complete;
}

static bool add_path(void *paths, const char *path) {
    vec_push((StringList *)paths, mem_string(path));
    return true;
}

void folder_find(const char *root, const char *extension, StringList *paths) {
    folder_walk(root, &(FolderWalk){.extension = extension, .found = add_path, .context = paths});
}

void folder_create_above(const char *path) {
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        char *folder = mem_copy(path, (size_t)(slash - path));
        mkdir(folder, S_IRWXU);
        free(folder);
    }
}
