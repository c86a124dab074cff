// Each program in examples/ prints what expected/ holds for it, optimised or not.
#include <criterion/criterion.h>

#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/support/process.h"

#define EXAMPLES LUX_SOURCE_DIR "/examples"

static void expect_output(Scratch *scratch, const char *program, const char *name) {
    const char *path = arena_printf(&scratch->arena, LUX_SOURCE_DIR "/tests/docs/expected/%.*s.txt",
                                    (int)strcspn(name, "."), name);
    Text expected = scratch_read(scratch, path);
    cr_assert_not_null(expected.data, "%s is missing", path);
    static const char *const LEVELS[] = {"-O0", "-O1"};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Outcome run = RUN(scratch, NULL, "luxc", "--run", LEVELS[i], program);
        cr_expect_eq(run.status, 0, "%s: %s", name, run.err);
        cr_expect(text_is(expected, run.out), "%s prints at %s:\n%s", name, LEVELS[i], run.out);
    }
}

Test(examples, print_what_they_should) {
    Scratch scratch = scratch_new();
    StringList names = {0};
    cr_assert(folder_list(EXAMPLES, &names));
    unsigned programs = 0;
    VEC_EACH (name, &names) {
        const char *form = path_has_extension(*name, ".lux") ? "" : "/main.lux";
        const char *program = arena_printf(&scratch.arena, EXAMPLES "/%s%s", *name, form);
        if (!scratch_read(&scratch, program).data) continue;
        expect_output(&scratch, program, *name);
        programs++;
    }
    cr_expect_gt(programs, 0);
    string_list_free(&names);
    scratch_remove(&scratch);
}

Test(examples, have_no_diagnostic_not_even_a_hint) {
    Scratch scratch = scratch_new();
    const char *folder = EXAMPLES;
    cr_expect_str_eq(text_trim(text_of(RUN(&scratch, NULL, "luxc", "--check", "--json", folder).out)).data,
                     "[]\n");
    scratch_remove(&scratch);
}
