#include "server/ide/refactor/trial.h"

#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/references.h"

typedef struct {
    const Analysis *file;
    const bool *tokens;
} Stranding;

typedef struct {
    Arena *arena;
    const Change *change;
    Project *project;
    NameTable opened;          // paths
    VEC(Stranding) strandings; // worked out once a file
} Trial;

typedef struct {
    const Analysis *file;
    uint32_t token;
} Spot;

const char *trial_place(Arena *arena, const Analysis *file, uint32_t token) {
    uint32_t line = line_index_line(&file->syntax->lines, syntax_token(file->syntax, token)->start);
    return arena_printf(arena, "line %u of %s", line + 1, path_name(file->path));
}

static const char *path_after(const Trial *trial, const char *path) {
    const Change *change = trial->change;
    return change->old_path && strcmp(path, change->old_path) == 0 ? change->new_path : path;
}

static void open_file(Trial *trial, const Analysis *file) {
    if (name_table_find(&trial->opened, text_of(file->path)) != NAME_ABSENT) return;
    name_table_add(&trial->opened, text_of(file->path));
    Buffer text = {0};
    change_apply(trial->change, file, &text);
    if (file->path[0] == '/')
        project_open(trial->project, path_after(trial, file->path), buffer_text(&text), NULL);
    else
        project_open_nameless(trial->project, file->path, buffer_text(&text), NULL);
    buffer_free(&text);
}

// Every file is opened, edited or not, because the editor may hold text that the disk does not.
static void open_files(Trial *trial, const AnalysisList *files) {
    const Analysis *last_program = NULL;
    VEC_EACH (file, files) {
        const Analysis *program = (*file)->root ? (*file)->root : *file;
        if (program == last_program) continue;
        last_program = program;
        AnalysisList loaded = {0};
        analysis_loaded_files(program, &loaded);
        VEC_EACH (part, &loaded) open_file(trial, *part);
        vec_free(&loaded);
    }
}

static const Analysis *analysis_after(Trial *trial, const Analysis *before) {
    const char *path = path_after(trial, before->path);
    const Analysis *after = NULL;
    if (before->root) {
        AnalysisList all = {0};
        project_analyse_everywhere(trial->project, path, &all);
        VEC_EACH (one, &all) {
            if ((*one)->root && strcmp((*one)->root->path, before->root->path) == 0) after = *one;
        }
        vec_free(&all);
    }
    return after ? after : project_analyse(trial->project, path, NULL);
}

static const Token *token_at(Spot place) {
    return syntax_token(place.file->syntax, place.token);
}

static bool is_local(const Token *token) {
    return token->role == ROLE_LOCAL_READ || token->role == ROLE_LOCAL_WRITE;
}

static bool is_same_place(const Trial *trial, Spot before, Spot after) {
    return strcmp(path_after(trial, before.file->path), after.file->path) == 0 &&
           change_moved_offset(trial->change, before.file->path, token_at(before)->start) ==
               token_at(after)->start;
}

static bool is_same_word(const Trial *trial, const Word *before, const Word *after) {
    const Definition *old = before->definition, *now = after->definition;
    return old->kind == now->kind && old->number == now->number &&
           is_same_place(trial, (Spot){before->file, old->first}, (Spot){after->file, now->first});
}

// Whether a name calls the same word or built-in. One that was unknown may come to mean anything.
static bool calls_the_same(const Trial *trial, Spot before, Spot after) {
    const Word *old = analysis_word_at(before.file, before.token),
               *now = analysis_word_at(after.file, after.token);
    if (old) return now && is_same_word(trial, old, now);
    const Builtin *builtin = analysis_builtin_at(before.file, before.token);
    return !builtin || builtin == analysis_builtin_at(after.file, after.token);
}

static const char *meaning_of(Arena *arena, Spot place) {
    const Token *token = token_at(place);
    if (is_local(token))
        return arena_printf(arena, "the local of %s", trial_place(arena, place.file, token->value));
    const Builtin *builtin = analysis_builtin_at(place.file, place.token);
    if (builtin) return arena_printf(arena, "the built-in `%s`", builtin->name);
    const Word *word = analysis_word_at(place.file, place.token);
    if (!word) return NULL;
    return arena_printf(arena, "the word `%.*s` (%s)", TEXT_ARG(word->name),
                        trial_place(arena, word->file, word->definition->first));
}

static const char *changed_meaning(const Trial *trial, Spot before, Spot after) {
    Arena *arena = trial->arena;
    const char *subject =
        arena_printf(arena, "`%.*s` on %s", TEXT_ARG(syntax_token_text(before.file->syntax, before.token)),
                     trial_place(arena, before.file, before.token));
    if (code_calls(before.file, before.token, BUILTIN_UNLESS) &&
        code_calls(after.file, after.token, BUILTIN_UNLESS))
        return arena_printf(
            arena,
            "%s would behave differently: just before a `;` or `]`, it can leave its quotation on the stack.",
            subject);
    const char *old = meaning_of(arena, before);
    const char *now = after.token < after.file->syntax->tokens.count ? meaning_of(arena, after) : NULL;
    if (!old) return arena_printf(arena, "%s would be read differently.", subject);
    if (!now) return arena_printf(arena, "%s would no longer mean %s.", subject, old);
    return arena_printf(arena, "%s would mean %s instead of %s.", subject, now, old);
}

