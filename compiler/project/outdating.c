// What becomes of analyses when something that they rest on changes.
#include "compiler/project/state.h"

void analyses_drop(Project *project, File *file) {
    FileList stale = {0};
    for (;; file = vec_pop(&stale)) {
        for (Reading *reading = file->readings; reading < file->readings + DIALECT_COUNT; reading++)
            while (reading->analyses.count) vec_push(&project->retired_analyses, vec_pop(&reading->analyses));
        while (file->dependents.count) vec_push(&stale, vec_pop(&file->dependents));
        if (!stale.count) break;
    }
    vec_free(&stale);
}

// Returns false if the holder's analyses have to be made afresh.
static bool change_analyses_of(File *holder, const Syntax *syntax, const SyntaxChange *change) {
    AnalysisBatch *analyses = &holder->readings[syntax->dialect].analyses;
    VEC_EACH (analysis, analyses) {
        if ((*analysis)->syntax != syntax) continue;
        if (!analysis_take_change(*analysis, change)) return false;
        // A program is updated as a whole.
        VEC_EACH (member, analyses) {
            (*member)->is_outdated = true;
            if (analysis_is_worn(*member)) return false;
        }
    }
    return true;
}

// An importer that is marked already has had its own importers marked, so most keys stop at the first level.
static void mark_importers(Project *project, const File *module, Dialect dialect) {
    FileList reached = {0}, worn = {0};
    VEC_EACH (importer, &module->dependents) vec_push(&reached, *importer);
    while (reached.count) {
        File *file = vec_pop(&reached);
        VEC_EACH (analysis, &file->readings[dialect].analyses) {
            if ((*analysis)->imports_have_changed) continue;
            (*analysis)->is_outdated = (*analysis)->imports_have_changed = true;
            if (analysis_is_worn(*analysis)) vec_push(&worn, file);
            VEC_EACH (importer, &file->dependents) vec_push(&reached, *importer);
        }
    }
    VEC_EACH (file, &worn) analyses_drop(project, *file);
    vec_free(&reached);
    vec_free(&worn);
}

void analyses_take_change(Project *project, File *file, const Syntax *syntax, const SyntaxChange *change) {
    // A library has an analysis in each program that includes it, and the roots of those are its dependents.
    bool is_taken = !change->is_total && change_analyses_of(file, syntax, change);
    file->mark = ++project->marks;
    for (uint32_t i = 0; is_taken && syntax->rules->joins_by_include && i < file->dependents.count; i++) {
        File *root = file->dependents.items[i];
        if (root->mark != project->marks) is_taken = change_analyses_of(root, syntax, change);
        root->mark = project->marks;
    }
    if (!is_taken)
        analyses_drop(project, file);
    else if (!syntax->rules->joins_by_include)
        mark_importers(project, file, syntax->dialect);
}
