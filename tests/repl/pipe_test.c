#include <criterion/criterion.h>

#include "base/decode.h"
#include "tests/support/process.h"

// `output` is without the prompts. Standard error must hold `complaint`, or be empty for NULL.
static void expect_talk(const char *input, const char *output, const char *complaint) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "geo.lux", "MODULE GEO\n// Of a square.\n@area ( side -- n ) dup * ;");
    Outcome outcome = RUN(&scratch, input, "luxrepl");
    Buffer said = {0};
    for (const char *c = outcome.out; *c;) {
        if (text_starts_with(text_of(c), "lux> ") || text_starts_with(text_of(c), "...> "))
            c += strlen("lux> ");
        else
            buffer_add_char(&said, *c++);
    }
    cr_expect_eq(outcome.status, 0);
    cr_expect(text_equal(text_trim(buffer_text(&said)), text_trim(text_of(output))), "%s\ngave\n%s", input,
              said.data);
    cr_expect(complaint ? strstr(outcome.err, complaint) != NULL : !*outcome.err, "%s\ngave\n%s", input,
              outcome.err);
    buffer_free(&said);
    scratch_remove(&scratch);
}

Test(repl, keeps_the_stack_and_the_words) {
    expect_talk("5 10\r\n+\n\n@double ( n -- m ) 2 * ;\ndouble dup .",
                "  Stack: [5 10]\n  Stack: [15]\nDefined word 'DOUBLE'\n  ( n -- m )\n30\n  Stack: [30]",
                NULL);
    expect_talk("@flip\n\nswap\n; 1 2 [\nflip ] call \"a\nq\n\"\n",
                "a\nq\nDefined word 'FLIP'\n  ( a b -- b a )\n  Stack: [2 1]", NULL);
}

Test(repl, a_failed_line_changes_nothing) {
    expect_talk("1 2\ndrop nope\n.s\n", "  Stack: [1 2]\n  Stack: [1 2]", "<input>:1:6: error");
    expect_talk("1 2\n@f ; + 0 /\n.s\nwords\n", "  Stack: [1 2]\n  Stack: [1 2]\nNo words defined",
                "error: division by zero");
    expect_talk("IMPORT NOWHERE\nhistory\n", "No history", "[unknown-module]");
    expect_talk("@f 1\n", "", "[unclosed-definition]");
    expect_talk("@a ;\n@f 1 @g ;\n", "Defined word 'A'\n  ( -- )", "<input>:1:6: note");
}

Test(repl, quotations_stay_callable) {
    Scratch scratch = scratch_new();
    Outcome outcome =
        RUN(&scratch, "@f 7 + ; [ [ f ] 3 #: ]\n@f 0 ;\n1 swap\n[ 1 ] 0 /\nclear\n[ call ] swap\nswap call\n",
            "luxrepl");
    cr_expect(strstr(outcome.out, "  Stack: [22]\n"), "%s", outcome.out);
    scratch_remove(&scratch);
}

Test(repl, an_empty_stack_frees_the_memory_of_old_quotations) {
    Scratch scratch = scratch_new();
    const char *out = RUN(&scratch, "[ 1 ] .\n[ 1 ] .\n", "luxrepl").out;
    size_t half = (strlen(out) - strlen("lux> \n")) / 2;
    cr_expect(strstr(out, "Stack: []") && strncmp(out, out + half, half) == 0, "two addresses in %s", out);
    scratch_remove(&scratch);
}

Test(repl, imports_modules_and_shows_words) {
    expect_talk(
        "IMPORT GEO AS G\n3 G::area\nsee g::area\n",
        "  Stack: []\n  Stack: [9]\nGEO::area ( side -- n )\n// Of a square.\n@area ( side -- n ) dup * ;",
        NULL);
    expect_talk("see nope\n", "", "unknown word `nope`");
}

Test(repl, places_a_fault_in_the_line_or_in_the_history) {
    expect_talk("@a ;\n@b 1 swap / ;\n0 b\n", "Defined word 'A'\n  ( -- )\nDefined word 'B'\n  ( a -- n )",
                "    b at <session>:2:11\n    <main> at <input>:1:3\n");
}

