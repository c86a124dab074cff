#include <criterion/criterion.h>

#include "tests/slips/slips.h"

// Each slip as its text and its outcome: `-` for missed, `>` for noticed elsewhere, `!` for noticed in place.
static void expect_slips(const char *source, const char *wanted) {
    Project *project = project_new(&LOADER_NONE, NULL);
    project_open(project, "/main.lux", text_of(source), NULL);
    SlipList slips = {0};
    cr_assert(slips_plant(project, "/main.lux", &slips));
    Buffer found = {0};
    VEC_EACH (slip, &slips)
        buffer_printf(&found, "%.*s %c, ", TEXT_ARG(text_slice(text_of(source), slip->span)),
                      "->!"[slip->outcome]);
    cr_expect_str_eq(buffer_string(&found), wanted);
    cr_expect(text_is(project_lines(project, "/main.lux")->text, source), "a slip was left in");
    buffer_free(&found);
    vec_free(&slips);
    project_free(project);
}

Test(slips, are_noticed_in_place_elsewhere_or_not_at_all) {
    expect_slips("@f ( -- n ) 1 ;\n@g 2 ;\n@h 3 ;\nf g + .", "1 !, 2 >, 3 -, f !, g !, + -, . -, ");
}

Test(slips, do_not_count_a_warning_that_was_there_before) {
    expect_slips("@wrong ( -- n ) ;\n@g 2 ;", "2 -, ");
}

Test(slips, are_of_each_kind) {
    expect_slips("RESERVE c 4 ;\n@f ( x -- ) [ ] [ ] ?: 7 c STOREI ;\n@g ( a -- n ) LOADI ;",
                 "?: !, 7 !, c !, STOREI !, 7 c !, LOADI -, ");
}
