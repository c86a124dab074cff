// Runs the passes that bring analyses up to date, whether they are new or have taken edits.
#include "base/utf8.h"
#include "compiler/checker/infer.h"
#include "compiler/checker/lints.h"
#include "compiler/checker/silence.h"
#include "compiler/names/program_limits.h"
#include "compiler/names/queue.h"
#include "compiler/names/resolve.h"
#include "compiler/pictures/trace.h"
#include "compiler/project/state.h"

static const char *write_effect_of_word(Arena *arena, const Word *word) {
    return effect_of_word(arena, word).text;
}

static const char *write_effect_of_body(Arena *arena, const Word *word) {
    return effect_of_body(arena, word).text;
}

static void start_diagnostics(Analysis *analysis) {
    const File *file = analysis->owner;
    Diagnostics *all = &analysis->diagnostics;
    diagnostics_free(all);
    diagnostics_borrow(all, &analysis->syntax->diagnostics);
    if (file->format.encoding != ENCODING_WINDOWS_1252) return;
    Span guessed = {file->format.first_guessed, file->format.first_guessed + 1};
    while (utf8_is_continuation(analysis->syntax->text.data[guessed.end])) guessed.end++;
    Diagnostic *warning =
        diag_add(all, DIAG_ENCODING, guessed, "this file is not UTF-8, and was read as Windows-1252");
    diag_help(all, warning, "save it as UTF-8");
}

static void finish_diagnostics(Analysis *analysis) {
    const File *file = analysis->owner;
    // A broken lux.json may have cost a file its dialect or its modules, so any other problem may be a false
    // one.
    if (file->config_problem) {
        diagnostics_free(&analysis->diagnostics);
        diag_add(&analysis->diagnostics, DIAG_BAD_CONFIG, (Span){0, 0}, "%s", file->config_problem);
    }
    silence_allowed_warnings(analysis);
    diagnostics_finish(&analysis->diagnostics);
}

// Which warnings are kept, and which effects are given up on, then depends on the order of the work.
static bool has_met_a_limit(const Analysis *analysis) {
    return analysis->spare_work_ran_low || !diag_has_room(&analysis->diagnostics, SEVERITY_WARNING) ||
           !diag_has_room(&analysis->diagnostics, SEVERITY_HINT);
}

// Returns false if the passes met a limit while they took only some words, and so have to be run again.
static bool run_passes(Project *project, const AnalysisBatch *batch) {
    static const EffectWriter WRITER = {write_effect_of_word, write_effect_of_body};
    VEC_EACH (analysis, batch) {
        start_diagnostics(*analysis);
        if ((*analysis)->needs_all_words) queue_all_words(*analysis);
    }
    queue_for_update(batch);
    if (batch->items[0]->root) check_program_limits(batch);
    VEC_EACH (analysis, batch) resolve_names(*analysis);
    queue_callers(batch);
    infer_effects(batch, &WRITER, &project->updates);

    // This comes before the lints, which go in source order anyway. Else a file with more unused words than
    // can be shown would be checked whole on every key.
    bool took_all_words = true, met_a_limit = false;
    VEC_EACH (analysis, batch) {
        took_all_words &= (*analysis)->needs_all_words;
        met_a_limit |= has_met_a_limit(*analysis);
    }
    VEC_EACH (analysis, batch) {
        (*analysis)->needs_all_words = met_a_limit;
        lint(*analysis, project->is_for_snippets);
        queue_clear(*analysis);
    }
    return took_all_words || !met_a_limit;
}

void update_analyses(Project *project, const AnalysisBatch *batch) {
    VEC_EACH (analysis, batch) {
        (*analysis)->serial = ++project->serial;
        if (!(*analysis)->dictionary) dictionary_build(*analysis);
    }
    while (!run_passes(project, batch)) continue;
    VEC_EACH (analysis, batch) {
        finish_diagnostics(*analysis);
        (*analysis)->is_outdated = false;
    }
}
