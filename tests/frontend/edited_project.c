#include "tests/frontend/edited_project.h"

#include "compiler/checker/state.h"
#include "compiler/names/dictionary.h"
#include "compiler/names/splicing.h"
#include "compiler/pictures/trace.h"

const char *const EDITED_PATHS[EDITED_FILES] = {"/lib.lux", "/m.lux", "/user.lux"};

static Project *open_all(const EditedProject *edited) {
    Project *project = project_new(&LOADER_NONE, &(ProjectSettings){.dialect = edited->dialect});
    for (size_t i = 0; i < EDITED_FILES; i++)
        project_open(project, EDITED_PATHS[i], buffer_text(&edited->texts[i]), NULL);
    return project;
}

EditedProject edited_project_new(const char *lib, const char *m, const char *user) {
    EditedProject edited = {0};
    const char *texts[] = {lib, m, user};
    for (size_t i = 0; i < EDITED_FILES; i++) buffer_add_string(&edited.texts[i], texts[i]);
    edited.project = open_all(&edited);
    return edited;
}

void edited_project_set_dialect(EditedProject *edited, Dialect dialect) {
    edited->dialect = dialect;
    project_configure(edited->project, &(ProjectSettings){.dialect = dialect});
}

void edited_project_edit(EditedProject *edited, size_t file, Span span, Text text) {
    buffer_replace(&edited->texts[file], span.start, span.end, text);
    project_edit(edited->project, EDITED_PATHS[file], span, text);
}

void edited_project_open(EditedProject *edited, size_t file, const char *text) {
    buffer_replace(&edited->texts[file], 0, edited->texts[file].length, text_of(text));
    project_open(edited->project, EDITED_PATHS[file], text_of(text), NULL);
}

static void describe_word_briefly(const Word *word, Buffer *out) {
    buffer_printf(out, " %s#%td", word->file->path, word - word->file->words.items);
}

static void describe_tokens(const Analysis *file, Buffer *out) {
    const Syntax *syntax = file->syntax;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        // The numbers of names depend on the order in which they were typed.
        bool is_numbered_name =
            token.kind == TOKEN_NAME &&
            (token.role <= ROLE_ADDRESS || token.role == ROLE_UNGIRD || token.role == ROLE_ERROR ||
             token.role == ROLE_NONE || token.role == ROLE_STACK_COMMENT || token.role == ROLE_KEYWORD);
        Position place = line_index_position(&syntax->lines, token.start, COLUMN_UTF16);
        NameCount count = syntax_name_count(syntax, syntax_token_text(syntax, i));
        buffer_printf(out, "token %u: %u-%u %u:%u %d %d %u %u/%u", i, token.start, token.end, place.line,
                      place.column, token.kind, token.role, is_numbered_name ? 0 : token.value,
                      count.in_definitions, count.anywhere);
        if (analysis_word_at(file, i)) describe_word_briefly(analysis_word_at(file, i), out);
        buffer_printf(out, " %s\n", analysis_builtin_at(file, i) ? analysis_builtin_at(file, i)->name : "");
    }
}

static void describe_tables(const Syntax *syntax, Buffer *out) {
    buffer_printf(out, "%s, %s at %u, %u lines\n", dialect_name(syntax->dialect),
                  syntax->sign ? syntax->sign : "no sign", syntax->sign_span.start,
                  syntax->lines.starts.count);
    VEC_EACH (each, &syntax->quotations)
        buffer_printf(out, "quotation %u %u %u %u %d\n", each->body.start, each->body.end, each->parent,
                      each->definition, each->closed);
    VEC_EACH (each, &syntax->directives)
        buffer_printf(out, "directive %u %u %u %u %.*s %.*s\n", each->first, each->last, each->operand_token,
                      each->alias_token, TEXT_ARG(each->operand), TEXT_ARG(each->alias));
    Body top = syntax_top_level(syntax);
    buffer_printf(out, "top level %d:", syntax->has_top_level_code);
    for (uint32_t i = syntax_first_code(syntax, top); i < top.end; i = syntax_next_code(syntax, top, i))
        buffer_printf(out, " %u", i);
}

