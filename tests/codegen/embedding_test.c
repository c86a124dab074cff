#include <criterion/criterion.h>
#include <lux.h>
#include <nux.h>

#include "tests/support/scratch.h"
#include "vm/include/nuxr.h"

Test(embedding, compiles_with_modules_and_locates_a_fault) {
    Scratch scratch = scratch_new();
    const char *module = scratch_write(&scratch, "lib/half.lux", "MODULE HALF\n@of \"é\" 2 swap / ;");
    LuxOptions *options = lux_options_new();
    lux_options_add_path(options, scratch_path(&scratch, "lib"));
    const char source[] = "IMPORT HALF 0 HALF::of";
    LuxProgram *program = lux_compile(source, strlen(source), NULL, options);
    lux_options_free(options);

    size_t size;
    const uint8_t *image = lux_image(program, &size);
    cr_assert_not_null(image, "%s", lux_report(program));
    Nux *vm = nux_new(image, size, 0);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_DIVISION_BY_ZERO);
    const char *path, *word;
    LuxRange range;
    cr_assert(lux_locate(program, nux_pc(vm), &path, &range, &word));
    cr_expect_str_eq(path, module);
    cr_expect_str_eq(word, "HALF::of");
    cr_expect(range.line == 2 && range.column == 16 && range.end_column == 17);
    cr_expect_not(lux_locate(program, 0, NULL, NULL, NULL));
    nux_free(vm);
    lux_program_free(program);
    scratch_remove(&scratch);
}

static void expect_error(LuxProgram *program, const char *code, uint32_t column) {
    cr_expect_null(lux_image(program, NULL));
    cr_assert_eq(lux_diagnostic_count(program), 1);
    cr_expect_null(lux_diagnostic(program, 1));
    const LuxDiagnostic *error = lux_diagnostic(program, 0);
    cr_expect_eq(error->severity, LUX_ERROR);
    cr_expect_str_eq(error->code, code);
    cr_expect_eq(error->range.column, column);
    cr_expect(strstr(lux_report(program), error->message));
    lux_program_free(program);
}

Test(embedding, reports_each_kind_of_failure_as_a_diagnostic) {
    expect_error(lux_compile("1 dupp", 6, NULL, NULL), "unknown-word", 3);
    expect_error(lux_compile("\0\0\0\0\5\x1F\0\1", 8, NULL, NULL), "binary-file", 0);
    expect_error(lux_compile("RESERVE x 4 ;", 13, NULL, NULL), "unsupported-dialect", 1);
    expect_error(lux_compile_file(LUX_SOURCE_DIR "/no such file.lux", NULL), "unreadable-file", 0);
}

static size_t image_size(const char *source, const LuxOptions *options) {
    size_t size = 0;
    LuxProgram *program = lux_compile(source, strlen(source), NULL, options);
    cr_expect_not_null(lux_image(program, &size), "%s", lux_report(program));
    lux_program_free(program);
    return size;
}

Test(embedding, options_choose_the_library_and_the_level) {
    const char source[] = "IMPORT MATH -3 MATH::abs .";
    LuxOptions *options = lux_options_new();
    lux_options_set_library(options, LUX_SOURCE_DIR "/compiler/std");
    size_t optimised = image_size(source, options);
    lux_options_set_optimize(options, false);
    cr_expect_gt(image_size(source, options), optimised);
    lux_options_free(options);
    cr_expect_str_eq(lux_version(), LUX_VERSION);
}

Test(embedding, a_caller_can_ask_for_nuxr_images) {
    const char source[] = "RESERVE x 4 ; @half 0 / ; 8 half";
    LuxOptions *options = lux_options_new();
    lux_options_allow_nuxr(options, true);
    LuxProgram *old = lux_compile("1 .", 3, NULL, options),
               *program = lux_compile(source, strlen(source), NULL, options);
    cr_expect_not(lux_image_is_nuxr(old));
    cr_assert(lux_image_is_nuxr(program));

    size_t size;
    const uint8_t *image = lux_image(program, &size);
    Nuxr *vm = nuxr_new(image, size, 0);
    cr_expect_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_DIVISION_BY_ZERO);
    const char *word;
    cr_assert(lux_locate(program, nuxr_pc(vm), NULL, NULL, &word));
    cr_expect_str_eq(word, "half");
    nuxr_free(vm);
    lux_program_free(program);
    lux_program_free(old);
    lux_options_free(options);
}
