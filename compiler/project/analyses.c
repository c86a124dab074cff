// Analyses files along their links, and keeps each result until something that it rests on changes.
#include "base/os/path.h"
#include "compiler/project/state.h"
#include "compiler/syntax/revise.h"

enum {
    // Real programs nest three deep. The bound lets the passes that splice files in recurse safely.
    MAX_INCLUDE_DEPTH = 200,
    // Programs to try a library in, on each edit, while it uses a name that none of them defines.
    MAX_HOSTS_TRIED = 8,
};

static void retire(Project *project, Batch *analyses) {
    VEC_EACH (analysis, analyses) vec_push(&project->retired_analyses, *analysis);
    analyses->count = 0;
}

void analyses_drop(Project *project, File *file) {
    FileList stale = {0};
    for (;; file = vec_pop(&stale)) {
        retire(project, &file->in_300k.analyses);
        retire(project, &file->in_current.analyses);
        while (file->dependents.count) vec_push(&stale, vec_pop(&file->dependents));
        if (!stale.count) break;
    }
    vec_free(&stale);
}

static int compare_paths(const void *a, const void *b) {
    return strcmp((*(File *const *)a)->path, (*(File *const *)b)->path);
}

static void add_dependent(File *file, File *dependent) {
    FileList *list = &file->dependents;
    // Each edit to a dependent adds it again, so repeats are weeded out whenever the list is full.
    if (list->count && list->count == list->capacity) {
        vec_sort(list, compare_paths);
        uint32_t kept = 1;
        VEC_EACH (each, list) {
            if (*each != list->items[kept - 1]) list->items[kept++] = *each;
        }
        list->count = kept;
        vec_reserve(list, 2 * kept);
    }
    vec_push(list, dependent);
}

static Analysis *start_analysis(Project *project, File *file, Dialect dialect) {
    if (project->unfreed_analyses.count) analysis_free(vec_pop(&project->unfreed_analyses));
    const Syntax *syntax = file_syntax(file, dialect);
    Analysis *analysis = analysis_new(file->path, syntax, ++project->serial);
    analysis->is_library = file_reading(file, dialect)->users.count > 0;
    Diagnostics *all = &analysis->diagnostics;
    if (file->config_problem) diag_add(all, DIAG_BAD_CONFIG, (Span){0, 0}, "%s", file->config_problem);
    if (file->format.encoding == ENCODING_WINDOWS_1252) {
        uint32_t start = file->format.first_guessed, end = start + 1;
        while (end < syntax->text.length && (syntax->text.data[end] & 0xC0) == 0x80) end++;
        Diagnostic *warning = diag_add(all, DIAG_ENCODING, (Span){start, end},
                                       "this file is not UTF-8, and was read as Windows-1252");
        diag_help(all, warning, "save it as UTF-8");
    }
    return analysis;
}

// A broken lux.json may have cost a file its dialect or its modules, so any other problem may be a false one.
static void keep_only_config_problems(const Batch *batch) {
    VEC_EACH (analysis, batch) {
        Diagnostics *all = &(*analysis)->diagnostics;
        for (uint32_t i = 0; i < all->list.count; i++) {
            if (all->list.items[i].code != DIAG_BAD_CONFIG) continue;
            all->list.items[0] = all->list.items[i];
            memset(all->counts, 0, sizeof all->counts);
            all->list.count = all->counts[SEVERITY_ERROR] = 1;
        }
    }
}

// ---- 300K

// Why `target` cannot serve as the module, or NULL if it can.
static const char *import_problem(Arena *arena, File *target, Text module) {
    const char *name = path_name(target->path);
    if (!file_is_readable(target))
        return arena_printf(arena, "cannot read %s: %s", name, target->result.reason);
    if (target->dialect != DIALECT_300K) return arena_printf(arena, "%s is in the current dialect", name);
    if (syntax_find_module(file_syntax(target, DIALECT_300K), module)) return NULL;
    return arena_printf(arena, "%s has no `MODULE %.*s`", name, TEXT_ARG(module));
}

