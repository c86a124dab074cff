// The bundled modules, run by luxc as a user's program would: at the edges, and against C on many values.
#include <criterion/criterion.h>
#include <stdio.h>

#include "base/buffer.h"
#include "tests/support/process.h"
#include "tests/support/random.h"

#define IMPORTS "IMPORT STACK AS S IMPORT LOGIC AS L IMPORT MATH AS M IMPORT OUTPUT AS O\n"

typedef struct {
    const char *code, *prints;
} Case;

// One line of code for each line of expected output.
typedef struct {
    Buffer code, expected;
} Script;

static void run_script(Script *script) {
    static const char *const LEVELS[] = {"-O0", "-O1"};
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "main.lux", arena_printf(&scratch.arena, IMPORTS "%s", script->code.data));
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Outcome run = RUN(&scratch, NULL, "luxc", "--run", LEVELS[i], "main.lux");
        cr_assert_eq(run.status, 0, "%s", run.err);
        const char *code = script->code.data, *expected = script->expected.data, *printed = run.out;
        while (*code) {
            int code_length = (int)strcspn(code, "\n"), length = (int)strcspn(expected, "\n");
            cr_assert(strncmp(printed, expected, length + 1) == 0, "`%.*s` prints `%.*s`, not `%.*s`",
                      code_length, code, (int)strcspn(printed, "\n"), printed, length, expected);
            code += code_length + 1;
            expected += length + 1;
            printed += length + 1;
        }
    }
    scratch_remove(&scratch);
    buffer_free(&script->code);
    buffer_free(&script->expected);
}

static void run_cases(const Case *cases, size_t count) {
    Script script = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_printf(&script.code, "%s O::newline\n", cases[i].code);
        buffer_printf(&script.expected, "%s\n", cases[i].prints);
    }
    run_script(&script);
}

Test(std, shuffles) {
    static const Case CASES[] = {
        {"1 2 S::over . . .", "121"},   {"1 2 S::nip .", "2"},          {"1 2 S::tuck . . .", "212"},
        {"1 2 3 S::-rot . . .", "213"}, {"1 2 3 S::flip . . .", "123"}, {"1 2 S::dup2 . . . .", "2121"},
        {"1 2 3 S::drop2 .", "1"},
    };
    run_cases(CASES, COUNT_OF(CASES));
}

Test(std, edges) {
    static const Case CASES[] = {
        {"L::true . L::false .", "10"},
        {"2 7 8 L::select . 0 7 8 L::select .", "78"},
        {"0 1 3 L::between? . 1 1 3 L::between? . 3 1 3 L::between? . 4 1 3 L::between? .", "0110"},
        {"2 3 1 L::between? .", "0"},
        {"0 1 3 M::clamp . 2 1 3 M::clamp . 9 1 3 M::clamp . 2 3 1 M::clamp .", "1233"},
        {"0 0 M::pow . 0 5 M::pow . 2 32 M::pow .", "100"},
        {"2 31 M::pow .", "-2147483648"},
        {"-3 3 M::pow .", "-27"},
        {"2 -1 M::pow . 1 -9 M::pow . -1 -2 M::pow . -1 -3 M::pow .", "011-1"},
        {"-2147483648 -2147483648 M::pow . -1 2147483647 M::pow .", "0-1"},
        {"42 5 O::padded", "   42"},
        {"-42 5 O::padded", "  -42"},
        {"12345 2 O::padded 7 -2147483648 O::padded", "123457"},
        {"45 3 O::repeat 45 0 O::repeat 45 -1 O::repeat", "---"},
        {"2 O::spaces O::space -1 O::spaces", "   "},
        {"0 O::digit 9 O::digit 10 O::digit 35 O::digit", "09AZ"},
        {"0 O::binary O::space 5 O::binary", "0 101"},
        {"-2147483648 O::binary", "10000000000000000000000000000000"},
    };
    run_cases(CASES, COUNT_OF(CASES));
}

Test(std, zero_to_a_negative_power_divides_by_zero) {
    Scratch scratch = scratch_new();
    Outcome run = RUN(&scratch, "IMPORT MATH 0 -2 MATH::pow .", "luxc", "--run", "-");
    cr_expect_eq(run.status, 1);
    cr_expect_not_null(strstr(run.err, "by zero"), "%s", run.err);
    scratch_remove(&scratch);
}

static int64_t gcd(int64_t a, int64_t b) {
    return b == 0 ? llabs(a) : gcd(b, a % b);
}

static int64_t isqrt(int64_t n) {
    int64_t root = 0;
    while ((root + 1) * (root + 1) <= n) root++;
    return root;
}