static bool strands_quotation(Trial *trial, Spot spot) {
    if (!spot.file->root || !code_calls(spot.file, spot.token, BUILTIN_UNLESS)) return false;
    VEC_EACH (known, &trial->strandings) {
        if (known->file == spot.file) return known->tokens[spot.token];
    }
    vec_push(&trial->strandings, (Stranding){spot.file, code_stranding_tokens(trial->arena, spot.file)});
    return vec_last(&trial->strandings).tokens[spot.token];
}

static bool reads_the_same(Trial *trial, Spot before, Spot after) {
    if (after.token >= after.file->syntax->tokens.count) return false;
    const Token *old = token_at(before), *now = token_at(after);
    if (old->kind != now->kind || (old->role != now->role && !token_is_comment(old))) return false;
    // A remark that comes to stand right after a name would declare an effect.
    if (now->role == ROLE_STACK_COMMENT && old->role != ROLE_STACK_COMMENT) return false;
    if (old->role == ROLE_NUMBER) return old->number == now->number;
    return calls_the_same(trial, before, after) &&
           strands_quotation(trial, before) == strands_quotation(trial, after);
}

static const char *check_kept_tokens(Trial *trial, const Analysis *before, const Analysis *after) {
    for (uint32_t i = 0; i < before->syntax->tokens.count; i++) {
        const Token *token = syntax_token(before->syntax, i);
        const Edit *edit = change_edit_from(trial->change, before->path, token->start);
        if (edit && !edit->respells && edit->span.start <= token->start) continue;

        uint32_t offset = change_moved_offset(trial->change, before->path, token->start);
        Spot old = {before, i}, now = {after, syntax_token_from(after->syntax, offset)};
        if (!reads_the_same(trial, old, now) || token_at(now)->start != offset ||
            (is_local(token) &&
             !is_same_place(trial, (Spot){before, token->value}, (Spot){after, token_at(now)->value})))
            return changed_meaning(trial, old, now);
    }
    return NULL;
}

static const char *check_copies(Trial *trial, const Analysis *before, const Analysis *after) {
    VEC_EACH (edit, &trial->change->edits) {
        if (!edit->copy.file || edit->file != before) continue;
        uint32_t start = edit->span.end + edit->growth - strlen(edit->text);
        Spot now = {after, syntax_token_from(after->syntax, start + edit->copy.offset)};
        for (Spot old = {edit->copy.file, edit->copy.tokens.start}; old.token < edit->copy.tokens.end;
             old.token++) {
            if (code_is_frame_note(token_at(old))) continue;
            if (!reads_the_same(trial, old, now)) return changed_meaning(trial, old, now);
            now.token++;
        }
    }
    return NULL;
}

static bool is_harm(const Diagnostic *diagnostic) {
    return diagnostic->severity == SEVERITY_ERROR || diagnostic->code == DIAG_REDEFINED ||
           diagnostic->code == DIAG_SHADOWS_BUILTIN || diagnostic->code == DIAG_UNKNOWN_MODULE;
}

static const char *check_diagnostics(const Trial *trial, const Analysis *before, const Analysis *after) {
    uint32_t allowed[DIAG_CODE_COUNT] = {0};
    VEC_EACH (diagnostic, &before->diagnostics.list) allowed[diagnostic->code] += is_harm(diagnostic);
    VEC_EACH (diagnostic, &after->diagnostics.list) {
        if (is_harm(diagnostic) && allowed[diagnostic->code]-- == 0)
            return arena_printf(trial->arena, "%s would get a new %s: %s.", path_name(before->path),
                                severity_name(diagnostic->severity), diagnostic->message);
    }
    return NULL;
}

static const char *check_file(Trial *trial, const Analysis *before) {
    const Analysis *after = analysis_after(trial, before);
    if (!after) return arena_printf(trial->arena, "%s would be too large to read.", path_name(before->path));
    const char *objection = check_copies(trial, before, after);
    if (!objection) objection = check_kept_tokens(trial, before, after);
    return objection ? objection : check_diagnostics(trial, before, after);
}

const char *trial_objection(Arena *arena, const Project *project, const Change *change,
                            const AnalysisList *files) {
    Trial trial = {
        .arena = arena, .change = change, .project = project_new_like(project), .opened.exact_case = true};
    open_files(&trial, files);
    const char *objection = NULL;
    for (uint32_t i = 0; i < files->count && !objection; i++) objection = check_file(&trial, files->items[i]);
    vec_free(&trial.strandings);
    name_table_free(&trial.opened);
    project_free(trial.project);
    return objection;
}

const char *trial_objection_in(Arena *arena, Project *project, const Change *change, const Analysis *file) {
    AnalysisList files = {0};
    if (file->root)
        files_that_see(project, file, &files);
    else
        vec_push(&files, file);
    const char *objection = trial_objection(arena, project, change, &files);
    vec_free(&files);
    return objection;
}
