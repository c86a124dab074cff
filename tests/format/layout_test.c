#include <criterion/criterion.h>

#include "compiler/format/format.h"

static void expect_with(FormatOptions options, Dialect dialect, const char *source, const char *expected) {
    Syntax *syntax = syntax_parse(text_of(source), dialect);
    Buffer out = {0};
    cr_expect(format_text(syntax, options, &out), "refused: %s", source);
    cr_expect_str_eq(buffer_string(&out), expected, "expected\n%s\ngot\n%s", expected, out.data);
    buffer_free(&out);
    syntax_free(syntax);
}

static void expect(const char *source, const char *expected) {
    expect_with((FormatOptions){0}, DIALECT_300K, source, expected);
}

static void expect_current(const char *source, const char *expected) {
    expect_with((FormatOptions){0}, DIALECT_CURRENT, source, expected);
}

Test(layout, evens_out_spaces) {
    expect("  @ square(n -- n)dup\t\u00A0*;  ", "@square (n -- n) dup * ;\n");
    expect("1[\"a  b\"][]?:( a   b )//  c", "1 [ \"a  b\" ] [ ] ?: ( a   b ) //  c\n");
    expect("5 1+ 2* 5-3", "5 1+ 2* 5-3\n");
    expect("", "");
    expect(" \t", "");
}

Test(layout, moves_nothing_to_where_it_would_mean_something_else) {
    expect(" \uFEFFx", " \uFEFFx\n");
    expect_current(" #!x", " #!x\n");
}

Test(layout, indents_bodies_and_quotations) {
    expect("@a\n// why\n1 [\n2 [\n3\n] ?\n] [\n4 ] ?:\n5\n  ;\n   a\n",
           "@a\n    // why\n    1 [\n        2 [\n            3\n        ] ?\n    ] [\n        4 ] ?:\n    "
           "5\n;\na\n");
    expect("@a [ [\n1\n] call ] call\n;\n", "@a [ [\n    1\n] call ] call\n;\n");
    expect("1 [\n2 ] [\n3\n] ?:\n", "1 [\n    2 ] [\n    3\n] ?:\n");
}

Test(layout, follows_the_options) {
    expect_with((FormatOptions){.indent_width = 2}, DIALECT_300K, "@a\n[\n1 ] ;\n", "@a\n  [\n    1 ] ;\n");
    expect_with((FormatOptions){.use_tabs = true}, DIALECT_300K, "@a\n[\n1 ] ;\n", "@a\n\t[\n\t\t1 ] ;\n");
}

Test(layout, keeps_line_breaks_and_their_endings) {
    expect("\n1  \n \n\n2\n\n", "\n1\n\n\n2\n\n");
    expect("@a \r\n1 ;", "@a\r\n    1 ;\r\n");
    expect("@a \r1 ;", "@a\r    1 ;\r");
    expect("1\r\n2\n3\r \n", "1\r\n2\n3\r \n");
    expect("@a\n\"x \n y\" ( p\nq )  . ;\n", "@a\n    \"x \n y\" ( p\nq ) . ;\n");
}

static void expect_kept(const char *source) {
    expect_current(source, source);
}

Test(layout, keeps_comments_lined_up) {
    expect("1         // a\n\"名\"  .   // b\n3   // c\n", "1         // a\n\"名\" .    // b\n3 // c\n");
    expect("@f\n  1     // a\n  [\n    2   // b\n  ] ;\n",
           "@f\n    1     // a\n    [\n        2 // b\n    ] ;\n");
    expect_kept("1 // a\n22 // b\n333  // two spaces\n");
    expect_kept("1       // a\n\nb\nc\nd\ne\n\n22      // far below\n");
}

Test(layout, leaves_tables_where_they_are) {
    expect_kept("@a     1 ;   ( x )\n@bcd   22 ;  ( y )\n");
    expect_kept("@a      4 ;\n@bc  3200 ;\n( why )\n@def   32 ;\n\n@g      1 ;\n");
    expect_kept("RESERVE x     4 ;\nRESERVE long 16 ;\n@LIMIT        9 ;\n");
    expect_kept(
        "@w\n    RED   TABLE      STOREI\n    GREEN TABLE  4 + STOREI\n    BLUE  TABLE 12 + STOREI\n;\n");
    expect_kept("10 10 10\n 9 10  9\n");
    expect("@a\t( -- )\t;\n@bc\t( n )\t;\n", "@a  ( -- )  ;\n@bc ( n )   ;\n");
}

