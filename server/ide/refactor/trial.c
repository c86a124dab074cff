// A trial makes the change in a copy of the project, and then compares each program before and after: its
// files, their dialects, links, effects and diagnostics. meanings.c compares the tokens.
#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/trial_state.h"
#include "server/ide/references.h"

// ---- Making the copy

static void open_file(Trial *trial, const Analysis *file) {
    if (name_table_add(&trial->opened, text_of(file->path)) < trial->paths_after.count) return;
    vec_push(&trial->paths_after, change_moved_path(trial->arena, trial->change, file->path));
    Buffer text = {0};
    change_apply(trial->change, file, &text);
    if (file->path[0] == '/')
        project_open(trial->copy, vec_last(&trial->paths_after), buffer_text(&text), NULL);
    else
        project_open_nameless(trial->copy, file->path, buffer_text(&text), NULL);
    buffer_free(&text);
}

// Every file is opened, edited or not, because the editor may hold text that the disk does not.
static void open_program(Trial *trial, const Analysis *program) {
    if (!program || name_table_find(&trial->opened, text_of(program->path)) != NAME_ABSENT) return;
    AnalysisList loaded = {0};
    analysis_loaded_files(program, &loaded);
    VEC_EACH (part, &loaded) open_file(trial, *part);
    vec_free(&loaded);
}

// ---- Comparing a file

static const char *check_dialect(const Trial *trial, const Analysis *before, const Analysis *after) {
    // Closing a string or comment may bring a sign of the dialect to light.
    if (before->syntax->dialect == after->syntax->dialect ||
        (trial->change->aim == AIM_FIX_SYNTAX && after->syntax->sign))
        return NULL;
    const char *name = path_name(before->path);
    if (before->syntax->sign && !after->syntax->sign)
        return arena_printf(trial->arena,
                            "%s would be read as 300K, since %s is its only sign of the current dialect. Add "
                            "`VERSION %d` first.",
                            name, before->syntax->sign, LEAST_VERSION);
    return arena_printf(trial->arena, "%s would be read in the other dialect.", name);
}

// The index that the token would have, if the change leaves it in the file. Else NO_INDEX.
static uint32_t token_after(const Trial *trial, const Analysis *before, const Analysis *after,
                            uint32_t token) {
    uint32_t start = syntax_token(before->syntax, token).start;
    if (change_removes_token(trial->change, before->path, start)) return NO_INDEX;
    uint32_t index =
        syntax_token_from(after->syntax, change_moved_offset(trial->change, before->path, start));
    return index < after->syntax->tokens.count ? index : NO_INDEX;
}

static const char *check_links(const Trial *trial, const Analysis *before, const Analysis *after) {
    const Syntax *syntax = after->syntax;
    uint32_t now = 0, count = syntax->directives.count;
    for (uint32_t i = 0; i < before->syntax->directives.count; i++) {
        const Directive *old = &before->syntax->directives.items[i];
        uint32_t keyword = token_after(trial, before, after, old->first);
        if (keyword == NO_INDEX || !before->links[i].file) continue;
        while (now < count && syntax->directives.items[now].first < keyword) now++;
        const Analysis *found = now < count ? after->links[now].file : NULL;
        const char *path = before->links[i].file->path;
        if (!found || strcmp(found->path, trial_path_after(trial, path)) != 0)
            return arena_printf(trial->arena, "The %s on %s would no longer find %s.",
                                old->kind == DIRECTIVE_IMPORT ? "IMPORT" : "INCLUDE",
                                code_place(trial->arena, before, old->first), path_name(path));
    }
    return NULL;
}

static int64_t net_change(const Effect *effect) {
    return (int64_t)effect->leaves - effect->takes;
}

// Moving code may change how much the checker can follow, so only two known effects can disagree.
static const char *check_effects(const Trial *trial, const Analysis *before, const Analysis *after) {
    VEC_EACH (old, &before->words) {
        uint32_t index = token_after(trial, before, after, old->definition->first);
        if (index == NO_INDEX || old->effect.suppresses_warnings) continue;
        Token first = syntax_token(after->syntax, index);
        if (first.role != ROLE_DEFINITION) continue;
        const Effect *now = &after->words.items[first.value].effect;
        if (old->effect.kind == EFFECT_KNOWN && now->kind == EFFECT_KNOWN &&
            net_change(&old->effect) != net_change(now))
            return arena_printf(trial->arena, "The effect of `%.*s` (%s) would change in the program %s.",
                                TEXT_ARG(old->name), code_place(trial->arena, before, old->definition->first),
                                path_name(trial->files.items[0]->path));
    }
    return NULL;
}

// A fix may uncover other errors, but must never cost a program one of its definitions.
static bool counts_against_change(const Diagnostic *diagnostic, bool is_fixed) {
    if (diagnostic->code == DIAG_REDEFINED) return true;
    return !is_fixed && (diagnostic->severity == SEVERITY_ERROR || diagnostic->code == DIAG_SHADOWS_BUILTIN ||
                         diagnostic->code == DIAG_UNKNOWN_MODULE);
}

static const char *check_diagnostics(const Trial *trial, const Analysis *before, const Analysis *after,
                                     bool is_fixed) {
    uint32_t allowed[DIAG_CODE_COUNT] = {0};
    VEC_EACH (diagnostic, &before->diagnostics.list)
        allowed[diagnostic->code] += counts_against_change(diagnostic, is_fixed);
    VEC_EACH (diagnostic, &after->diagnostics.list) {
        if (counts_against_change(diagnostic, is_fixed) && allowed[diagnostic->code]-- == 0)
            return arena_printf(trial->arena, "%s would get a new %s: %s.", path_name(before->path),
                                severity_name(diagnostic->severity), diagnostic->message);
    }
    return NULL;
}

