// Makes analyses along the links between files, and chooses the program that a library is analysed in.
#include "base/os/path.h"
#include "compiler/project/state.h"

enum {
    // Real programs nest three deep. The bound lets the passes that splice files in recurse safely.
    MAX_INCLUDE_DEPTH = 200,
    // Programs to try a library in, on each edit, while it uses a name that none of them defines.
    MAX_PROGRAMS_TRIED = 8,
};

static int compare_paths(const void *a, const void *b) {
    return strcmp((*(File *const *)a)->path, (*(File *const *)b)->path);
}

static void add_dependent(File *file, File *dependent) {
    FileList *list = &file->dependents;
    // Each new analysis of a dependent adds it again, so repeats are weeded out whenever the list is full.
    if (list->count && list->count == list->capacity) {
        vec_sort(list, compare_paths);
        vec_remove_repeats(list, compare_paths);
        vec_reserve(list, 2 * list->count);
    }
    vec_push(list, dependent);
}

static Analysis *start_analysis(Project *project, File *file, Dialect dialect) {
    if (project->unfreed_analyses.count) analysis_free(vec_pop(&project->unfreed_analyses));
    Analysis *analysis = analysis_new(file->path, file_syntax(file, dialect));
    analysis->owner = file;
    analysis->is_library = file->readings[dialect].users.count > 0;
    return analysis;
}

// ---- Modules

// Why `target` cannot serve as the module, or NULL if it can.
static const char *import_problem(Analysis *importer, File *target, Text module) {
    Arena *arena = &importer->arena;
    const char *name = path_name(target->path);
    if (!file_is_readable(target))
        return arena_printf(arena, "cannot read %s: %s", name, target->result.reason);
    if (target->dialect != importer->syntax->dialect)
        return arena_printf(arena, "%s is in the %s dialect", name, dialect_name(target->dialect));
    if (syntax_find_module(file_syntax(target, target->dialect), module)) return NULL;
    return arena_printf(arena, "%s has no `MODULE %.*s`", name, TEXT_ARG(module));
}

// Makes the analysis if there is none, and adds it to `outdated` if it is not there yet and belongs there.
static Analysis *module_of(Project *project, File *file, AnalysisBatch *outdated) {
    AnalysisBatch *analyses = &file->readings[file->dialect].analyses;
    if (!analyses->count) vec_push(analyses, start_analysis(project, file, file->dialect));
    if (analyses->items[0]->is_outdated && file->last_walk != project->walks)
        vec_push(outdated, analyses->items[0]);
    file->last_walk = project->walks;
    return analyses->items[0];
}

static const Analysis *analyse_with_imports(Project *project, File *root) {
    AnalysisBatch outdated = {0};
    project->walks++;
    const Analysis *wanted = module_of(project, root, &outdated);
    for (uint32_t at = 0; at < outdated.count; at++) {
        Analysis *analysis = outdated.items[at];
        File *file = analysis->owner;
        const FilePathList *targets = &file->readings[file->dialect].targets;
        for (uint32_t i = 0; i < targets->count; i++) {
            if (!targets->items[i]) continue;
            File *target = targets->items[i]->file;
            Link *link = &analysis->links[i];
            if (!link->file && !link->problem) {
                add_dependent(target, file);
                link->problem =
                    import_problem(analysis, target, analysis->syntax->directives.items[i].operand);
            }
            if (!link->problem) link->file = module_of(project, target, &outdated);
        }
    }
    if (outdated.count) update_analyses(project, &outdated);
    vec_free(&outdated);
    return wanted;
}

// ---- Programs that are joined by INCLUDE

static Analysis *add_member(Project *project, File *root, Dialect dialect, File *file, uint32_t depth) {
    Reading *program = &root->readings[dialect];
    Analysis *analysis = file->member = start_analysis(project, file, dialect);
    file->last_walk = project->walks;
    vec_push(&program->analyses, analysis);
    analysis->root = program->analyses.items[0];
    const FilePathList *targets = &file->readings[dialect].targets;
    for (uint32_t i = 0; i < targets->count; i++) {
        if (!targets->items[i]) continue;
        File *target = targets->items[i]->file;
        add_dependent(target, root);
        Link *link = &analysis->links[i];
        if (!file_is_readable(target))
            link->problem = arena_string(&analysis->arena, text_of(target->result.reason));
        else if (target->last_walk == project->walks)
            link->file = target->member;
        else if (depth == MAX_INCLUDE_DEPTH)
            link->problem =
                arena_printf(&analysis->arena, "includes are nested more than %d deep", MAX_INCLUDE_DEPTH);
        else
            link->file = add_member(project, root, dialect, target, depth + 1);
    }
    return analysis;
}

// NULL if the program does not get as far as the file.
static const Analysis *analyse_within(Project *project, File *root, const File *file) {
    AnalysisBatch *program = &root->readings[file->dialect].analyses;
    if (!program->count) {
        project->walks++;
        add_member(project, root, file->dialect, root, 0);
    }
    if (program->items[0]->is_outdated) update_analyses(project, program);
    VEC_EACH (member, program) {
        if ((*member)->owner == file) return *member;
    }
    return NULL;
}

static bool has_top_level_code(File *file) {
    return file_syntax(file, file->dialect)->has_top_level_code;
}

static int compare_roots(const void *a, const void *b) {
    int order = has_top_level_code(*(File *const *)b) - has_top_level_code(*(File *const *)a);
    return order ? order : compare_paths(a, b);
}

