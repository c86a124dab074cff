#include <criterion/criterion.h>

#include "tests/format/laws.h"
#include "tests/grammar/samples.h"

// Short cells and gaps, so that columns form, merge and break by chance.
Test(laws, hold_on_ragged_tables) {
    static const char *const CELLS[] = {"a",  "bc",    "def",    "1",  "22", "333",
                                        "名", "( c )", "\"\t\"", "[]", "1+"};
    static const char *const GAPS[] = {" ", " ", " ", "  ", "   ", "\t"};
    Random random = {2};
    Buffer text = {0};
    for (int round = 0; round < 10000; round++) {
        buffer_truncate(&text, 0);
        for (int cell = 1; cell <= 24; cell++) {
            buffer_add_string(&text, RANDOM_PICK(&random, CELLS));
            buffer_add_string(&text, cell % 4 == 0 ? "\n" : RANDOM_PICK(&random, GAPS));
        }
        const char *broken = format_broken_law(buffer_text(&text), DIALECT_300K, (FormatOptions){0});
        cr_assert_null(broken, "%s:\n%s", broken, text.data);
    }
    buffer_free(&text);
}

Test(laws, hold_on_chains_of_any_indentation) {
    static const char *const LINES[] = {"a [ 1 ] [", "a [ [ 1 ] ] [ ( c )", "] [", "9  1", "10 20 // c",
                                        "] ?:",      "] ?: ] ?:",           "b [", "] ?",  "9 [ 1 ] ["};
    Random random = {3};
    Buffer text = {0};
    for (int round = 0; round < 20000; round++) {
        buffer_truncate(&text, 0);
        for (int line = 0; line < 6; line++) {
            buffer_add_repeated(&text, ' ', random_below(&random, 2));
            buffer_printf(&text, "%s\n", RANDOM_PICK(&random, LINES));
        }
        const char *broken = format_broken_law(buffer_text(&text), DIALECT_300K, (FormatOptions){0});
        cr_assert_null(broken, "%s:\n%s", broken, text.data);
    }
    buffer_free(&text);
}

Test(laws, hold_on_generated_and_mutated_text) {
    static const Dialect DIALECTS[] = {DIALECT_AUTO, DIALECT_300K, DIALECT_CURRENT};
    Random random = {1};
    Buffer text = {0};
    for (int round = 0; round < 10000; round++) {
        sample_mutated_text(&random, &text);
        FormatOptions options = {random_below(&random, 9), random_below(&random, 4) == 0};
        Dialect dialect = RANDOM_PICK(&random, DIALECTS);
        const char *broken = format_broken_law(buffer_text(&text), dialect, options);
        cr_assert_null(broken, "%s, in %s:\n%s", broken, dialect_name(dialect), text.data);
    }
    buffer_free(&text);
}
