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
            if (analysis_holds_too_much_garbage(*member)) return false;
        }
    }
    return true;
}

// An importer that is marked already has had its own importers marked, so most keys stop at the first level.
static void mark_importers(Project *project, const File *module, Dialect dialect) {
    FileList reached = {0}, to_remake = {0};
    VEC_EACH (importer, &module->dependents) vec_push(&reached, *importer);
    while (reached.count) {
        File *file = vec_pop(&reached);
        VEC_EACH (analysis, &file->readings[dialect].analyses) {
            if ((*analysis)->imports_have_changed) continue;
            (*analysis)->is_outdated = (*analysis)->imports_have_changed = true;
            if (analysis_holds_too_much_garbage(*analysis)) vec_push(&to_remake, file);
            VEC_EACH (importer, &file->dependents) vec_push(&reached, *importer);
        }
    }
    VEC_EACH (file, &to_remake) analyses_drop(project, *file);
    vec_free(&reached);
    vec_free(&to_remake);
}

void analyses_take_change(Project *project, File *file, const Syntax *syntax, const SyntaxChange *change) {
    // A library has an analysis in each program that includes it, and the roots of those are its dependents.
    bool is_taken = !change->affects_everything && change_analyses_of(file, syntax, change);
    file->last_walk = ++project->walks;
    for (uint32_t i = 0; is_taken && syntax->rules->joins_by_include && i < file->dependents.count; i++) {
        File *root = file->dependents.items[i];
        if (root->last_walk != project->walks) is_taken = change_analyses_of(root, syntax, change);
        root->last_walk = project->walks;
    }
    if (!is_taken)
        analyses_drop(project, file);
    else if (!syntax->rules->joins_by_include)
        mark_importers(project, file, syntax->dialect);
}
