#include "server/ide/workspace.h"

#include "base/os/path.h"

void workspace_configure(Workspace *workspace) {
    StringList paths = {0};
    PathList roots = {0};
    VEC_EACH (path, &workspace->settings.paths) {
        if (**path == '/') {
            vec_push(&paths, mem_string(*path));
            continue;
        }
        VEC_EACH (folder, &workspace->folders) vec_push(&paths, path_join(*folder, *path));
    }
    VEC_EACH (folder, &workspace->folders) vec_push(&roots, *folder);
    vec_push(&paths, NULL);
    vec_push(&roots, NULL);

    ProjectSettings settings = {.paths = (const char *const *)paths.items,
                                .roots = roots.items,
                                .library = workspace->library_folder,
                                .dialect = workspace->settings.dialect};
    if (workspace->project)
        project_configure(workspace->project, &settings);
    else
        workspace->project = project_new(workspace->loader, &settings);
    string_list_free(&paths);
    vec_free(&roots);
}

void workspace_forget_files(Workspace *workspace) {
    project_free(workspace->project);
    workspace->project = NULL;
    workspace->generation++;
}

static bool contains_by_identity(const Loader *loader, const char *folder, const char *path) {
    char *real_folder = loader_identity(loader, folder), *real_path = loader_identity(loader, path);
    bool contains = path_below(real_folder, real_path) != NULL;
    free(real_folder);
    free(real_path);
    return contains;
}

bool workspace_contains(const Workspace *workspace, const char *path) {
    if (path[0] != '/') return false;
    VEC_EACH (folder, &workspace->folders) {
        if (path_below(*folder, path)) return true;
    }
    VEC_EACH (folder, &workspace->folders) {
        if (contains_by_identity(workspace->loader, *folder, path)) return true;
    }
    return false;
}

void workspace_free(Workspace *workspace) {
    if (workspace->project) project_free(workspace->project);
    string_list_free(&workspace->folders);
    string_list_free(&workspace->sources);
    string_list_free(&workspace->settings.paths);
}