static Analysis *module_of(Project *project, File *file, FileList *fresh) {
    if (!file->in_300k.analyses.count) {
        vec_push(&file->in_300k.analyses, start_analysis(project, file, DIALECT_300K));
        vec_push(fresh, file);
    }
    return file->in_300k.analyses.items[0];
}

static const Analysis *analyse_with_imports(Project *project, File *root) {
    FileList fresh = {0};
    Batch batch = {0};
    const Analysis *wanted = module_of(project, root, &fresh);
    for (uint32_t at = 0; at < fresh.count; at++) {
        File *file = fresh.items[at];
        Analysis *analysis = file->in_300k.analyses.items[0];
        vec_push(&batch, analysis);
        for (uint32_t i = 0; i < file->in_300k.targets.count; i++) {
            if (!file->in_300k.targets.items[i]) continue;
            File *target = file->in_300k.targets.items[i]->file;
            add_dependent(target, file);
            Link *link = &analysis->links[i];
            link->problem =
                import_problem(&analysis->arena, target, analysis->syntax->directives.items[i].operand);
            if (!link->problem) link->file = module_of(project, target, &fresh);
        }
    }
    if (batch.count) analyse_modules(&batch);
    keep_only_config_problems(&batch);
    vec_free(&batch);
    vec_free(&fresh);
    return wanted;
}

bool analyses_revise(Project *project, File *file, Text text) {
    // In a cycle of imports this drops the file's own analysis too.
    while (file->dependents.count) analyses_drop(project, vec_pop(&file->dependents));
    Reading *reading = &file->in_300k;
    if (!reading->analyses.count || file->in_current.syntax || file->config_problem) return false;
    uint32_t definition = syntax_revise(reading->syntax, text);
    if (definition != NO_INDEX) analyse_revision(reading->analyses.items[0], definition, ++project->serial);
    return definition != NO_INDEX;
}

// ---- The current dialect

static Analysis *add_member(Project *project, File *root, File *file, uint32_t depth) {
    Analysis *analysis = file->member = start_analysis(project, file, DIALECT_CURRENT);
    file->mark = project->marks;
    vec_push(&root->in_current.analyses, analysis);
    for (uint32_t i = 0; i < file->in_current.targets.count; i++) {
        if (!file->in_current.targets.items[i]) continue;
        File *target = file->in_current.targets.items[i]->file;
        add_dependent(target, root);
        Link *link = &analysis->links[i];
        if (!file_is_readable(target))
            link->problem = arena_string(&analysis->arena, text_of(target->result.reason));
        else if (target->mark == project->marks)
            link->file = target->member;
        else if (depth == MAX_INCLUDE_DEPTH)
            link->problem =
                arena_printf(&analysis->arena, "includes are nested more than %d deep", MAX_INCLUDE_DEPTH);
        else
            link->file = add_member(project, root, target, depth + 1);
    }
    return analysis;
}

// NULL if the program does not get as far as the file.
static const Analysis *analyse_within(Project *project, File *root, const File *file) {
    Batch *program = &root->in_current.analyses;
    if (!program->count) {
        project->marks++;
        add_member(project, root, root, 0);
        analyse_program(program);
        keep_only_config_problems(program);
    }
    VEC_EACH (member, program) {
        if ((*member)->path == file->path) return *member;
    }
    return NULL;
}

static int compare_hosts(const void *a, const void *b) {
    const Syntax *left = (*(File *const *)a)->in_current.syntax,
                 *right = (*(File *const *)b)->in_current.syntax;
    int order = right->has_top_level_code - left->has_top_level_code;
    return order ? order : compare_paths(a, b);
}

// The files that include this one, directly or not, and that nothing includes; programs before libraries.
// The file itself if there are none.
static FileList find_hosts(Project *project, File *file) {
    FileList reached = {0}, hosts = {0};
    file->mark = ++project->marks;
    vec_push(&reached, file);
    while (reached.count) {
        File *next = vec_pop(&reached);
        if (!next->in_current.users.count) vec_push(&hosts, next);
        VEC_EACH (user, &next->in_current.users) {
            if ((*user)->mark != project->marks) vec_push(&reached, *user);
            (*user)->mark = project->marks;
        }
    }
    vec_free(&reached);
    if (!hosts.count) vec_push(&hosts, file);
    vec_sort(&hosts, compare_hosts);
    return hosts;
}

