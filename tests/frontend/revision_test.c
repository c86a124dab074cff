// A file that is edited in place must be, token for token and word for word, the file that a fresh project
// sees.
#include <criterion/criterion.h>

#include "compiler/pictures/trace.h"
#include "compiler/project/project.h"
#include "tests/support/random.h"

enum { WORDS = 9, MOST_PIECES = 5 };

static const char *const PIECES[] = {"dup",
                                     "drop",
                                     "swap",
                                     "roll",
                                     "+",
                                     "1",
                                     "0",
                                     "2dup",
                                     "/",
                                     "call",
                                     "exit",
                                     "nope",
                                     "( a -- b )",
                                     "( -- )",
                                     "( q -- )",
                                     "( note )",
                                     "// note\n",
                                     "\n",
                                     "\"é\"",
                                     "[ 1 ]",
                                     "[ drop ] ?",
                                     "[ ] call",
                                     "[ w1 ]",
                                     "[ w2 ] 3 #:",
                                     "[ w3 ] [ w0 ] ?:",
                                     "[ 0 > ] [ [ dec ] call ] |:",
                                     "0 [ exit 1 ] ?",
                                     "w0",
                                     "w0",
                                     "w1",
                                     "w1",
                                     "w2",
                                     "w3",
                                     "w4",
                                     "w5",
                                     "M::w6",
                                     "A::w7",
                                     "L::x",
                                     "LIB::apply",
                                     "LIB::back",
                                     "w8"};
// These take an edit off the quick path, in one way or another.
static const char *const UPSETS[] = {"[",  "]",     ";",          "@new 1 ;", "\"", "(",
                                     "//", "LOADI", "IMPORT LIB", "LOCAL",    "x"};

// For each word, the pieces of its body and of what follows it.
typedef const char *Program[WORDS][2][MOST_PIECES];

static void add_pieces(const char *const pieces[], Buffer *out) {
    for (size_t i = 0; i < MOST_PIECES; i++)
        if (pieces[i]) buffer_printf(out, " %s", pieces[i]);
}

static void render(Program program, Buffer *out) {
    buffer_truncate(out, 0);
    for (int word = 0; word < WORDS; word++) {
        buffer_printf(out, "%s@w%d", word == 6 ? "MODULE M IMPORT LIB AS L IMPORT M AS A\n" : "", word);
        add_pieces(program[word][0], out);
        buffer_add_string(out, " ;");
        add_pieces(program[word][1], out);
        buffer_add_string(out, word % 4 ? "\n" : word ? " " : "");
    }
}

static void describe_tree(const Analysis *file, Buffer *out) {
    const Syntax *syntax = file->syntax;
    buffer_printf(out, "%s\n%d %d %u\n", syntax->text.data, syntax->dialect, syntax->has_top_level_code,
                  syntax->lines.starts.count);
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        const Word *word = analysis_word_at(file, i);
        const Builtin *builtin = analysis_builtin_at(file, i);
        Text meaning = word ? word->name : text_of(builtin ? builtin->name : "");
        buffer_printf(out, "%u-%u %d %d %u %.*s; ", token.start, token.end, token.kind, token.role,
                      token.kind == TOKEN_NAME && token.role != ROLE_DEFINITION_NAME ? 0 : token.value,
                      TEXT_ARG(meaning));
    }
    VEC_EACH (each, &syntax->quotations)
        buffer_printf(out, "[%u %u %u %u]", each->body.start, each->body.end, each->parent, each->definition);
    VEC_EACH (each, &syntax->directives)
        buffer_printf(out, "<%u %u %u %u>", each->first, each->last, each->operand_token, each->alias_token);
}

static void describe(Project *project, const char *path, Buffer *out) {
    const Analysis *file = project_analyse(project, path, NULL);
    describe_tree(file, out);
    Arena arena = {0};
    for (const Word *word = file->words; word < file->words + file->syntax->definitions.count; word++) {
        const Definition *at = word->definition;
        const Effect *effect = &word->effect;
        buffer_printf(out, "\n%u %u %u %u %u %u: %d %d %u %u %u %d %d %s", at->first, at->name_token,
                      at->body.start, at->body.end, at->effect_span.start, at->effect_span.end, effect->kind,
                      effect->doubtful, effect->takes, effect->always_takes, effect->leaves, word->used,
                      word->cycle != 0, effect_of_body(&arena, word).text);
    }
    VEC_EACH (diagnostic, &file->diagnostics.list)
        diagnostic_render(diagnostic, path, &file->syntax->lines, false, out);
    arena_free(&arena);
}