// The quotation runs code that was compiled from a text which has since lost a line.
Test(repl, places_a_fault_in_the_text_that_its_code_was_made_from) {
    Scratch scratch = scratch_new();
    const char *complaint = RUN(&scratch, "@a 1 ;\n@b\n\"é\" 0 / ;\n[ b ]\n@a 2 ;\nclear\nCALL\n", "luxrepl",
                                "--dialect", "current")
                                .err;
    cr_expect(strstr(complaint, "<session>:3:7: error: division by zero in `/`\n    3 | \"é\" 0 / ;\n"), "%s",
              complaint);
    cr_expect(strstr(complaint, "    b at <session>:3:7\n"), "%s", complaint);
    scratch_remove(&scratch);
}

// The quotation keeps its line in memory, so the next line starts at the very next address.
Test(repl, places_a_fault_at_the_first_instruction_after_a_line_that_stays) {
    Scratch scratch = scratch_new();
    const char *complaint = RUN(&scratch, "[ 1 ]\nrot\n", "luxrepl").err;
    cr_expect(strstr(complaint, "<input>:1:1: error: stack underflow in `rot`"), "%s", complaint);
    scratch_remove(&scratch);
}

static Outcome talk_bytes(Scratch *scratch, Text bytes) {
    scratch_write_bytes(scratch, "input", bytes);
    return RUN(scratch, NULL, "sh", "-c", "luxrepl <input");
}

Test(repl, reads_a_script_however_it_was_saved) {
    Scratch scratch = scratch_new();
    for (Encoding encoding = ENCODING_UTF8; encoding <= ENCODING_WINDOWS_1252; encoding++) {
        Buffer bytes = {0};
        TextFormat format = {.encoding = encoding, .has_mark = encoding != ENCODING_WINDOWS_1252};
        encode_text(text_of("1 \"é\"\r2\r\ndrop\nq"), format, &bytes);
        cr_expect_str_eq(talk_bytes(&scratch, buffer_text(&bytes)).out,
                         "lux> é\n  Stack: [1]\nlux>   Stack: [1 2]\nlux>   Stack: [1]\nlux> ");
        buffer_free(&bytes);
    }
    Outcome image = talk_bytes(&scratch, (Text){"\0\0\0\0\5\x1F\0\1", 8});
    cr_expect(image.status == 1 && strstr(image.err, "binary"), "%s", image.err);
    Outcome folder = RUN(&scratch, NULL, "sh", "-c", "luxrepl <.");
    cr_expect(folder.status == 2 && strstr(folder.err, "folder"), "%s", folder.err);
    scratch_remove(&scratch);
}

Test(repl, obeys_its_commands) {
    expect_talk("1 2\ndrop\ncs\ndrop\nq\n3\n", "  Stack: [1 2]\n  Stack: [1]\nStack cleared\nStack is empty",
                NULL);
    expect_talk(
        "@a ; 1\n@a ;\nwords\nhistory\nreset\na\nstack\n",
        "Defined word 'A'\n  ( -- )\n  Stack: [1]\nDefined word 'A'\n  ( -- )\nDefined words: a\n@a ;\n@a ;\n"
        "History cleared\n  Stack: [1]",
        "unknown word `a`");
}

#define USING(sign) "Using the current dialect, because of " sign "\n"

Test(repl, a_sign_of_the_current_dialect_changes_to_it) {
    expect_talk("1 2\n{ a b } b a UNGIRD\nOVER\n",
                "  Stack: [1 2]\n" USING("`{ … }` locals") "  Stack: [2 1]\n  Stack: [2 1 2]", NULL);
    expect_talk("@f ;\nRESERVE X 4\n", "Defined word 'F'\n  ( -- )", "type `clear` first");
}

