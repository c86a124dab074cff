// A project's settings, and the questions that need no analysis.
#include "base/os/path.h"
#include "compiler/project/state.h"

static void take_folders(StringList *list, const char *const *folders) {
    string_list_free(list);
    for (; folders && *folders; folders++) vec_push(list, path_absolute(*folders));
}

static char *find_library(const Loader *loader, const char *given) {
    if (given) return loader_identity(loader, given);
    char *program = path_of_executable(), *bin = path_folder(program ? program : "/"),
         *prefix = path_folder(bin), *folder = path_join(prefix, "share/lux/std"),
         *library = loader_identity(loader, folder);
    free(program);
    free(bin);
    free(prefix);
    free(folder);
    return library;
}

void project_configure(Project *project, const ProjectSettings *settings) {
    take_folders(&project->paths, settings->paths);
    take_folders(&project->roots, settings->roots);
    free(project->library);
    project->library = find_library(project->loader, settings->library);
    project->dialect = settings->dialect;
    project->folders_may_have_changed = true;
    project->is_for_snippets = settings->is_for_snippets;
}

Project *project_new(const Loader *loader, const ProjectSettings *settings) {
    Project *project = mem_alloc(sizeof *project);
    *project = (Project){.loader = loader, .identities.exact_case = true, .folder_paths.exact_case = true};
    project_configure(project, settings ? settings : &(ProjectSettings){0});
    return project;
}

const Loader *project_loader(const Project *project) {
    return project->loader;
}

Project *project_new_like(const Project *model) {
    Project *project =
        project_new(model->loader, &(ProjectSettings){.library = model->library,
                                                      .dialect = model->dialect,
                                                      .is_for_snippets = model->is_for_snippets});
    VEC_EACH (path, &model->paths) vec_push(&project->paths, mem_string(*path));
    VEC_EACH (root, &model->roots) vec_push(&project->roots, mem_string(*root));
    return project;
}

void project_pretend_moved(Project *project, const char *from, const char *to) {
    vec_push(&project->moved_from, mem_string(from));
    vec_push(&project->moved_to, mem_string(to));
}

void project_free(Project *project) {
    if (!project) return;
    files_free(project);
    search_forget(project);
    string_list_free(&project->paths);
    string_list_free(&project->roots);
    string_list_free(&project->moved_from);
    string_list_free(&project->moved_to);
    free(project->library);
    free(project);
}

const Syntax *project_syntax(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    return file ? file_syntax(file, file->dialect) : NULL;
}

const char *project_dialect_reason(Project *project, const Analysis *analysis) {
    const File *file = files_find(project, analysis->path);
    const Syntax *syntax = analysis->syntax;
    char *reason;
    if (file && file->configured)
        reason = mem_string("lux.json says so");
    else if (syntax->sign)
        reason = mem_printf("it uses %s on line %u", syntax->sign,
                            line_index_line(&syntax->lines, syntax->sign_span.start) + 1);
    else if (project->dialect && !project_is_bundled(project, analysis->path))
        reason = mem_string("the dialect setting says so");
    else if (!analysis->root)
        reason = mem_string("it uses nothing that only the current dialect has");
    else
        reason = mem_printf("%s includes it", path_name(analysis->root->path));
    vec_push(&project->retired_strings, reason);
    return reason;
}

bool project_is_bundled(const Project *project, const char *path) {
    const File *file = files_find(project, path);
    return path_below(project->library, file ? file->identity : path) != NULL;
}

void project_files(Project *project, PathList *paths) {
    graph_relink(project);
    PathList known = {0};
    VEC_EACH (file, &project->files) {
        if (file_is_readable(*file)) vec_push(&known, (*file)->path);
    }
    vec_sort(&known, string_order);
    VEC_EACH (path, &known) vec_push(paths, *path);
    vec_free(&known);
}

void project_importable_files(Project *project, const char *path, PathList *paths) {
    const File *importer = graph_file(project, path, NULL);
    if (importer) search_importable_files(project, importer, paths);
}

void project_include_folders(Project *project, const char *path, PathList *folders) {
    const File *includer = graph_file(project, path, NULL);
    if (includer) search_include_folders(project, includer, folders);
}