static uint32_t power(uint32_t base, uint32_t exponent) {
    return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

static void add_unary(Script *script, int32_t n, const char *word, int64_t result) {
    buffer_printf(&script->code, "%d %s O::line\n", n, word);
    buffer_printf(&script->expected, "%d\n", (int32_t)result);
}

static void add_binary(Script *script, int32_t a, int32_t b, const char *word, int64_t result) {
    buffer_printf(&script->code, "%d ", a);
    add_unary(script, b, word, result);
}

static void add_value(Script *script, int32_t n) {
    add_unary(script, n, "L::zero?", n == 0);
    add_unary(script, n, "L::nonzero?", n != 0);
    add_unary(script, n, "L::positive?", n > 0);
    add_unary(script, n, "L::negative?", n < 0);
    add_unary(script, n, "M::abs", llabs(n));
    add_unary(script, n, "M::sign", (n > 0) - (n < 0));
    add_unary(script, n, "M::even?", n % 2 == 0);
    add_unary(script, n, "M::odd?", n % 2 != 0);
    add_unary(script, n, "M::square", (int64_t)n * n);
    add_unary(script, n, "M::isqrt", isqrt(n));
    add_unary(script, n, "O::width", snprintf(NULL, 0, "%d", n));
    buffer_printf(&script->code, "%d O::hex O::newline\n", n);
    buffer_printf(&script->expected, "%X\n", (uint32_t)n);
}

static void add_pair(Script *script, int32_t a, int32_t b) {
    add_binary(script, a, b, "L::both?", a && b);
    add_binary(script, a, b, "L::either?", a || b);
    add_binary(script, a, b, "L::<=", a <= b);
    add_binary(script, a, b, "L::>=", a >= b);
    add_binary(script, a, b, "L::compare", (a > b) - (a < b));
    add_binary(script, a, b, "M::min", a < b ? a : b);
    add_binary(script, a, b, "M::max", a > b ? a : b);
    add_binary(script, a, b, "M::gcd", gcd(a, b));
    add_binary(script, a, b, "M::rshift", b % 32 < 0 ? 0 : (uint32_t)a >> b % 32);
    int64_t multiple = a && b ? llabs((int64_t)a * b) / gcd(a, b) : 0;
    if (multiple <= INT32_MAX) add_binary(script, a, b, "M::lcm", multiple);
    if (b >= 0 && b < 100) add_binary(script, a, b, "M::pow", power((uint32_t)a, (uint32_t)b));
}

Test(std, agree_with_c) {
    static const int32_t EDGES[] = {
        INT32_MIN, INT32_MIN + 1,     -32,           -10,      -1, 0, 1, 2, 3, 4, 9, 10, 31, 32,
        33,        46340 * 46340 - 1, 46340 * 46340, INT32_MAX};
    Script script = {0};
    for (size_t i = 0; i < COUNT_OF(EDGES); i++) {
        add_value(&script, EDGES[i]);
        for (size_t k = 0; k < COUNT_OF(EDGES); k++) add_pair(&script, EDGES[i], EDGES[k]);
    }
    Random random = {7};
    for (int round = 0; round < 100; round++) {
        int32_t a = (int32_t)random_next(&random) / (1 << random_below(&random, 31));
        int32_t b = (int32_t)random_next(&random) / (1 << random_below(&random, 31));
        add_value(&script, a);
        add_pair(&script, a, b);
    }
    run_script(&script);
}

Test(std, are_all_in_the_manual_and_suggested_by_the_compiler) {
    static const char *const MODULES[] = {"stack", "logic", "math", "output"};
    Scratch scratch = scratch_new();
    const char *manual = scratch_read(&scratch, LUX_SOURCE_DIR "/docs/library.md").data;
    for (size_t i = 0; i < COUNT_OF(MODULES); i++) {
        const char *path = arena_printf(&scratch.arena, LUX_SOURCE_DIR "/compiler/std/%s.lux", MODULES[i]);
        const char *word = strstr(RUN(&scratch, NULL, "luxc", "--effects", path).out, "::");
        cr_expect_not_null(word, "%s has no words", path);
        for (; word; word = strstr(word + 2, "::")) {
            const char *name = arena_string(&scratch.arena, (Text){word + 2, strcspn(word + 2, " ")});
            cr_expect_not_null(strstr(manual, arena_printf(&scratch.arena, "`%s`", name)),
                               "docs/library.md lacks %s", name);
            if (strcmp(name, "over") == 0) continue; // its help is the built-in `roll`
            const char *help = RUN(&scratch, name, "luxc", "--check", "-").err;
            cr_expect_not_null(strstr(help, arena_printf(&scratch.arena, "::%s`", name)), "%s", help);
        }
    }
    scratch_remove(&scratch);
}

Test(std, have_no_warning) {
    Scratch scratch = scratch_new();
    const char *folder = LUX_SOURCE_DIR "/compiler/std";
    Outcome check = RUN(&scratch, NULL, "luxc", "--check", "--strict", folder);
    cr_expect_eq(check.status, 0, "%s", check.err);
    scratch_remove(&scratch);
}
