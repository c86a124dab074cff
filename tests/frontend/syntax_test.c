#include <criterion/criterion.h>

#include "compiler/syntax/frame_comment.h"
#include "tests/support/random.h"

static const char *const PIECES[] = {
    "@",       ";",      "[",    "]",      "(",   ")",    "\"",     "//",     "\n",      "\r\n",
    " ",       " ",      " ",    "dup",    "a",   "M::x", "1",      "-",      "0x",      "--",
    "?:",      "|:",     "{",    "}",      "$",   "\\",   "MODULE", "IMPORT", "AS",      "INCLUDE",
    "RESERVE", "FIELDS", "GIRD", "UNGIRD", "T\"", "“",    "é",      "😀",      "\xC2\xA0"};

static void expect_only_space(const Syntax *syntax, uint32_t from, uint32_t to) {
    cr_assert_leq(from, to, "tokens overlap in: %s", syntax->text.data);
    for (uint32_t at = from; at < to; at++) {
        char c = syntax->text.data[at];
        if (!ascii_is_space(c) && c != '\xC2' && c != '\xA0') cr_assert_fail("lost: %s", syntax->text.data);
    }
}

Test(syntax, any_text_gives_a_tree_that_holds_every_byte) {
    Random random = {1};
    for (int round = 0; round < 600; round++) {
        Buffer text = {0};
        for (uint32_t n = random_below(&random, 30); n > 0; n--)
            buffer_add_string(&text, RANDOM_PICK(&random, PIECES));
        Syntax *syntax = syntax_parse(buffer_text(&text), (Dialect)(round % 3));
        uint32_t end = 0;
        for (uint32_t i = 0; i < syntax->tokens.count; i++) {
            Token token = syntax_token(syntax, i);
            expect_only_space(syntax, end, token.start);
            end = token.end;
        }
        expect_only_space(syntax, end, (uint32_t)text.length);
        syntax_free(syntax);
        buffer_free(&text);
    }
}

static Dialect recognise(const char *text) {
    Syntax *syntax = syntax_parse(text_of(text), DIALECT_AUTO);
    Dialect dialect = syntax->dialect;
    syntax_free(syntax);
    return dialect;
}

Test(syntax, any_one_sign_means_the_current_dialect) {
    const char *const signs[] = {"INCLUDE \"a\"", "0 loadi",        "1 0 STOREI", "RESERVE a 4",
                                 "@f { a } ;",    "@f GIRD a ;",    "T\"a\"",     "1 FRAME!",
                                 "0 local@",      "VERSION 399000", "@f ; $f",    "FIELDS T a"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        cr_expect_eq(recognise(signs[i]), DIALECT_CURRENT, "%s", signs[i]);
}

Test(syntax, a_stray_word_or_a_comment_is_no_sign) {
    const char *const texts[] = {"1 2 over",
                                 "{",
                                 "{ }",
                                 "( LOADI )",
                                 "\"INCLUDE \\\"a\"",
                                 "// GIRD a",
                                 "include \"a\"",
                                 "@loadi ; loadi",
                                 "@T ; T\"a\"",
                                 "$5",
                                 "MODULE FIELDS a b"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_eq(recognise(texts[i]), DIALECT_300K, "%s", texts[i]);
}

Test(syntax, documentation_is_the_comments_directly_above) {
    Syntax *syntax = syntax_parse(text_of("( far )\n\n// One.\r\n// Two.\r@f ( n -- n ) ;"), DIALECT_AUTO);
    Buffer text = {0};
    syntax_add_documentation(syntax, &syntax->definitions.items[0], &text);
    cr_expect_str_eq(buffer_string(&text), "One.\nTwo.");
    buffer_free(&text);
    syntax_free(syntax);
}

Test(syntax, an_unclosed_comment_documents_nothing) {
    static const char *const TEXTS[] = {"@f (", "@f ; (", "@f ( n @g ;"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        Syntax *syntax = syntax_parse(text_of(TEXTS[i]), DIALECT_AUTO);
        Buffer text = {0};
        syntax_add_documentation(syntax, &syntax->definitions.items[0], &text);
        cr_expect_str_empty(buffer_string(&text), "%s", TEXTS[i]);
        buffer_free(&text);
        syntax_free(syntax);
    }
}

Test(syntax, the_fix_for_an_unclosed_string_closes_it_after_a_backslash) {
    Syntax *syntax = syntax_parse(text_of("\"abc\\"), DIALECT_AUTO);
    cr_expect_str_eq(syntax->diagnostics.list.items[0].fixes[0].text, "\\\"");
    syntax_free(syntax);
}

Test(syntax, a_comment_names_the_slots_of_a_frame) {
    static const char *const CASES[][2] = {
        {"FRAME! ( 0:h 1:max-w )", "h max-w ?"},
        {"FRAME! ( 0:h, 2:x_1 )", "h ? x_1"},
        {"FRAME!\n(1:w,0:h)", "h w ?"},
        {"FRAME! // 0:h 1:w", "h w ?"},
        {"FRAME! ( h w 0: :x 3:d 18446744073709551616:e -1:f )", "? ? ?"},
        {"FRAME! DUP ( 0:h )", "? ? ?"},
        {"FRAME!", "? ? ?"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Syntax *syntax = syntax_parse(text_of(CASES[i][0]), DIALECT_CURRENT);
        Text names[] = {text_of("?"), text_of("?"), text_of("?")};
        frame_comment_read(syntax, 0, COUNT_OF(names), names);
        char *got = mem_printf("%.*s %.*s %.*s", TEXT_ARG(names[0]), TEXT_ARG(names[1]), TEXT_ARG(names[2]));
        cr_expect_str_eq(got, CASES[i][1], "%s gives %s", CASES[i][0], got);
        free(got);
        syntax_free(syntax);
    }
}
