// The example of each built-in, as hovers and docs/builtins.md show it.
#include <criterion/criterion.h>

#include "compiler/dialect/builtins.h"
#include "tests/support/process.h"

// Puts what `nux --stack` printed into the words of the table.
static const char *describe(Arena *arena, const char *out) {
    static const char HEADING[] = "\nFinal stack: [";
    const char *heading = strstr(out, HEADING);
    cr_assert_not_null(heading, "%s", out);
    Text printed = {out, heading - out};
    Text stack = {heading + strlen(HEADING), strcspn(heading + strlen(HEADING), "]")};
    if (printed.length == 0) return arena_printf(arena, "leaves %.*s", TEXT_ARG(stack));
    if (stack.length == 0) return arena_printf(arena, "prints %.*s", TEXT_ARG(printed));
    return arena_printf(arena, "prints %.*s and leaves %.*s", TEXT_ARG(printed), TEXT_ARG(stack));
}

static void try_examples(Dialect dialect) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "lux.json",
                  arena_printf(&scratch.arena, "{\"dialect\": \"%s\"}", dialect_name(dialect)));
    BuiltinList all = builtins_of(dialect);
    for (const Builtin *builtin = all.items; builtin < all.items + all.count; builtin++) {
        scratch_write(&scratch, "a.lux", builtin->example);
        Outcome run = RUN(&scratch, NULL, "sh", "-c", "luxc --strict a.lux >&2 && nux --stack a.bin");
        const char *result = run.status == 0                      ? describe(&scratch.arena, run.out)
                             : strstr(run.err, "[unusable-word]") ? "is an error"
                                                                  : run.err;
        cr_expect_str_eq(result, builtin->result, "`%s` %s", builtin->example, result);
    }
    scratch_remove(&scratch);
}

Test(builtins, of_300k_do_what_their_examples_say) {
    try_examples(DIALECT_300K);
}

Test(builtins, of_the_current_dialect_do_what_their_examples_say) {
    try_examples(DIALECT_CURRENT);
}
