#include "tests/slips/slips.h"

static bool is_builtin(const Analysis *file, uint32_t token, BuiltinOp op) {
    const Builtin *builtin = analysis_builtin_at(file, token);
    return builtin && builtin->op == op;
}

// How many values the token takes and leaves. False if that is not known, or depends on a quotation.
static bool find_effect(const Analysis *file, uint32_t token, Effect *effect) {
    TokenRole role = syntax_token(file->syntax, token).role;
    const Builtin *builtin = analysis_builtin_at(file, token);
    const Word *word = role == ROLE_CALL ? analysis_word_at(file, token) : NULL;
    if (word)
        *effect = word->effect;
    else if (builtin && builtin->group != GROUP_COMBINATOR)
        *effect = (Effect){.takes = builtin->takes, .leaves = builtin->leaves};
    else if (role == ROLE_NUMBER || role == ROLE_LOCAL_READ)
        *effect = (Effect){.leaves = 1};
    else
        return false;
    return effect->kind == EFFECT_KNOWN;
}

static bool only_pushes_one(const Analysis *file, uint32_t token) {
    Effect effect;
    return find_effect(file, token, &effect) && effect.takes == 0 && effect.leaves == 1;
}

static void find_slips_at(const Analysis *file, uint32_t token, SlipList *slips) {
    const Syntax *syntax = file->syntax;
    Span span = syntax_token_span(syntax, token);
    Effect effect;
    if (syntax_token(syntax, token).role == ROLE_NUMBER)
        vec_push(slips, (Slip){.kind = SLIP_LOST_NUMBER, .span = span});
    else if (find_effect(file, token, &effect) && effect.takes != effect.leaves)
        vec_push(slips, (Slip){.kind = SLIP_LOST_WORD, .span = span});
    if (is_builtin(file, token, BUILTIN_IF_ELSE))
        vec_push(slips, (Slip){.kind = SLIP_IF_FOR_IF_ELSE, .span = span});
    if (is_builtin(file, token, BUILTIN_LOAD_CELL))
        vec_push(slips, (Slip){.kind = SLIP_LOST_LOAD, .span = span});
    if (is_builtin(file, token, BUILTIN_STORE_CELL) && token >= 2 && only_pushes_one(file, token - 2) &&
        only_pushes_one(file, token - 1))
        vec_push(slips, (Slip){.kind = SLIP_SWAPPED_STORE,
                               .span = {syntax_token(syntax, token - 2).start,
                                        syntax_token(syntax, token - 1).end}});
}

// As long as what it replaces, so that no diagnostic moves.
static void write_slip(SlipKind kind, Text right, Buffer *wrong) {
    if (kind == SLIP_IF_FOR_IF_ELSE) buffer_add_char(wrong, '?');
    if (kind == SLIP_SWAPPED_STORE) {
        size_t first_length = 0;
        while (first_length < right.length && !ascii_is_space(right.data[first_length])) first_length++;
        Text second = text_trim((Text){right.data + first_length, right.length - first_length});
        buffer_add_text(wrong, second);
        buffer_add_repeated(wrong, ' ', right.length - second.length - first_length);
        buffer_append(wrong, right.data, first_length);
    }
    buffer_add_repeated(wrong, ' ', right.length - wrong->length);
}

// Adds the program's errors and warnings to `known`, and tells of those that it lacked.
static SlipOutcome find_new_reports(const Analysis *file, uint32_t offset, NameTable *known, Arena *arena) {
    const Syntax *syntax = file->syntax;
    // A token has gone, so the one before it tells where it stood.
    uint32_t changed = syntax_definition_at(syntax, syntax_token_from(syntax, offset) - 1);
    if (changed != NO_INDEX &&
        syntax_definition_span(syntax, &syntax->definitions.items[changed]).end <= offset &&
        syntax->definitions.items[changed].closed)
        changed = NO_INDEX;
    SlipOutcome outcome = SLIP_MISSED;
    AnalysisList files = {0};
    analysis_loaded_files(file->root ? file->root : file, &files);
    VEC_EACH (each, &files) {
        VEC_EACH (report, &(*each)->diagnostics.list) {
            if (report->severity == SEVERITY_HINT) continue;
            Text key =
                text_of(arena_printf(arena, "%s:%u %s", (*each)->path, report->span.start, report->message));
            uint32_t count = known->entries.count;
            if (name_table_add(known, key) < count) continue;
            bool is_in_place =
                *each == file &&
                syntax_definition_at(syntax, syntax_token_from(syntax, report->span.start)) == changed;
            if (outcome != SLIP_NOTICED_IN_PLACE)
                outcome = is_in_place ? SLIP_NOTICED_IN_PLACE : SLIP_NOTICED_ELSEWHERE;
        }
    }
    vec_free(&files);
    return outcome;
}

static SlipOutcome try_slip(Project *project, const char *path, Text text, Slip slip) {
    Arena arena = {0};
    NameTable known = {.exact_case = true};
    find_new_reports(project_analyse(project, path, NULL), 0, &known, &arena);
    Buffer wrong = {0};
    write_slip(slip.kind, text_slice(text, slip.span), &wrong);
    project_edit(project, path, slip.span, buffer_text(&wrong));
    SlipOutcome outcome =
        find_new_reports(project_analyse(project, path, NULL), slip.span.start, &known, &arena);
    project_edit(project, path, slip.span, text_slice(text, slip.span));
    buffer_free(&wrong);
    name_table_free(&known);
    arena_free(&arena);
    return outcome;
}

bool slips_plant(Project *project, const char *path, SlipList *slips) {
    const Analysis *file = project_analyse(project, path, NULL);
    if (!file) return false;
    uint32_t first = slips->count;
    for (uint32_t token = 0; token < file->syntax->tokens.count; token++) find_slips_at(file, token, slips);
    Buffer text = {0};
    buffer_add_text(&text, file->syntax->text);
    project_open(project, path, buffer_text(&text), NULL);
    for (uint32_t i = first; i < slips->count; i++)
        slips->items[i].outcome = try_slip(project, path, buffer_text(&text), slips->items[i]);
    buffer_free(&text);
    return true;
}
