#include <criterion/criterion.h>

#include "tests/format/laws.h"
#include "tests/grammar/samples.h"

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