Test(repl, cells_and_what_they_point_to_last) {
    expect_talk(
        "RESERVE X 4\n[ 7 ] X STOREI\n1 X STOREI 1 0 /\nX LOADI CALL\nclear\nRESERVE Y 4 Y LOADI\n",
        USING("`RESERVE`") "Defined word 'X'\n  ( -- addr )\n  Stack: []\n  Stack: [7]\nHistory cleared\n"
                           "Defined word 'Y'\n  ( -- addr )\n  Stack: [7 0]",
        "division by zero");
    expect_talk("VERSION 399000 @s \"x\" ; s PUSHR\nPOPR s =\n",
                USING("`VERSION`") "Defined word 'S'\n  ( -- n )\n  Stack: []\n  Stack: [1]", NULL);
}

Test(repl, a_word_of_the_current_dialect_can_be_mended) {
    expect_talk(
        "VERSION 399000 @f 1 ; @g f ; g\n@f 2 ;\ng\nhistory\n",
        USING("`VERSION`") "Defined word 'F'\n  ( -- n )\nDefined word 'G'\n  ( -- n )\n  Stack: [1]\n"
                           "Defined word 'F'\n  ( -- n )\n  Stack: [1 2]\nVERSION 399000\n@g f ;\n@f 2 ;",
        NULL);
    expect_talk("RESERVE X 4\nRESERVE X 8\nhistory\n",
                USING("`RESERVE`") "Defined word 'X'\n  ( -- addr )\nRESERVE X 4 ;", "[redefined]");
}

Test(repl, a_failed_line_puts_back_the_words_that_it_would_have_replaced) {
    Scratch scratch = scratch_new();
    const char *out = RUN(&scratch, "@f 1 ; @g 2 ; @h 3 ;\n@h 4 ; @f nope ;\n@g 5 ; 1 0 /\nf g h\nhistory\n",
                          "luxrepl", "--dialect", "current")
                          .out;
    cr_expect(strstr(out, "  Stack: [1 2 3]\nlux> @f 1 ;\n@g 2 ;\n@h 3 ;\n"), "%s", out);
    scratch_remove(&scratch);
}

Test(repl, a_block_keeps_its_address_while_the_words_around_it_change) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "part.lux", "RESERVE B 5 ;");
    const char *out = RUN(&scratch,
                          "@f 1 ;\nRESERVE A 4\nINCLUDE \"part.lux\"\nRESERVE LOST 100 nope\n@f 2 ;\nRESERVE "
                          "C 4\nB A - C B -\n",
                          "luxrepl", "--dialect", "current")
                          .out;
    cr_expect(strstr(out, "  Stack: [4 8]\n"), "%s", out);
    scratch_remove(&scratch);
}

Test(repl, a_list_of_fields_may_take_several_lines) {
    Scratch scratch = scratch_new();
    Outcome run = RUN(&scratch, "FIELDS P\nx y ;\nP.SIZE\n", "luxrepl", "--dialect", "current");
    cr_expect_str_empty(run.err);
    cr_expect_not_null(strstr(run.out, "Stack: [8]"), "%s", run.out);
    scratch_remove(&scratch);
}

Test(repl, an_included_file_runs_once_and_the_dialect_can_be_given) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "part.lux", "@two 2 ; 1");
    Outcome outcome = RUN(&scratch, "INCLUDE \"part.lux\"\ntwo OVER\nINCLUDE \"part.lux\"\n", "luxrepl",
                          "--dialect", "current");
    cr_expect_str_eq(outcome.out, "lux>   Stack: [1]\nlux>   Stack: [1 2 1]\nlux>   Stack: [1 2 1]\nlux> \n");
    outcome = RUN(&scratch, "1 2 OVER\n", "luxrepl", "--dialect", "300k");
    cr_expect(strstr(outcome.err, "[unknown-word]"), "%s", outcome.err);
    scratch_write(&scratch, "lux.json", "{\"dialect\": \"current\"}");
    cr_expect_str_eq(RUN(&scratch, "1 2 OVER\n", "luxrepl").out, "lux>   Stack: [1 2 1]\nlux> \n");
    scratch_remove(&scratch);
}