// The files that include this one, directly or not, and that nothing includes; programs before libraries.
// The file itself if there are none.
static FileList find_roots(Project *project, File *file) {
    FileList reached = {0}, roots = {0};
    file->last_walk = ++project->walks;
    vec_push(&reached, file);
    while (reached.count) {
        File *next = vec_pop(&reached);
        if (!file_included_as(next)) vec_push(&roots, next);
        VEC_EACH (user, &next->readings[file_included_as(next)].users) {
            if ((*user)->last_walk != project->walks) vec_push(&reached, *user);
            (*user)->last_walk = project->walks;
        }
    }
    vec_free(&reached);
    if (!roots.count) vec_push(&roots, file);
    vec_sort(&roots, compare_roots);
    return roots;
}

// A program whose includes do not all exist counts as the worst. We do not report unknown names there, so a
// typo would go unseen.
static uint32_t count_unknown_names(const Analysis *analysis) {
    uint32_t unknown = analysis_lacks_a_file(analysis) ? MAX_ERRORS + 1 : 0;
    VEC_EACH (diagnostic, &analysis->diagnostics.list)
        unknown += diagnostic->code == DIAG_UNKNOWN_WORD || diagnostic->code == DIAG_UNKNOWN_MODULE;
    return unknown;
}

// The best is the one that leaves the fewest of the file's names unknown.
static const Analysis *analyse_in_best_program(Project *project, File *file) {
    FileList roots = find_roots(project, file);
    const Analysis *best = NULL;
    for (uint32_t i = 0; i < roots.count && i < MAX_PROGRAMS_TRIED && (!best || count_unknown_names(best));
         i++) {
        const Analysis *analysis = analyse_within(project, roots.items[i], file);
        if (analysis && (!best || count_unknown_names(analysis) < count_unknown_names(best))) best = analysis;
    }
    vec_free(&roots);
    return best ? best : analyse_within(project, file, file);
}

static const Analysis *analyse_in_a_program(Project *project, File *file) {
    for (;;) {
        const Analysis *best = analyse_in_best_program(project, file);
        // What a library lacks may come from a program that is not known yet.
        if (!count_unknown_names(best) || best->root->syntax->has_top_level_code ||
            !search_includers(project, best->root->owner))
            return best;
        graph_relink(project);
    }
}

const Analysis *project_analyse(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    if (!file) return NULL;
    return file_joins_by_include(file) ? analyse_in_a_program(project, file)
                                       : analyse_with_imports(project, file);
}

const Analysis *project_analyse_as_program(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    if (!file) return NULL;
    return file_joins_by_include(file) ? analyse_within(project, file, file)
                                       : analyse_with_imports(project, file);
}

// An application has a VERSION. A file without any sign of its dialect is 300K, unless it has nothing to run.
static bool may_be_library(File *file) {
    VEC_EACH (directive, &file_syntax(file, file->dialect)->directives) {
        if (directive->kind == DIRECTIVE_VERSION) return false;
    }
    return file_joins_by_include(file) || !has_top_level_code(file);
}

// Each round makes known the files that include those which nothing was known to include.
static void seek_programs(Project *project, File *library) {
    for (bool found = true; found;) {
        FileList roots = find_roots(project, library);
        found = false;
        VEC_EACH (root, &roots) found |= may_be_library(*root) && search_includers(project, *root);
        vec_free(&roots);
        graph_relink(project);
    }
}

void project_seek_includers(Project *project, const char *path) {
    File *file = graph_file(project, path, NULL);
    if (!file || file_joins_by_include(file) || file->configured || project->dialect) return;
    if (has_top_level_code(file) && !analysis_has_errors(analyse_with_imports(project, file))) return;
    search_includers(project, file);
    graph_relink(project);
}

// The first by path of those that have no errors, else the first. NULL if there is none.
static const Analysis *analyse_importer(Project *project, File *module, const char *path) {
    search_importers(project, module);
    PathList programs = {0};
    project_programs_loading(project, path, &programs);
    const Analysis *best = NULL;
    for (uint32_t i = 0; i < programs.count && i < MAX_PROGRAMS_TRIED && (!best || analysis_has_errors(best));
         i++) {
        const Analysis *program = analyse_with_imports(project, files_find(project, programs.items[i]));
        if (!best || !analysis_has_errors(program)) best = program;
    }
    vec_free(&programs);
    return best;
}

const Analysis *project_analyse_includer(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    if (!file) return NULL;
    if (!may_be_library(file)) return project_analyse_as_program(project, path, failure);
    seek_programs(project, file);
    const Analysis *importer = file_joins_by_include(file) ? NULL : analyse_importer(project, file, path);
    if (importer) return importer;
    const Analysis *analysis = project_analyse(project, path, failure);
    return analysis && analysis->root ? analysis->root : analysis;
}

void project_analyse_everywhere(Project *project, const char *path, AnalysisList *analyses) {
    const Analysis *chosen = project_analyse(project, path, NULL);
    if (!chosen) return;
    vec_push(analyses, chosen);
    if (!chosen->root) return;
    File *file = files_find(project, path);
    FileList roots = find_roots(project, file);
    VEC_EACH (root, &roots) {
        const Analysis *analysis = analyse_within(project, *root, file);
        if (analysis && analysis != chosen) vec_push(analyses, analysis);
    }
    vec_free(&roots);
}