// A program that lacks a file reports no unknown name at all, and so would hide a misspelling.
static uint32_t misfit(const Analysis *analysis) {
    uint32_t unknown = analysis_lacks_a_file(analysis) ? MAX_ERRORS + 1 : 0;
    VEC_EACH (diagnostic, &analysis->diagnostics.list)
        unknown += diagnostic->code == DIAG_UNKNOWN_WORD || diagnostic->code == DIAG_UNKNOWN_MODULE;
    return unknown;
}

static const Analysis *analyse_in_best_host(Project *project, File *file) {
    FileList hosts = find_hosts(project, file);
    const Analysis *best = NULL;
    for (uint32_t i = 0; i < hosts.count && i < MAX_HOSTS_TRIED && (!best || misfit(best)); i++) {
        const Analysis *analysis = analyse_within(project, hosts.items[i], file);
        if (analysis && (!best || misfit(analysis) < misfit(best))) best = analysis;
    }
    vec_free(&hosts);
    return best ? best : analyse_within(project, file, file);
}

static const Analysis *analyse_current(Project *project, File *file) {
    for (;;) {
        const Analysis *best = analyse_in_best_host(project, file);
        // What a library lacks may come from a program that is not known yet.
        if (!misfit(best) || best->root->syntax->has_top_level_code ||
            !search_includers(project, files_find(project, best->root->path)))
            return best;
        graph_settle(project);
    }
}

const Analysis *project_analyse(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    if (!file) return NULL;
    return file->dialect == DIALECT_CURRENT ? analyse_current(project, file)
                                            : analyse_with_imports(project, file);
}

const Analysis *project_analyse_as_program(Project *project, const char *path, FileResult *failure) {
    File *file = graph_file(project, path, failure);
    if (!file) return NULL;
    return file->dialect == DIALECT_CURRENT ? analyse_within(project, file, file)
                                            : analyse_with_imports(project, file);
}

// An application has a VERSION. A file without any sign of its dialect is 300K, unless it has nothing to run.
static bool may_be_library(File *file) {
    const Syntax *syntax = file_syntax(file, file->dialect);
    VEC_EACH (directive, &syntax->directives) {
        if (directive->kind == DIRECTIVE_VERSION) return false;
    }
    return file->dialect == DIALECT_CURRENT || !syntax->has_top_level_code;
}

// Each round makes known the files that include those which nothing was known to include.
static void seek_programs(Project *project, File *library) {
    for (bool found = true; found;) {
        FileList hosts = find_hosts(project, library);
        found = false;
        VEC_EACH (host, &hosts) found |= may_be_library(*host) && search_includers(project, *host);
        vec_free(&hosts);
        graph_settle(project);
    }
}

void project_seek_includers(Project *project, const char *path) {
    File *file = graph_file(project, path, NULL);
    if (!file || file->dialect != DIALECT_300K || file->configured || project->dialect) return;
    if (file_syntax(file, DIALECT_300K)->has_top_level_code &&
        !analysis_has_errors(analyse_with_imports(project, file)))
        return;
    search_includers(project, file);
    graph_settle(project);
}

// The first by path of those that have no errors, else the first. NULL if there is none.
static const Analysis *analyse_importer(Project *project, File *module, const char *path) {
    search_importers(project, module);
    PathList programs = {0};
    project_programs_loading(project, path, &programs);
    const Analysis *best = NULL;
    for (uint32_t i = 0; i < programs.count && i < MAX_HOSTS_TRIED && (!best || analysis_has_errors(best));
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
    const Analysis *importer = file->dialect == DIALECT_300K ? analyse_importer(project, file, path) : NULL;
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
    FileList hosts = find_hosts(project, file);
    VEC_EACH (host, &hosts) {
        const Analysis *analysis = analyse_within(project, *host, file);
        if (analysis && analysis != chosen) vec_push(analyses, analysis);
    }
    vec_free(&hosts);
}
