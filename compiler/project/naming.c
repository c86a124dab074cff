// Which path a file goes by, when symlinks give it several. The choice matters: that path is the one that
// messages show, and lux.json and modules are looked for beside it.
#include "base/os/path.h"
#include "compiler/project/state.h"

// A file's path decides what it imports, and that decides the paths of others. In a cycle of imports through
// symlinks this need not come to rest by itself.
enum { MAX_RENAMES_IN_ONE_RELINKING = 8 };

char *naming_absolute_path(const Loader *loader, const char *path, const char *identity) {
    char *absolute = path_absolute(path);
    if (!strstr(path, "..")) return absolute;
    // After a symlink, `..` does not lead where the text suggests.
    char *leads_to = loader_identity(loader, absolute);
    if (strcmp(leads_to, identity) != 0) {
        free(absolute);
        absolute = mem_string(identity);
    }
    free(leads_to);
    return absolute;
}

static FilePath *find_path(const File *file, const char *path) {
    VEC_EACH (known, &file->paths) {
        if (strcmp((*known)->text, path) == 0) return *known;
    }
    return NULL;
}

FilePath *naming_add_path(Project *project, File *file, const char *path) {
    FilePath *known = find_path(file, path);
    if (known) return known;
    char *text =
        file->nameless ? mem_string(path) : naming_absolute_path(project->loader, path, file->identity);
    known = find_path(file, text);
    if (known) {
        free(text);
        return known;
    }
    FilePath *added = mem_alloc(sizeof *added);
    *added = (FilePath){.file = file, .text = text};
    vec_push(&file->paths, added);
    if (file->path)
        project_mark_for_relinking(project, file);
    else
        file->path = text;
    return added;
}

static bool leads_to_its_file(const Project *project, const FilePath *path) {
    char *identity = loader_identity(project->loader, path->text);
    bool leads = strcmp(identity, path->file->identity) == 0;
    free(identity);
    return leads;
}

// The more of its end a path shares with the file's real one, the less it owes to symlinks.
static size_t length_shared_with_identity(const FilePath *path) {
    const char *identity = path->file->identity;
    size_t ours = strlen(path->text), real = strlen(identity), shared = 0;
    while (shared < ours && shared < real && path->text[ours - 1 - shared] == identity[real - 1 - shared])
        shared++;
    return shared;
}

static bool is_better(const FilePath *a, const FilePath *b) {
    if ((a->links > 0) != (b->links > 0)) return a->links > 0;
    size_t shared_by_a = length_shared_with_identity(a), shared_by_b = length_shared_with_identity(b);
    return shared_by_a != shared_by_b ? shared_by_a > shared_by_b : strcmp(a->text, b->text) < 0;
}

const char *naming_choose_path(const Project *project, File *file) {
    if (file->opened || file->paths.count == 1) return file->path;
    const FilePath *best = NULL;
    VEC_EACH (path, &file->paths) {
        if ((!best || is_better(*path, best)) && leads_to_its_file(project, *path)) best = *path;
    }
    if (!best || best->text == file->path) return file->path;
    if (file->renamed_in_relinking != project->relinkings) file->renames = 0;
    file->renamed_in_relinking = project->relinkings;
    return file->renames++ < MAX_RENAMES_IN_ONE_RELINKING ? best->text : file->path;
}

void naming_free_paths(File *file) {
    VEC_EACH (path, &file->paths) {
        free((*path)->text);
        free(*path);
    }
    vec_free(&file->paths);
}