Test(layout, moves_a_table_as_a_whole) {
    expect("@w\n\"a\"    [ x ]   ?\n\"bcd\"  [ yz ]  ?\n;\n",
           "@w\n    \"a\"    [ x ]   ?\n    \"bcd\"  [ yz ]  ?\n;\n");
    expect("@w\n  9  1\n100 20\n;\n", "@w\n      9  1\n    100 20\n;\n");
    expect("@a 1;   ( x )\n@b 234; ( y )\n", "@a 1 ;   ( x )\n@b 234 ; ( y )\n");
}

Test(layout, makes_no_table_of_what_lines_up_by_chance) {
    expect("@sq  dup ;\n5    sq\n", "@sq dup ;\n5 sq\n");
    expect("1   + x\n10 20 x\n", "1 + x\n10 20 x\n");
    expect("@a   1 ;\n\n@bcd 2 ;\n", "@a 1 ;\n\n@bcd 2 ;\n");
    expect("@a   1 ;\n@b    2 ;\n", "@a 1 ;\n@b 2 ;\n");
}

Test(layout, two_unlike_lines_are_too_few_to_show_a_column) {
    expect("ab  dup * .\ncde 1\n", "ab dup * .\ncde 1\n");
    expect("a  b c\nd  1\n", "a b c\nd 1\n");
    expect("x  LOADI 1 +\nyz LOADI\n", "x LOADI 1 +\nyz LOADI\n");
    expect("a   1 +\nb\ncde 2 +\n", "a 1 +\nb\ncde 2 +\n");
    expect_kept("a   1 +\ncde 2 -\n");
    expect_kept("a  b c\nd  1\ne  [ ]\n");
    expect_kept("abc LOADI\ndef LOADI 1 +\nx   LOADI .\n");
    expect_kept("@a   1 ;\n@bcd a a + ;\n");
}

Test(layout, widens_no_gap_to_make_up_for_a_stray_one) {
    expect("a   b  c\ndefgh  i\n", "a b c\ndefgh i\n");
    expect("abcd  x +\nefgh  x +\ni   j x +\n", "abcd  x +\nefgh  x +\ni j x +\n");
}

Test(layout, an_else_if_chain_stays_flat_or_nested) {
    expect_kept("@f\n    a [\n        1\n    ] [\n    b [\n        2\n    ] [\n    c [\n        3\n    ] ? ] "
                "?: ] ?:\n;\n");
    expect_kept("@f\n    a [ 1 ] [\n    b [ 2 ] [\n    3 ] ?: ] ?:\n;\n");
    expect_kept("@f\n    a [\n        1\n    ] [ b [\n        2\n    ] [\n        3\n    ] ?: ] ?:\n;\n");
    expect_kept("@f\n    a [ 1 ] [\n        b [ 2 ] [\n            3\n        ] ?:\n    ] ?:\n;\n");
    expect("a [ 1 ] [\n2 ] ?:\n", "a [ 1 ] [\n    2 ] ?:\n");
}

Test(layout, keeps_a_byte_order_mark_that_is_part_of_the_text) {
    expect("\uFEFF@sq   dup * ;\n", "\uFEFF@sq dup * ;\n");
    expect("\uFEFF  1", "\uFEFF1\n");
    expect("\uFEFF ", "\uFEFF");
    expect_current("\uFEFF #!x", "\uFEFF #!x\n");
}

Test(layout, indents_a_frame_that_ungird_closes_on_its_own_line) {
    expect_current("@f { a -- }\n1 { b }\n2 GIRD c\nc\nUNGIRD\nUNGIRD\nUNGIRD\n;\n",
                   "@f { a -- }\n    1 { b }\n        2 GIRD c\n            c\n        UNGIRD\n    UNGIRD\n"
                   "    UNGIRD\n;\n");
    expect_current("@f\n{ a }\na UNGIRD\n{ b }\nb\n;\n",
                   "@f\n    { a }\n    a UNGIRD\n    { b }\n    b\n;\n");
    expect_current("1 { a }\n[\nUNGIRD\n] CALL\n", "1 { a }\n[\n    UNGIRD\n] CALL\n");
}