// This follows each pointer to a word or quotation, so that one which an edit has left behind shows.
static void describe_values(const Value *values, uint32_t count, Buffer *out) {
    for (const Value *value = values; count > 0; value++, count--) {
        buffer_printf(out, " <%d %d %u kind %d %d %d %d", value->form, value->has_unseen_uses, value->index,
                      value->kind.tag, value->kind.source, value->kind.has_offset, value->kind.offset);
        if (value->form == VALUE_QUOTATION) buffer_add_string(out, ((const Analysis *)value->owner)->path);
        if (value->form == VALUE_ADDRESS) describe_word_briefly(value->owner, out);
        if (value->form == VALUE_CHOICE) describe_values(value->owner, value->index, out);
        buffer_add_char(out, '>');
    }
}

static void describe_effect(const Effect *effect, Buffer *out) {
    buffer_printf(out, " (%d %d %u %u %u", effect->kind, effect->suppresses_warnings, effect->takes,
                  effect->always_takes, effect->leaves);
    describe_values(effect->values, effect->value_count, out);
    buffer_add_char(out, ')');
}

static void describe_words(const Analysis *file, Buffer *out) {
    Arena arena = {0};
    VEC_EACH (word, &file->words) {
        const Definition *at = word->definition;
        Span comment = syntax_effect_span(file->syntax, at);
        buffer_printf(out, "\nword %.*s %u %u %u %u %u %u %d: %d %d %d %s", TEXT_ARG(word->name), at->first,
                      at->name_token, at->body.start, at->body.end, comment.start, comment.end,
                      at->has_errors, word_is_used(word), word->cycle != 0, word->moves_frames,
                      effect_of_body(&arena, word).text);
        buffer_printf(out, " kind %d, number %d, closed %d, uses %u %u", at->kind, at->number, at->closed,
                      word->uses, word->own_uses);
        buffer_printf(out, ", after %u bytes",
                      (unsigned)reserved_bytes_before(file, (uint32_t)(word - file->words.items)));
        describe_effect(&word->effect, out);
        describe_effect(&word->inferred, out);
    }
    arena_free(&arena);
    WordList visible = {0};
    analysis_visible_words(file, &visible);
    buffer_add_string(out, "\nvisible");
    VEC_EACH (word, &visible) describe_word_briefly(*word, out);
    vec_free(&visible);
}

static void describe_diagnostics(const Analysis *file, Buffer *out) {
    VEC_EACH (each, &file->diagnostics.list) {
        buffer_printf(out, "\n%u-%u %d %s; %s; %u %s", each->span.start, each->span.end, each->severity,
                      each->message, each->help ? each->help : "", each->related.span.start,
                      each->related.message ? each->related.message : "");
        for (const Fix *fix = each->fixes; fix && fix < each->fixes + each->fix_count; fix++)
            buffer_printf(out, "; %u-%u %s: %s", fix->span.start, fix->span.end, fix->title, fix->text);
    }
}

static char *describe(Project *project) {
    Buffer out = {0};
    for (size_t i = 0; i < EDITED_FILES; i++) {
        AnalysisList analyses = {0};
        project_analyse_everywhere(project, EDITED_PATHS[i], &analyses);
        VEC_EACH (file, &analyses) {
            buffer_printf(&out, "\n%s in %s\n", (*file)->path,
                          (*file)->root ? (*file)->root->path : "itself");
            describe_tokens(*file, &out);
            describe_tables((*file)->syntax, &out);
            describe_words(*file, &out);
            describe_diagnostics(*file, &out);
        }
        vec_free(&analyses);
    }
    return buffer_take(&out);
}

static Text line_around(const char *text, size_t at) {
    while (at > 0 && text[at - 1] != '\n') at--;
    return (Text){text + at, strcspn(text + at, "\n")};
}