static const char *check_file(Trial *trial, const Analysis *before, const Analysis *after, bool is_fixed) {
    const char *refusal = check_dialect(trial, before, after);
    if (!refusal) refusal = meanings_check_replaced(trial, before);
    if (refusal || trial->change->aim == AIM_FIX_SYNTAX) return refusal;
    refusal = check_links(trial, before, after);
    if (!refusal) refusal = meanings_check_copies(trial, before, after);
    if (!refusal) refusal = meanings_check_kept(trial, before, after);
    if (!refusal && !is_fixed) refusal = check_effects(trial, before, after);
    return refusal ? refusal : check_diagnostics(trial, before, after, is_fixed);
}

// ---- Comparing a program

// Whether the change is a fix, and the program being compared has the problem that it is for.
static bool is_being_fixed(const Trial *trial) {
    const Change *change = trial->change;
    if (change->aim == AIM_REFACTOR) return false;
    const Analysis *file = change->fixes ? trial_version(trial, change->edits.items[0].file) : NULL;
    if (!file) return true;
    VEC_EACH (diagnostic, &file->diagnostics.list) {
        if (diagnostic->code == change->fixes->code && diagnostic->span.start == change->fixes->span.start)
            return true;
    }
    return false;
}

// Adds the files in the order in which their top-level code runs, once for each stretch of it.
static void add_running_order(const Analysis *file, NameTable *seen, PathList *order) {
    if (name_table_find(seen, text_of(file->path)) != NAME_ABSENT) return;
    name_table_add(seen, text_of(file->path));
    const Syntax *syntax = file->syntax;
    Body stretch = {0, 0};
    for (uint32_t i = 0; i <= syntax->directives.count; i++, stretch.start = stretch.end) {
        bool is_last = i == syntax->directives.count;
        stretch.end = is_last ? syntax->tokens.count : syntax->directives.items[i].first;
        bool runs = syntax->has_top_level_code && syntax_first_code(syntax, stretch) < stretch.end;
        if (runs && (!order->count || vec_last(order) != file->path)) vec_push(order, file->path);
        if (!is_last && file->links[i].file) add_running_order(file->links[i].file, seen, order);
    }
}

static PathList running_order(const Analysis *program) {
    NameTable seen = {.exact_case = true};
    PathList order = {0};
    add_running_order(program, &seen, &order);
    name_table_free(&seen);
    return order;
}

static const char *check_running_order(const Trial *trial, const Analysis *after) {
    PathList old = running_order(trial->files.items[0]), now = running_order(after);
    const char *refusal = NULL;
    for (uint32_t i = 0; i < now.count && !refusal; i++) {
        if (i >= old.count || strcmp(old.items[i], now.items[i]) != 0)
            refusal = arena_printf(trial->arena, "The top-level code of %s would run where it does not now.",
                                   path_name(now.items[i]));
    }
    vec_free(&old);
    vec_free(&now);
    return refusal;
}

// The files that a new INCLUDE brings must mean in the program what they mean by themselves.
static const char *check_newly_included(Trial *trial, const char *library, const AnalysisList *files_after) {
    const Analysis *alone = project_analyse_as_program(trial->original, library, NULL);
    if (!alone || !alone->root) return NULL;
    AnalysisList included = {0};
    analysis_loaded_files(alone, &included);
    const char *refusal = check_running_order(trial, files_after->items[0]);
    VEC_EACH (file, &included) {
        const Analysis *after = analysis_list_find(files_after, (*file)->path);
        if (refusal || !after || trial_version(trial, *file)) continue;
        refusal = check_diagnostics(trial, *file, after, true);
        if (!refusal) refusal = meanings_check_kept(trial, *file, after);
    }
    vec_free(&included);
    return refusal;
}

static const char *check_program(Trial *trial, const Analysis *before) {
    const Analysis *after =
        project_analyse_as_program(trial->copy, trial_path_after(trial, before->path), NULL);
    if (!after) return arena_printf(trial->arena, "%s would be too large to read.", path_name(before->path));
    AnalysisList files_after = {0};
    trial->files.count = 0;
    files_of_program(before, &trial->files);
    files_of_program(after, &files_after);
    bool is_fixed = is_being_fixed(trial);
    const char *refusal = NULL;
    VEC_EACH (file, &trial->files) {
        // If it has dropped out of the program, check_links says so of its includer.
        const Analysis *now = analysis_list_find(&files_after, trial_path_after(trial, (*file)->path));
        if (now && !refusal) refusal = check_file(trial, *file, now, is_fixed);
    }
    VEC_EACH (edit, &trial->change->edits) {
        if (!refusal && before->root && edit->kind == EDIT_LOAD)
            refusal = check_newly_included(trial, edit->loads, &files_after);
    }
    vec_free(&files_after);
    return refusal;
}

const char *trial_refusal(Arena *arena, Project *project, const Change *change,
                          const AnalysisList *programs) {
    Trial trial = {arena, change, project, project_new_like(project), .opened.exact_case = true};
    VEC_EACH (move, &change->moves) project_pretend_moved(trial.copy, move->from, move->to);
    VEC_EACH (program, programs) open_program(&trial, *program);
    VEC_EACH (edit, &change->edits) {
        if (edit->kind == EDIT_LOAD)
            open_program(&trial, project_analyse_as_program(project, edit->loads, NULL));
    }
    const char *refusal = NULL;
    for (uint32_t i = 0; i < programs->count && !refusal; i++)
        refusal = check_program(&trial, programs->items[i]);
    vec_free(&trial.unless_tables);
    vec_free(&trial.files);
    vec_free(&trial.paths_after);
    name_table_free(&trial.opened);
    project_free(trial.copy);
    return refusal;
}
