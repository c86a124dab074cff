// meanings.c: the part of a trial that compares a file token by token, as it is and as it would be.
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/trial_state.h"

typedef struct {
    const Analysis *file;
    uint32_t token;
} FileToken;

static Token token_at(FileToken place) {
    return syntax_token(place.file->syntax, place.token);
}

static bool is_local(Token token) {
    return token.role == ROLE_LOCAL_READ || token.role == ROLE_LOCAL_WRITE;
}

static bool is_same_place(Trial *trial, FileToken before, FileToken after) {
    return strcmp(trial_path_after(trial, before.file->path), after.file->path) == 0 &&
           change_moved_offset(trial->change, before.file->path, token_at(before).start) ==
               token_at(after).start;
}

static bool is_same_word(Trial *trial, const Word *before, const Word *after) {
    const Definition *old = before->definition, *now = after->definition;
    return old->kind == now->kind && old->number == now->number &&
           is_same_place(trial, (FileToken){before->file, old->first}, (FileToken){after->file, now->first});
}

// Whether a name calls the same word or built-in. One that was unknown may come to mean anything.
static bool calls_the_same(Trial *trial, FileToken before, FileToken after) {
    const Word *old = analysis_word_at(before.file, before.token),
               *now = analysis_word_at(after.file, after.token);
    if (old) return now && is_same_word(trial, old, now);
    const Builtin *builtin = analysis_builtin_at(before.file, before.token);
    return !builtin || builtin == analysis_builtin_at(after.file, after.token);
}

static const char *meaning_of(Arena *arena, FileToken place) {
    Token token = token_at(place);
    if (is_local(token))
        return arena_printf(arena, "the local of %s", code_place(arena, place.file, token.value));
    const Builtin *builtin = analysis_builtin_at(place.file, place.token);
    if (builtin) return arena_printf(arena, "the built-in `%s`", builtin->name);
    const Word *word = analysis_word_at(place.file, place.token);
    if (!word) return NULL;
    return arena_printf(arena, "the word `%.*s` (%s)", TEXT_ARG(word->name),
                        code_place(arena, word->file, word->definition->first));
}

