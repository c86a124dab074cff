#include <criterion/criterion.h>
#include <stdio.h>

#include "compiler/project/project.h"

static Project *project;
static Buffer source;

static void set_up(void) {
    project = project_new(&LOADER_NONE, NULL);
}

static void tear_down(void) {
    project_free(project);
    buffer_free(&source);
}

TestSuite(limits, .init = set_up, .fini = tear_down);

static void open_source(const char *path) {
    project_open(project, path, buffer_text(&source), NULL);
    buffer_truncate(&source, 0);
}

static const Analysis *analyse_source(void) {
    open_source("/main.lux");
    return project_analyse(project, "/main.lux", NULL);
}

static uint32_t count_of(const Analysis *file, DiagnosticCode code) {
    uint32_t count = 0;
    VEC_EACH (diagnostic, &file->diagnostics.list) count += diagnostic->code == code;
    return count;
}

static const Analysis *analyse_nested(size_t depth) {
    buffer_add_repeated(&source, '[', depth);
    for (size_t i = 0; i < depth; i++) buffer_add_string(&source, "] call");
    return analyse_source();
}

Test(limits, nesting) {
    cr_expect_eq(analyse_nested(MAX_NESTING)->diagnostics.list.count, 0);
    const Analysis *file = analyse_nested(100000);
    cr_expect_eq(count_of(file, DIAG_LIMIT_EXCEEDED), 1);
    cr_expect_eq(file->diagnostics.list.count, 1);
}

Test(limits, diagnostics_of_a_file) {
    for (int i = 0; i < 3 * MAX_ERRORS; i++) buffer_printf(&source, "nope%d ", i);
    const Analysis *file = analyse_source();
    cr_expect_eq(count_of(file, DIAG_UNKNOWN_WORD), MAX_ERRORS);
    cr_expect_eq(count_of(file, DIAG_LIMIT_EXCEEDED), 1);
}

Test(limits, size_of_a_source) {
    buffer_add_repeated(&source, ' ', MAX_SOURCE_BYTES + 1);
    FileResult result = project_open(project, "/main.lux", buffer_text(&source), NULL);
    cr_expect_eq(result.status, FILE_TOO_LARGE);
    cr_expect_str_eq(result.reason, "it is larger than the limit of 64 MiB");
    cr_expect_null(project_analyse(project, "/main.lux", NULL));
}

Test(limits, a_long_chain_of_calls_has_none) {
    enum { LENGTH = 50000 };
    for (int i = 0; i < LENGTH; i++) buffer_printf(&source, "@w%d w%d ; ", i, i + 1);
    buffer_printf(&source, "@w%d + ;", LENGTH);
    const Effect *effect = &analyse_source()->words.items[0].effect;
    cr_expect(effect->kind == EFFECT_KNOWN && effect->takes == 2 && effect->leaves == 1);
}

Test(limits, combinators_that_double_at_each_level_give_an_unknown_effect) {
    buffer_add_string(&source, "@d0 dup call call ;");
    for (int i = 1; i <= 60; i++) buffer_printf(&source, "@d%d dup d%d d%d ;\n", i, i - 1, i - 1);
    buffer_add_string(&source, "@f [ ] d60 ;");
    const Analysis *file = analyse_source();
    cr_expect_eq(file->words.items[61].effect.kind, EFFECT_TOO_COMPLEX);
    cr_expect_eq(file->diagnostics.list.count, 0);
}

static const Analysis *analyse_chain_of_files(const char *format, int length) {
    char path[32];
    for (int i = length; i >= 0; i--) {
        buffer_printf(&source, "MODULE M%d\n", i);
        if (i < length) buffer_printf(&source, format, i + 1);
        snprintf(path, sizeof path, "/m%d.lux", i);
        open_source(path);
    }
    return project_analyse(project, path, NULL);
}

Test(limits, a_long_chain_of_imports_has_none) {
    AnalysisList files = {0};
    analysis_loaded_files(analyse_chain_of_files("IMPORT M%d", 2000), &files);
    cr_expect_eq(files.count, 2001);
    vec_free(&files);
}

Test(limits, depth_of_includes) {
    AnalysisList files = {0};
    analysis_loaded_files(analyse_chain_of_files("INCLUDE \"m%d.lux\"", 300), &files);
    cr_assert_eq(files.count, 201);
    cr_expect_str_eq(vec_last(&files)->diagnostics.list.items[0].message,
                     "cannot include `m201.lux`: includes are nested more than 200 deep");
    vec_free(&files);
}

Test(limits, a_misspelling_is_mended_among_thousands_of_words) {
    for (int i = 0; i < 20000; i++) buffer_printf(&source, "@w%d ;\n", i);
    buffer_add_string(&source, "@square dup * ; sqaure");
    cr_expect_str_eq(analyse_source()->diagnostics.list.items[0].help, "did you mean `square`?");
}

static const Analysis *analyse_repeated(const char *before, char repeated, size_t count, const char *after) {
    buffer_printf(&source, "VERSION 399000 %s", before);
    buffer_add_repeated(&source, repeated, count);
    buffer_add_string(&source, after);
    return analyse_source();
}

Test(limits, length_of_a_name_in_the_current_dialect) {
    cr_expect_not(analysis_has_errors(analyse_repeated("@", 'a', MAX_NAME_BYTES, " ;")));
    static const char *const PLACES[][2] = {
        {"@", " ;"}, {"MODULE ", ""}, {"@f { a -- ", " } ;"}, {"FIELDS T ", ""}};
    for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
        const Analysis *file = analyse_repeated(PLACES[i][0], 'a', MAX_NAME_BYTES + 1, PLACES[i][1]);
        cr_expect(analysis_has_errors(file) && count_of(file, DIAG_LIMIT_EXCEEDED) == 1, "%s", PLACES[i][0]);
    }
}

Test(limits, length_of_a_string_in_the_current_dialect) {
    cr_expect_eq(analyse_repeated("\"\\n", 'a', MAX_STRING_BYTES - 1, "\"")->diagnostics.list.count, 0);
    const Analysis *file = analyse_repeated("\"é", 'a', MAX_STRING_BYTES - 1, "\"");
    cr_expect_eq(count_of(file, DIAG_LIMIT_EXCEEDED), 1);
    cr_expect_not(analysis_has_errors(file));
}
