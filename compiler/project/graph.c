// Which dialect each file has, and which files it loads. Each depends on the other: a file that a current one
// includes is current too.
#include "base/os/path.h"
#include "compiler/project/state.h"

// Its first user makes a file a library, and its first includer may change its dialect.
static void note_change_of_use(Project *project, File *file) {
    analyses_drop(project, file);
    project_mark_for_relinking(project, file);
}

static void add_link(Project *project, FilePath *target, Dialect dialect, File *user) {
    FileList *users = &target->file->readings[dialect].users;
    vec_push(users, user);
    if (users->count == 1) note_change_of_use(project, target->file);
    if (++target->links == 1) project_mark_for_relinking(project, target->file);
    project->link_changes++;
}

static void remove_link(Project *project, FilePath *target, Dialect dialect, const File *user) {
    FileList *users = &target->file->readings[dialect].users;
    uint32_t at = users->count - 1;
    while (users->items[at] != user) at--;
    users->items[at] = users->items[--users->count];
    if (users->count == 0) note_change_of_use(project, target->file);
    // The links that are left may all come from a ring of includes; see find_including_dialect.
    if (--target->links == 0 || dialect_rules(dialect)->joins_by_include)
        project_mark_for_relinking(project, target->file);
    project->link_changes++;
}

static FilePathList find_targets(Project *project, File *file, Dialect dialect) {
    const Syntax *syntax = file_syntax(file, dialect);
    FilePathList targets = {0};
    VEC_EACH (directive, &syntax->directives) {
        FilePath *target = NULL;
        if (directive->kind == DIRECTIVE_INCLUDE)
            target = search_include(project, file, directive->operand);
        else if (directive->kind == DIRECTIVE_IMPORT && !syntax->rules->joins_by_include &&
                 !syntax_find_module(syntax, directive->operand))
            target = search_module(project, file, directive->operand);
        vec_push(&targets, target);
    }
    return targets;
}

static void relink(Project *project, File *file, Dialect dialect, bool is_in_use) {
    FilePathList *old = &file->readings[dialect].targets;
    FilePathList targets = is_in_use ? find_targets(project, file, dialect) : (FilePathList){0};
    if (targets.count != old->count ||
        (targets.count && memcmp(targets.items, old->items, targets.count * sizeof(FilePath *)) != 0)) {
        analyses_drop(project, file);
        VEC_EACH (target, &targets) {
            if (*target && (*target)->file != file) add_link(project, *target, dialect, file);
        }
        VEC_EACH (target, old) {
            if (*target && (*target)->file != file) remove_link(project, *target, dialect, file);
        }
    }
    vec_free(old);
    *old = targets;
}

// `included_as` is DIALECT_AUTO for a file that nothing includes.
static Dialect choose_dialect(Project *project, const File *file, Dialect included_as) {
    if (!file_is_readable(file)) return DIALECT_AUTO;
    Dialect configured = search_config(project, file)->dialect;
    if (configured) return configured;
    if (project->dialect && !path_below(project->library, file->identity)) return project->dialect;
    return included_as ? included_as : file->recognised;
}

// Files that only include each other must not keep each other in a dialect that none of them has by itself.
static Dialect find_including_dialect(Project *project, File *file) {
    Dialect dialect = file_included_as(file);
    FileList reached = {0};
    bool has_cause = false;
    file->last_walk = ++project->walks;
    if (dialect) vec_push(&reached, file);
    for (uint32_t i = 0; i < reached.count && !has_cause; i++) {
        const File *next = reached.items[i];
        has_cause = choose_dialect(project, next, DIALECT_AUTO) == dialect;
        VEC_EACH (user, &next->readings[dialect].users) {
            if ((*user)->last_walk != project->walks) vec_push(&reached, *user);
            (*user)->last_walk = project->walks;
        }
    }
    vec_free(&reached);
    return has_cause ? dialect : DIALECT_AUTO;
}

static bool same_problem(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static void relink_file(Project *project, File *file) {
    const char *path = naming_choose_path(project, file);
    if (path != file->path) analyses_drop(project, file);
    file->path = path;
    const Config *config = search_config(project, file);
    file->configured = config->dialect;
    Dialect included_as = file_is_readable(file) ? find_including_dialect(project, file) : DIALECT_AUTO;
    Dialect dialect = choose_dialect(project, file, included_as);
    if (dialect != file->dialect || !same_problem(config->problem, file->config_problem)) {
        analyses_drop(project, file);
        file->dialect = dialect;
        free(file->config_problem);
        file->config_problem = config->problem ? mem_string(config->problem) : NULL;
    }
    for (Dialect each = DIALECT_AUTO + 1; each < DIALECT_COUNT; each++)
        relink(project, file, each, each == dialect || each == included_as);
}

void graph_relink(Project *project) {
    project->relinkings++;
    if (project->folders_may_have_changed) {
        search_forget(project);
        VEC_EACH (file, &project->files) {
            if (project->files_may_have_changed) files_reload(project, *file);
            (*file)->includers_sought &= !project->files_may_have_changed;
            project_mark_for_relinking(project, *file);
        }
        project->folders_may_have_changed = project->files_may_have_changed = false;
    }
    while (project->to_relink.count) {
        File *file = vec_pop(&project->to_relink);
        file->to_relink = false;
        relink_file(project, file);
    }
}

File *graph_file(Project *project, const char *path, FileResult *failure) {
    File *file = files_reach(project, path)->file;
    graph_relink(project);
    if (failure) *failure = file->result;
    return file_is_readable(file) ? file : NULL;
}

void project_programs_loading(Project *project, const char *path, PathList *paths) {
    File *file = graph_file(project, path, NULL);
    if (!file) return;
    FileList reached = {0};
    PathList programs = {0};
    file->last_walk = ++project->walks;
    vec_push(&reached, file);
    while (reached.count) {
        File *next = vec_pop(&reached);
        if (next != file && !file_included_as(next) && file_syntax(next, file->dialect)->has_top_level_code)
            vec_push(&programs, next->path);
        VEC_EACH (user, &next->readings[file->dialect].users) {
            if ((*user)->last_walk != project->walks) vec_push(&reached, *user);
            (*user)->last_walk = project->walks;
        }
    }
    vec_sort(&programs, string_order);
    VEC_EACH (program, &programs) vec_push(paths, *program);
    vec_free(&programs);
    vec_free(&reached);
}

uint64_t project_link_changes(Project *project) {
    graph_relink(project);
    return project->link_changes;
}

void project_loaded_paths(Project *project, PathList *paths) {
    graph_relink(project);
    VEC_EACH (file, &project->files) {
        uint32_t users = 0;
        for (Dialect each = 0; each < DIALECT_COUNT; each++) users += (*file)->readings[each].users.count;
        if (!users || path_below(project->library, (*file)->identity)) continue;
        vec_push(paths, (*file)->path);
        if (strcmp((*file)->path, (*file)->identity) != 0) vec_push(paths, (*file)->identity);
    }
}

const Config *project_config(Project *project, const char *path) {
    File *file = files_reach(project, path)->file;
    graph_relink(project);
    return search_config(project, file);
}