static Project *project_with_neighbours(bool has_cycle) {
    Project *project = project_new(&LOADER_NONE, NULL);
    const char *library = has_cycle ? "MODULE LIB IMPORT M @x 1 ; @apply call ; @back M::w6 ;"
                                    : "MODULE LIB @x 1 ; @apply call ; @back [ + ] ;";
    project_open(project, "/lib.lux", text_of(library), NULL);
    project_open(project, "/user.lux", text_of("IMPORT M @f M::w7 ; M::w6"), NULL);
    return project;
}

// Returns whether the edit was made in place.
static bool open_and_compare(Project *project, bool has_cycle, Text text) {
    const Syntax *old = project_syntax(project, "/m.lux", NULL);
    uint32_t revisions = old ? old->revisions : 0;
    Project *both[] = {project, project_with_neighbours(has_cycle)};
    Buffer answers[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        project_open(both[i], "/m.lux", text, NULL);
        describe(both[i], "/m.lux", &answers[i]);
        describe(both[i], "/user.lux", &answers[i]);
    }
    if (strcmp(answers[0].data, answers[1].data) != 0)
        cr_assert_fail("%s\n\nnot\n\n%s", answers[0].data, answers[1].data);
    buffer_free(&answers[0]);
    buffer_free(&answers[1]);
    project_free(both[1]);
    return project_syntax(project, "/m.lux", NULL)->revisions > revisions;
}

Test(revision, reaches_callers_through_words_whose_effects_look_the_same) {
    static const char *const EDITS[][2] = {
        {"@run call ; @f [ 1 ] run ;", "@run call drop ; @f [ 1 ] run ;"},
        {"@g ; @run call g ; @f [ 1 ] run ;", "@g drop ; @run call g ; @f [ 1 ] run ;"},
        {"@op [ + ] ; @f op call ;", "@op [ dup ] ; @f op call ;"},
        {"@a ; @op [ + ] ; @f op call ;", "@a [ ] ; @op [ + ] ; @f op call ;"},
        {"@a 1 ; @b a ; @c b ;", "@a c ; @b a ; @c b ;"},
        {"@a dup [ b ] ? ; @b a ;", "@a dup [ ] ? ; @b a ;"},
        {"@a ( -- ) 1 ; @b ;", "@a ( -- ) 1 ; @b 2 ;"},
        {"@a 1 exit 2 ; @b ;", "@a 1 exit 2 ; @b 2 ;"},
    };
    for (size_t i = 0; i < COUNT_OF(EDITS); i++) {
        Project *project = project_with_neighbours(false);
        open_and_compare(project, false, text_of(EDITS[i][0]));
        for (size_t turn = 1; turn < 4; turn++)
            cr_expect(open_and_compare(project, false, text_of(EDITS[i][turn % 2])), "%s", EDITS[i][0]);
        project_free(project);
    }
}

static void edit(Random *random, Program program, const char ***upset) {
    const char **place = &program[random_below(random, WORDS)][random_below(random, 8) == 0]
                                 [random_below(random, MOST_PIECES)];
    if (*upset) {
        **upset = NULL;
        *upset = NULL;
    } else if (random_below(random, 20) == 0) {
        *(*upset = place) = RANDOM_PICK(random, UPSETS);
    } else {
        *place = random_below(random, 5) < 3 ? NULL : RANDOM_PICK(random, PIECES);
    }
}

Test(revision, equals_a_fresh_analysis) {
    const char *asked = getenv("LUX_SEEDS");
    uint32_t seeds = asked ? (uint32_t)strtoul(asked, NULL, 10) : 12, edits = 0, in_place = 0;
    Buffer text = {0};
    for (uint32_t seed = 0; seed < seeds; seed++) {
        Random random = {seed};
        Program program = {0};
        const char **upset = NULL;
        bool has_cycle = seed % 6 == 5;
        Project *project = project_with_neighbours(has_cycle);
        for (uint32_t round = 0; round < 300; round++, edits++) {
            edit(&random, program, &upset);
            render(program, &text);
            in_place += open_and_compare(project, has_cycle, buffer_text(&text));
        }
        project_free(project);
    }
    cr_expect_gt(in_place, edits / 4, "only %u of %u edits were made in place", in_place, edits);
    buffer_free(&text);
}