char *edited_project_difference(EditedProject *edited) {
    Project *fresh = open_all(edited);
    char *found = describe(edited->project), *wanted = describe(fresh), *difference = NULL;
    bool has_taken_edits = false;
    for (size_t i = 0; i < EDITED_FILES; i++)
        has_taken_edits |=
            project_analyse(edited->project, EDITED_PATHS[i], NULL)->dictionary->mentions.buckets != NULL;
    edited->comparisons++;
    edited->comparisons_after_edits += has_taken_edits;
    size_t at = 0;
    while (found[at] && found[at] == wanted[at]) at++;
    if (found[at] != wanted[at])
        difference =
            mem_printf("found:  %.*s\nwanted: %.*s\n--- lib\n%.2000s\n--- m\n%.2000s\n--- user\n%.2000s",
                       TEXT_ARG(line_around(found, at)), TEXT_ARG(line_around(wanted, at)),
                       edited->texts[0].data, edited->texts[1].data, edited->texts[2].data);
    free(found);
    free(wanted);
    project_free(fresh);
    return difference;
}

void edited_project_free(EditedProject *edited) {
    project_free(edited->project);
    for (size_t i = 0; i < EDITED_FILES; i++) buffer_free(&edited->texts[i]);
}

// ---- Scripts

// More would make a fuzzer slow, and find no more.
enum { MAX_CHOICES_IN_SCRIPT = 8 };

// A place in a file that has one of two texts.
typedef struct {
    size_t file;
    uint32_t start;
    Text texts[2];
    bool has_second;
} ScriptChoice;

typedef VEC(ScriptChoice) ScriptChoices;

// Takes the text up to the first of the characters off `*script`. Returns that character, or 0 at the end.
static char take_until(const char **script, const char *characters, Text *taken) {
    *taken = (Text){*script, strcspn(*script, characters)};
    *script += taken->length;
    return **script ? *(*script)++ : 0;
}

static EditedProject read_script(const char *script, ScriptChoices *choices) {
    EditedProject edited = {0};
    for (size_t file = 0; file < EDITED_FILES; file++) {
        for (Text plain;;) {
            char mark = take_until(&script, "`~", &plain);
            buffer_add_text(&edited.texts[file], plain);
            if (mark != '`') break;
            ScriptChoice choice = {.file = file, .start = (uint32_t)edited.texts[file].length};
            take_until(&script, "~", &choice.texts[0]);
            take_until(&script, "`", &choice.texts[1]);
            buffer_add_text(&edited.texts[file], choice.texts[0]);
            if (choices->count < MAX_CHOICES_IN_SCRIPT) vec_push(choices, choice);
        }
    }
    edited.project = open_all(&edited);
    return edited;
}

static void switch_choice(EditedProject *edited, ScriptChoices *choices, ScriptChoice *choice) {
    Text old = choice->texts[choice->has_second], text = choice->texts[!choice->has_second];
    choice->has_second = !choice->has_second;
    edited_project_edit(edited, choice->file, (Span){choice->start, choice->start + (uint32_t)old.length},
                        text);
    for (ScriptChoice *later = choice + 1; later < choices->items + choices->count; later++)
        if (later->file == choice->file) later->start += (uint32_t)(text.length - old.length);
}

char *edited_project_run_script(const char *script) {
    enum { COMPARE_AFTER_EACH, ANALYSE_EDITED_FILE, ASK_NOTHING, ROUNDS };
    ScriptChoices choices = {0};
    EditedProject edited = read_script(script, &choices);
    free(describe(edited.project));
    char *difference = NULL;
    for (int round = 0; round < ROUNDS && choices.count && !difference; round++) {
        for (uint32_t i = 0; i < choices.count && !difference; i++) {
            switch_choice(&edited, &choices, &choices.items[i]);
            if (round == COMPARE_AFTER_EACH || i + 1 == choices.count)
                difference = edited_project_difference(&edited);
            else if (round == ANALYSE_EDITED_FILE)
                project_analyse(edited.project, EDITED_PATHS[choices.items[i].file], NULL);
        }
    }
    edited_project_free(&edited);
    vec_free(&choices);
    return difference;
}
