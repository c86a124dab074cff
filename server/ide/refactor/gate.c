#include "server/ide/refactor/gate.h"

#include <assert.h>

#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/hidden_uses.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/refactor/quick_check.h"
#include "server/ide/refactor/respacing.h"
#include "server/ide/refactor/trial.h"
#include "server/ide/references.h"

typedef struct {
    AnalysisList list; // as trial_refusal takes them
    NameTable paths;
} TrialPrograms;

static bool origin_is_in_workspace(const Gate *gate) {
    return gate->origin && workspace_contains(gate->workspace, gate->origin->path);
}

void gate_find_users(const Gate *gate, const Analysis *file) {
    Project *project = gate->workspace->project;
    if (file->path[0] != '/' || origin_is_in_workspace(gate) ||
        workspace_contains(gate->workspace, file->path))
        return;
    if (!file->root && !syntax_find_module(file->syntax, imports_file_stem(file->path))) return;
    project_analyse_includer(project, file->path, NULL);
    if (file->root) return;
    PathList paths = {0};
    project_importable_files(project, file->path, &paths);
    char *folder = path_folder(file->path);
    VEC_EACH (path, &paths) {
        if (path_below(folder, *path)) project_syntax(project, *path, NULL);
    }
    free(folder);
    vec_free(&paths);
}

// A library outside the workspace may be shared with other projects, and we cannot check those.
static const char *check_stays_inside(const Gate *gate, const Change *change) {
    VEC_EACH (edit, &change->edits) {
        const Analysis *file = edit->file;
        if (change_starts_file(change, edit) && file->is_library &&
            !workspace_contains(gate->workspace, file->path) && origin_is_in_workspace(gate))
            return arena_printf(gate->arena,
                                "%s is outside the workspace, so not all that use it can be found. Add its "
                                "folder to the workspace first.",
                                file->path);
    }
    return NULL;
}

static void add_programs_of(Project *project, const char *path, bool with_importers,
                            TrialPrograms *programs) {
    AnalysisList files = {0};
    project_analyse_everywhere(project, path, &files);
    if (with_importers && files.count && !files.items[0]->root)
        files_that_see(project, files.items[0], &files);
    VEC_EACH (file, &files) {
        const Analysis *program = (*file)->root ? (*file)->root : *file;
        if (name_table_add(&programs->paths, text_of(program->path)) == programs->list.count)
            vec_push(&programs->list, program);
    }
    vec_free(&files);
}

// A 300K importer sees only a file's modules, and the names and effects of its words. The trial of the file
// itself covers the effects, so its importers need none unless a name goes.
static bool concerns_importers(const Edit *edit) {
    const Syntax *syntax = edit->file->syntax;
    Body tokens = code_tokens_in(syntax, edit->span);
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        TokenRole role = syntax_token(syntax, i).role;
        if (role == ROLE_DEFINITION_NAME || role == ROLE_MODULE_NAME) return true;
    }
    return false;
}

static void add_edited_files(const Gate *gate, const Change *change, TrialPrograms *programs) {
    bool with_importers = false;
    VEC_EACH (edit, &change->edits) {
        with_importers = with_importers || concerns_importers(edit);
        if (edit != &vec_last(&change->edits) && !change_starts_file(change, edit + 1)) continue;
        if (with_importers || edit->file->root) gate_find_users(gate, edit->file);
        add_programs_of(gate->workspace->project, edit->file->path, with_importers, programs);
        with_importers = false;
    }
}

// Whether a directive that finds another file today could find this one at its new path.
static bool may_load(const Syntax *syntax, const char *path) {
    VEC_EACH (directive, &syntax->directives) {
        if (directive->kind == DIRECTIVE_INCLUDE && text_ends_with(directive->operand, path_name(path)))
            return true;
    }
    return imports_names_module(syntax, imports_file_stem(path));
}

static void add_moved_files(const Gate *gate, const Change *change, TrialPrograms *programs) {
    Project *project = gate->workspace->project;
    PathList paths = {0}, new_paths = {0};
    if (change->moves.count) project_files(project, &paths);
    VEC_EACH (path, &paths) {
        const char *moved = change_moved_path(gate->arena, change, *path);
        if (moved == *path) continue;
        add_programs_of(project, *path, true, programs);
        vec_push(&new_paths, moved);
    }
    VEC_EACH (path, &paths) {
        const Syntax *syntax = project_syntax(project, *path, NULL);
        uint32_t i = 0;
        while (i < new_paths.count && !may_load(syntax, new_paths.items[i])) i++;
        if (i < new_paths.count) add_programs_of(project, *path, false, programs);
    }
    vec_free(&new_paths);
    vec_free(&paths);
}

// An included file that has top-level code may also be run by itself. It must then show its own dialect,
// since it has no includer to take that from.
static const char *try_as_its_own_program(const Gate *gate, const Change *change, const Analysis *file) {
    Project *project = gate->workspace->project;
    if (!file->root || !file->is_library || !file->syntax->has_top_level_code || !file->syntax->sign)
        return NULL;
    const Analysis *alone = project_analyse_as_program(project, file->path, NULL);
    if (!alone || analysis_has_errors(alone)) return NULL;
    return trial_refusal(gate->arena, project, change, &(AnalysisList){&alone, 1, 1});
}

static const char *run_trials(const Gate *gate, const Change *change) {
    Project *project = gate->workspace->project;
    TrialPrograms programs = {.paths.exact_case = true};
    add_edited_files(gate, change, &programs);
    add_moved_files(gate, change, &programs);
    const char *refusal = hidden_uses_refusal(gate->arena, project, change, &programs.list);
    if (!refusal) refusal = trial_refusal(gate->arena, project, change, &programs.list);
    VEC_EACH (edit, &change->edits) {
        if (!refusal && change_starts_file(change, edit))
            refusal = try_as_its_own_program(gate, change, edit->file);
    }
    vec_free(&programs.list);
    name_table_free(&programs.paths);
    return refusal;
}

static bool passes_quick_check(const Gate *gate, const Change *change) {
    if (change->moves.count) return false;
    const Analysis *file = change->edits.items[0].file;
    if (vec_last(&change->edits).file != file) return false;
    AnalysisList versions = {0};
    if (!file->root || !file->is_library)
        vec_push(&versions, file);
    else if (gate->effort != GATE_QUICK_CHECK_OF_ORIGIN)
        project_analyse_everywhere(gate->workspace->project, file->path, &versions);
    bool passes = versions.count > 0;
    VEC_EACH (version, &versions)
        passes = passes && quick_check_passes(gate->workspace->project, change, *version);
    vec_free(&versions);
    return passes;
}

GateVerdict gate_check(const Gate *gate, const Change *change) {
    assert(change_is_finished(change));
    if (!change->edits.count && !change->moves.count) return (GateVerdict){0};
    if (change->aim == AIM_LAYOUT) return (GateVerdict){.refusal = respacing_refusal(gate->arena, change)};
    if (passes_quick_check(gate, change)) return (GateVerdict){0};
    if (gate->effort != GATE_WITH_TRIAL) return (GateVerdict){.is_undecided = true};
    const char *refusal = check_stays_inside(gate, change);
    return (GateVerdict){.refusal = refusal ? refusal : run_trials(gate, change), .took_trial = true};
}
