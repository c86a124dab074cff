// meanings.c: the part of a trial that compares a file token by token, as it is and as it would be.
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/trial_state.h"

typedef struct {
    const Analysis *file;
    uint32_t token;
} Spot;

static Token token_at(Spot place) {
    return syntax_token(place.file->syntax, place.token);
}

static bool is_local(Token token) {
    return token.role == ROLE_LOCAL_READ || token.role == ROLE_LOCAL_WRITE;
}

static bool is_same_place(Trial *trial, Spot before, Spot after) {
    return strcmp(trial_path_after(trial, before.file->path), after.file->path) == 0 &&
           change_moved_offset(trial->change, before.file->path, token_at(before).start) ==
               token_at(after).start;
}

static bool is_same_word(Trial *trial, const Word *before, const Word *after) {
    const Definition *old = before->definition, *now = after->definition;
    return old->kind == now->kind && old->number == now->number &&
           is_same_place(trial, (Spot){before->file, old->first}, (Spot){after->file, now->first});
}

// Whether a name calls the same word or built-in. One that was unknown may come to mean anything.
static bool calls_the_same(Trial *trial, Spot before, Spot after) {
    const Word *old = analysis_word_at(before.file, before.token),
               *now = analysis_word_at(after.file, after.token);
    if (old) return now && is_same_word(trial, old, now);
    const Builtin *builtin = analysis_builtin_at(before.file, before.token);
    return !builtin || builtin == analysis_builtin_at(after.file, after.token);
}

static const char *meaning_of(Arena *arena, Spot place) {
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

static const char *changed_meaning(Trial *trial, Spot before, Spot after) {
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
    Token old = token_at(before), now = token_at(after);
    if (old.kind != now.kind || (old.role != now.role && !token_is_comment(old))) return false;
    // A remark that comes to stand right after a name would declare an effect.
    if (now.role == ROLE_STACK_COMMENT && old.role != ROLE_STACK_COMMENT) return false;
    if (token_is_comment(old))
        return text_equal(text_trim(syntax_token_text(before.file->syntax, before.token)),
                          text_trim(syntax_token_text(after.file->syntax, after.token)));
    if (old.role == ROLE_NUMBER) return old.number == now.number;
    return calls_the_same(trial, before, after) &&
           strands_quotation(trial, before) == strands_quotation(trial, after);
}

const char *meanings_check_kept(Trial *trial, const Analysis *before, const Analysis *after) {
    for (uint32_t i = 0; i < before->syntax->tokens.count; i++) {
        Token token = syntax_token(before->syntax, i);
        const Edit *edit = change_edit_from(trial->change, before->path, token.start);
        if (edit && edit->kind != EDIT_RESPELL && edit->span.start <= token.start) continue;

        uint32_t offset = change_moved_offset(trial->change, before->path, token.start);
        Spot old = {before, i}, now = {after, syntax_token_from(after->syntax, offset)};
        if (!reads_the_same(trial, old, now) || token_at(now).start != offset ||
            (is_local(token) &&
             !is_same_place(trial, (Spot){before, token.value}, (Spot){after, token_at(now).value})))
            return changed_meaning(trial, old, now);
    }
    return NULL;
}

static const char *check_copy(Trial *trial, const Edit *edit, const Analysis *source, const Analysis *after) {
    uint32_t start = edit->span.end + edit->growth - strlen(edit->text);
    Spot now = {after, syntax_token_from(after->syntax, start + edit->copy.offset)};
    for (Spot old = {source, edit->copy.tokens.start}; old.token < edit->copy.tokens.end; old.token++) {
        if (code_is_frame_note(token_at(old))) continue;
        if (!reads_the_same(trial, old, now)) return changed_meaning(trial, old, now);
        now.token++;
    }
    return NULL;
}

const char *meanings_check_copies(Trial *trial, const Analysis *before, const Analysis *after) {
    const char *objection = NULL;
    VEC_EACH (edit, &trial->change->edits) {
        if (objection || !edit->copy.file || strcmp(edit->file->path, before->path) != 0) continue;
        // A program without the copied code had an unknown word here.
        const Analysis *source = trial_version(trial, edit->copy.file);
        if (source) objection = check_copy(trial, edit, source, after);
    }
    return objection;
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
        Copy copy = edit->copy;
        if (copy.file && copy.file->syntax == file->syntax && copy.tokens.start <= token &&
            token < copy.tokens.end)
            return true;
    }
    return false;
}

// The edit was worked out from what the name means in one program.
static const char *check_replaced_name(Trial *trial, const Edit *edit, Spot here) {
    const Word *word = analysis_word_at(here.file, here.token);
    if (!word || word_is_same(word, analysis_word_at(edit->file, here.token)) ||
        is_in_removed_word(edit, here.token) || is_copied(trial->change, here.file, here.token))
        return NULL;
    const char *usual = meaning_of(trial->arena, (Spot){edit->file, here.token});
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
    const char *objection = NULL;
    VEC_EACH (edit, &trial->change->edits) {
        if (edit->kind == EDIT_RESPELL || edit->file->syntax != before->syntax) continue;
        Body tokens = code_tokens_in(before->syntax, edit->span);
        for (uint32_t i = tokens.start; i < tokens.end && !objection; i++)
            objection = token_is_comment(syntax_token(before->syntax, i))
                            ? check_replaced_comment(trial, edit, i)
                            : check_replaced_name(trial, edit, (Spot){before, i});
    }
    return objection;
}