static const char *changed_meaning(Trial *trial, FileToken before, FileToken after) {
    Arena *arena = trial->arena;
    const char *subject =
        arena_printf(arena, "`%.*s` on %s", TEXT_ARG(syntax_token_text(before.file->syntax, before.token)),
                     code_place(arena, before.file, before.token));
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

static bool unless_keeps_quotation(Trial *trial, FileToken place) {
    if (!place.file->root || !code_calls(place.file, place.token, BUILTIN_UNLESS)) return false;
    VEC_EACH (known, &trial->unless_tables) {
        if (known->file == place.file) return known->tokens[place.token];
    }
    vec_push(&trial->unless_tables,
             (UnlessTable){place.file, code_unless_keeps_quotation(trial->arena, place.file)});
    return vec_last(&trial->unless_tables).tokens[place.token];
}

static bool reads_the_same(Trial *trial, FileToken before, FileToken after) {
    if (after.token >= after.file->syntax->tokens.count) return false;
    Token old = token_at(before), now = token_at(after);
    if (old.kind != now.kind || (old.role != now.role && !token_is_comment(old))) return false;
    // A remark that comes to stand right after a name would declare an effect.
    if (now.role == ROLE_STACK_COMMENT && old.role != ROLE_STACK_COMMENT) return false;
    if (token_is_comment(old))
        return text_equal(text_trim(syntax_token_text(before.file->syntax, before.token)),
                          text_trim(syntax_token_text(after.file->syntax, after.token)));
    if (old.role == ROLE_NUMBER) return old.number == now.number;
    return calls_the_same(trial, before, after) &&
           unless_keeps_quotation(trial, before) == unless_keeps_quotation(trial, after);
}

const char *meanings_check_kept(Trial *trial, const Analysis *before, const Analysis *after) {
    for (uint32_t i = 0; i < before->syntax->tokens.count; i++) {
        Token token = syntax_token(before->syntax, i);
        if (change_removes_token(trial->change, before->path, token.start)) continue;

        uint32_t offset = change_moved_offset(trial->change, before->path, token.start);
        FileToken old = {before, i}, now = {after, syntax_token_from(after->syntax, offset)};
        if (!reads_the_same(trial, old, now) || token_at(now).start != offset ||
            (is_local(token) && !is_same_place(trial, (FileToken){before, token.value},
                                               (FileToken){after, token_at(now).value})))
            return changed_meaning(trial, old, now);
    }
    return NULL;
}

static const char *check_copy(Trial *trial, const Edit *edit, const Analysis *source, const Analysis *after) {
    uint32_t start = edit->span.end + edit->growth - strlen(edit->text);
    FileToken now = {after, syntax_token_from(after->syntax, start + edit->copy.offset)};
    for (FileToken old = {source, edit->copy.tokens.start}; old.token < edit->copy.tokens.end; old.token++) {
        if (code_is_frame_output(token_at(old))) continue;
        if (!reads_the_same(trial, old, now)) return changed_meaning(trial, old, now);
        now.token++;
    }
    return NULL;
}

const char *meanings_check_copies(Trial *trial, const Analysis *before, const Analysis *after) {
    const char *refusal = NULL;
    VEC_EACH (edit, &trial->change->edits) {
        if (refusal || !edit->copy.file || strcmp(edit->file->path, before->path) != 0) continue;
        // A program without the copied code had an unknown word here.
        const Analysis *source = trial_version(trial, edit->copy.file);
        if (source) refusal = check_copy(trial, edit, source, after);
    }
    return refusal;
}

// Whether the token goes because all of its word does.
static bool is_in_removed_word(const Edit *edit, uint32_t token) {
    const Syntax *syntax = edit->file->syntax;
    uint32_t index = syntax_definition_at(syntax, token);
    return index != NO_INDEX &&
           syntax_token(syntax, syntax->definitions.items[index].first).start >= edit->span.start;
}

static bool is_copied(const Change *change, const Analysis *file, uint32_t token) {
    VEC_EACH (edit, &change->edits) {
        CopiedCode copy = edit->copy;
        if (copy.file && copy.file->syntax == file->syntax && copy.tokens.start <= token &&
            token < copy.tokens.end)
            return true;
    }
    return false;
}

// The edit was worked out from what the name means in one program.
static const char *check_replaced_name(Trial *trial, const Edit *edit, FileToken here) {
    const Word *word = analysis_word_at(here.file, here.token);
    if (!word || word_is_same(word, analysis_word_at(edit->file, here.token)) ||
        is_in_removed_word(edit, here.token) || is_copied(trial->change, here.file, here.token))
        return NULL;
    const char *usual = meaning_of(trial->arena, (FileToken){edit->file, here.token});
    return arena_printf(trial->arena, "`%.*s` on %s means %s in one program, and %s in another.",
                        TEXT_ARG(syntax_token_text(here.file->syntax, here.token)),
                        code_place(trial->arena, here.file, here.token), meaning_of(trial->arena, here),
                        usual ? usual : "nothing");
}

static const char *check_replaced_comment(Trial *trial, const Edit *edit, uint32_t token) {
    const Syntax *syntax = edit->file->syntax;
    uint32_t index = syntax_definition_at(syntax, token);
    bool describes = index == NO_INDEX || token < syntax->definitions.items[index].body.start ||
                     syntax_token(syntax, token).role == ROLE_STACK_COMMENT;
    if (edit->kind == EDIT_DROP_COMMENTS || (edit->kind == EDIT_DROP_DESCRIPTION && describes) ||
        is_copied(trial->change, edit->file, token))
        return NULL;
    return arena_printf(trial->arena, "The comment on %s would be lost.",
                        code_place(trial->arena, edit->file, token));
}

const char *meanings_check_replaced(Trial *trial, const Analysis *before) {
    const char *refusal = NULL;
    VEC_EACH (edit, &trial->change->edits) {
        if (edit->kind == EDIT_RESPELL || edit->file->syntax != before->syntax) continue;
        Body tokens = code_tokens_in(before->syntax, edit->span);
        for (uint32_t i = tokens.start; i < tokens.end && !refusal; i++)
            refusal = token_is_comment(syntax_token(before->syntax, i))
                          ? check_replaced_comment(trial, edit, i)
                          : check_replaced_name(trial, edit, (FileToken){before, i});
    }
    return refusal;
}
