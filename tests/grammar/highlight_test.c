// The lux-highlight command.
#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/process.h"

static Scratch scratch;

static void set_up(void) {
    scratch = scratch_new();
    unsetenv("NO_COLOR");
}

static void tear_down(void) {
    scratch_remove(&scratch);
}

TestSuite(highlight, .init = set_up, .fini = tear_down);

Test(highlight, colours_a_terminal_unless_told_not_to) {
    cr_expect_str_eq(RUN(&scratch, "1\tdup\n", "lux-highlight", "-").out,
                     "\x1b[33m1\x1b[0m\t\x1b[36mdup\x1b[0m\n");
    setenv("NO_COLOR", "1", 1);
    cr_expect_str_eq(RUN(&scratch, "1\tdup\n", "lux-highlight", "-").out, "1\tdup\n");
    cr_expect_null(strchr(RUN(&scratch, "// \x1b[2J\n", "lux-highlight", "-").out, '\x1b'));
}

Test(highlight, escapes_html) {
    cr_expect_str_eq(
        RUN(&scratch, "( <b>&\" )", "lux-highlight", "--html", "-").out,
        "<pre class=\"lux\"><code><span class=\"comment\">( &lt;b&gt;&amp;&quot; )</span></code></pre>\n");
    cr_expect_not_null(
        strstr(RUN(&scratch, NULL, "lux-highlight", "--css").out, ".lux [class|=\"comment\"]"));
}

Test(highlight, decodes_the_file) {
    scratch_write_bytes(&scratch, "wide.lux", (Text){"\xFF\xFE\xE9\0", 4});
    cr_expect_str_eq(RUN(&scratch, NULL, "lux-highlight", "wide.lux").out, "\x1b[34mé\x1b[0m");
}

Test(highlight, colours_each_line_by_itself_however_it_ends) {
    cr_expect_str_eq(RUN(&scratch, "(a\nb\r\nc\rd)", "lux-highlight", "-").out,
                     "\x1b[90m(a\x1b[0m\n\x1b[90mb\x1b[0m\r\n\x1b[90mc\x1b[0m\n\x1b[90md)\x1b[0m");
}

Test(highlight, checks_by_the_dialect_of_the_file) {
    static const struct {
        const char *source, *error;
    } CASES[] = {
        {"", NULL},
        {"@a [ 1 ] call ; a", NULL},
        {"@a 1 @b 2 ;", "1:1: error: this definition has no closing `;`"},
        {"1\n [ 2", "2:2: error: this quotation has no closing `]`"},
        {"1\r\"é€\" [ 2", "2:6: error: this quotation has no closing `]`"},
        {"\"a", "has no closing `\"`"},
        {"( a ( b )", "has no closing `)`"},
        {"1 ;", "1:3: error: `;` cannot stand here"},
        {"2147483648", "cannot stand here"},
        {"1 {", "cannot stand here"},
        {"@ ;", "is missing after `@`"},
        {"LOADI @a 1 @b 2 ; ; p' , ) @c ( open", NULL},
        {"LOADI @a [ 1 ;", "has no closing `]`"},
        {"LOADI @a { x ;", "has no closing `}`"},
        {"LOADI }", "cannot stand here"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Outcome run = RUN(&scratch, CASES[i].source, "lux-highlight", "--check", "-");
        cr_expect_eq(run.status, CASES[i].error != NULL, "%s: %s", CASES[i].source, run.err);
        cr_expect_str_empty(run.out);
        if (CASES[i].error) cr_expect_not_null(strstr(run.err, CASES[i].error), "%s", run.err);
    }
}

Test(highlight, obeys_an_includer_the_flag_and_lux_json) {
    scratch_write(&scratch, "a.lux", "@a 1 @b 2 ;");
    scratch_write(&scratch, "main.lux", "INCLUDE \"a.lux\"");
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight", "--check", "a.lux").status, 0);
    scratch_write(&scratch, "main.lux", "1");
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight", "--check", "a.lux").status, 1);
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight", "--check", "--dialect", "current", "a.lux").status, 0);
    scratch_write(&scratch, "lux.json", "{\"dialect\": \"current\"}");
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight", "--check", "a.lux").status, 0);
    scratch_write(&scratch, "lux.json", "{\"dialect\": current}");
    cr_expect_not_null(
        strstr(RUN(&scratch, NULL, "lux-highlight", "--check", "a.lux").err, "not valid JSON"));
}

Test(highlight, names_what_it_cannot_read) {
    Outcome missing = RUN(&scratch, NULL, "lux-highlight", "none.lux");
    cr_expect_eq(missing.status, 2);
    cr_expect_not_null(strstr(missing.err, "cannot read none.lux"));
    scratch_write_bytes(&scratch, "image.lux", (Text){"\0\0\0\0\5\x1F\1\0\0", 9});
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight", "image.lux").status, 1);
    cr_expect_eq(RUN(&scratch, NULL, "lux-highlight").status, 2);
    cr_assert_eq(mkfifo(scratch_path(&scratch, "pipe.lux"), 0600), 0);
    cr_expect_not_null(strstr(RUN(&scratch, NULL, "lux-highlight", "pipe.lux").err, "pipe (FIFO)"));
}

Test(highlight, reports_a_full_disk) {
    if (access("/dev/full", W_OK) != 0) cr_skip("this system has no /dev/full");
    Outcome run = RUN(&scratch, "1 2 +", "sh", "-c", "lux-highlight - >/dev/full");
    cr_expect_eq(run.status, 2);
    cr_expect_not_null(strstr(run.err, "cannot write the output"), "%s", run.err);
}