Test(layout, knows_the_current_dialect) {
    expect_current("@f{a  b -- p'}\n @LIMIT $ g  pos@ T\"s\"\n;\n",
                   "@f { a b -- p' }\n    @LIMIT $g pos@ T\"s\"\n;\n");
    expect_current("FIELDS P\nx\ny\n ;\nRESERVE a 4\n  @f {\na\n} ;\n",
                   "FIELDS P\n    x\n    y\n;\nRESERVE a 4\n@f {\n    a\n} ;\n");
    expect_current("1  ( open ", "1 ( open ");
}

Test(layout, refuses_syntax_errors_but_not_unknown_words) {
    Syntax *syntax = syntax_parse(text_of("@a  [ ;"), DIALECT_AUTO);
    Buffer out = {0};
    cr_expect_not(format_text(syntax, (FormatOptions){0}, &out));
    cr_expect_eq(out.length, 0);
    syntax_free(syntax);
    expect("no  such", "no such\n");
}

Test(layout, stops_indenting_at_a_limit) {
    Buffer source = {0}, out = {0};
    for (int i = 0; i < MAX_NESTING; i++) buffer_add_string(&source, "[\n");
    buffer_add_repeated(&source, ']', MAX_NESTING);
    Syntax *syntax = syntax_parse(buffer_text(&source), DIALECT_300K);
    cr_assert(format_text(syntax, (FormatOptions){.indent_width = 1000}, &out));
    cr_expect_eq(strspn(strrchr(out.data, '[') - 512, " "), 512);
    cr_expect_eq(strrchr(out.data, '[')[-513], '\n');
    syntax_free(syntax);
    buffer_free(&source);
    buffer_free(&out);
}

static void expect_edited(const char *source, FormatEdits *edits, const char *expected) {
    Buffer text = {0};
    buffer_add_string(&text, source);
    while (edits->list.count > 0) {
        FormatEdit edit = vec_pop(&edits->list);
        buffer_replace(&text, edit.span.start, edit.span.end, text_of(edit.text));
    }
    cr_expect_str_eq(text.data, expected, "expected\n%s\ngot\n%s", expected, text.data);
    buffer_free(&text);
    format_edits_free(edits);
}

Test(range, changes_only_the_lines_that_it_touches) {
    const char *source = "@a  \n1  2 \n3   4\n;";
    Syntax *syntax = syntax_parse(text_of(source), DIALECT_300K);
    static const Span RANGES[] = {{5, 11}, {6, 6}, {8, 9}};
    for (size_t i = 0; i < COUNT_OF(RANGES); i++) {
        FormatEdits edits = {0};
        cr_assert(format_range(syntax, RANGES[i], (FormatOptions){0}, &edits));
        cr_expect_eq(edits.list.count, 3);
        expect_edited(source, &edits, "@a  \n    1 2\n3   4\n;");
    }
    syntax_free(syntax);
}

Test(range, sees_the_whole_of_a_table) {
    const char *source = "1\n\n@abc  1 ;\n@d    2 ;\n@e    3  ;\n\n4";
    Syntax *syntax = syntax_parse(text_of(source), DIALECT_300K);
    FormatEdits edits = {0};
    cr_assert(format_range(syntax, (Span){25, 25}, (FormatOptions){0}, &edits));
    expect_edited(source, &edits, "1\n\n@abc  1 ;\n@d    2 ;\n@e    3 ;\n\n4");
    syntax_free(syntax);
}

Test(typing, indents_a_line_of_half_typed_code) {
    static const struct {
        const char *source;
        uint32_t line;
        const char *expected;
    } CASES[] = {
        {"@a\n", 1, "@a\n    "},
        {"@a\n1 [\n \n@b ;", 2, "@a\n1 [\n        \n@b ;"},
        {"@a\n    1 [\n        ]", 2, "@a\n    1 [\n    ]"},
        {"@a [\n    ;", 1, "@a [\n;"},
        {"@a [\n  @b", 1, "@a [\n@b"},
        {"@a [\n  MODULE M", 1, "@a [\nMODULE M"},
        {"@a ;\n    ", 1, "@a ;\n"},
        {"] ]\n 1", 1, "] ]\n1"},
        {"@a \"x\n y\" ;", 1, "@a \"x\n y\" ;"},
        {"@a", 7, "@a"},
        {"\uFEFF  @a", 0, "\uFEFF@a"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Syntax *syntax = syntax_parse(text_of(CASES[i].source), DIALECT_300K);
        FormatEdits edits = {0};
        format_indent_line(syntax, CASES[i].line, (FormatOptions){0}, &edits);
        expect_edited(CASES[i].source, &edits, CASES[i].expected);
        syntax_free(syntax);
    }
}
