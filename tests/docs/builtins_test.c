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

Test(builtins, of_300k_do_what_their_examples_say) {
    Scratch scratch = scratch_new();
    BuiltinList all = builtins_of(DIALECT_300K);
    for (const Builtin *builtin = all.items; builtin < all.items + all.count; builtin++) {
        scratch_write(&scratch, "a.lux", builtin->example);
        Outcome run = RUN(&scratch, NULL, "sh", "-c", "luxc --strict a.lux >&2 && nux --stack a.bin");
        cr_assert_eq(run.status, 0, "%s", run.err);
        const char *result = describe(&scratch.arena, run.out);
        cr_expect_str_eq(result, builtin->result, "`%s` %s", builtin->example, result);
    }
    scratch_remove(&scratch);
}

// These cannot be run, since they are for another machine.
Test(builtins, of_the_current_dialect_have_sound_examples) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "lux.json", "{\"dialect\": \"current\"}");
    BuiltinList all = builtins_of(DIALECT_CURRENT);
    for (uint32_t i = 0; i < all.count; i++) {
        if (all.items[i].op == BUILTIN_UNUSABLE) continue;
        scratch_write(&scratch, arena_printf(&scratch.arena, "%u.lux", i), all.items[i].example);
    }
    Outcome check = RUN(&scratch, NULL, "luxc", "--check", "--strict", ".");
    cr_expect_eq(check.status, 0, "%s", check.err);
    scratch_remove(&scratch);
}
