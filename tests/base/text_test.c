#include <criterion/criterion.h>

#include "base/checksum.h"
#include "base/decode.h"
#include "base/line_index.h"
#include "base/name_table.h"
#include "base/report.h"
#include "base/utf8.h"
#include "tests/support/random.h"

static const char SAMPLE[] = "@café \"€\" ;\r\n5 café .";

Test(decode, each_way_of_saving_gives_the_same_text_and_the_same_bytes_back) {
    for (Encoding encoding = ENCODING_UTF8; encoding <= ENCODING_WINDOWS_1252; encoding++) {
        for (int has_mark = 0; has_mark < 2; has_mark++) {
            bool is_utf32 = encoding == ENCODING_UTF32_LE || encoding == ENCODING_UTF32_BE;
            if (has_mark ? encoding == ENCODING_WINDOWS_1252 : is_utf32) continue;
            Buffer bytes = {0}, text = {0};
            TextFormat format = {.encoding = encoding, .has_mark = has_mark};
            cr_assert(encode_text(text_of(SAMPLE), format, &bytes));
            cr_assert(decode_text(buffer_text(&bytes), &text, &format), "encoding %d", encoding);
            cr_expect_str_eq(buffer_string(&text), SAMPLE);
            cr_expect(format.encoding == encoding && format.has_mark == has_mark && format.exact);
            buffer_free(&bytes);
            buffer_free(&text);
        }
    }
}

Test(decode, a_character_that_the_code_page_lacks_is_refused) {
    Buffer bytes = {0};
    cr_expect_not(encode_text(text_of("😀"), (TextFormat){.encoding = ENCODING_WINDOWS_1252}, &bytes));
    buffer_free(&bytes);
}

Test(line_index, positions_agree_with_counting_by_hand) {
    static const struct {
        const char *text;
        uint32_t widths[3];
    } PIECES[] = {{"a", {1, 1, 1}}, {"é", {2, 1, 1}}, {"€", {3, 1, 1}}, {"😀", {4, 2, 1}}};
    static const char *const ENDINGS[] = {"\n", "\r\n", "\r"};
    Random random = {3};
    for (ColumnUnit unit = COLUMN_BYTES; unit <= COLUMN_CODE_POINTS; unit++) {
        Buffer text = {0};
        IndexList offsets = {0};
        VEC(Position) positions = {0};
        for (Position at = {0}; at.line < 8;) {
            vec_push(&offsets, (uint32_t)text.length);
            vec_push(&positions, at);
            uint32_t piece = random_below(&random, COUNT_OF(PIECES));
            bool ends_line = at.column && random_below(&random, 100) == 0;
            buffer_add_string(&text, ends_line ? RANDOM_PICK(&random, ENDINGS) : PIECES[piece].text);
            at = ends_line ? (Position){at.line + 1, 0}
                           : (Position){at.line, at.column + PIECES[piece].widths[unit]};
        }
        LineIndex lines = {0};
        line_index_build(&lines, buffer_text(&text));
        uint32_t wrong = 0;
        for (uint32_t i = 0; i < offsets.count; i++) {
            Position got = line_index_position(&lines, offsets.items[i], unit), wanted = positions.items[i];
            wrong += got.line != wanted.line || got.column != wanted.column ||
                     line_index_offset(&lines, wanted, unit) != offsets.items[i];
        }
        cr_expect_eq(wrong, 0);
        line_index_free(&lines);
        vec_free(&offsets);
        vec_free(&positions);
        buffer_free(&text);
    }
}

Test(line_index, a_position_outside_the_text_is_clamped) {
    LineIndex lines = {0};
    line_index_build(&lines, text_of("😀a\r\nb"));
    cr_expect_eq(line_index_offset(&lines, (Position){0, 1}, COLUMN_UTF16), 0);
    cr_expect_eq(line_index_offset(&lines, (Position){0, UINT32_MAX}, COLUMN_UTF16), 5);
    cr_expect_eq(line_index_offset(&lines, (Position){9, 0}, COLUMN_UTF16), 8);
    line_index_free(&lines);
}

Test(name_table, ignores_ascii_case_only) {
    NameTable names = {0};
    cr_expect_eq(name_table_add(&names, text_of("Café")), 0);
    cr_expect_eq(name_table_add(&names, text_of("CAFé")), 0);
    cr_expect_eq(name_table_find(&names, text_of("CAFÉ")), NAME_ABSENT);
    cr_expect(text_is(name_table_text(&names, 0), "Café"));
    name_table_free(&names);
}

Test(text, edit_distance_counts_a_swap_once) {
    cr_expect_eq(text_edit_distance(text_of("sqaure"), text_of("SQUARE"), 2), 1);
    cr_expect_eq(text_edit_distance(text_of("dup"), text_of("negate"), 2), 3);
}

Test(report, a_caret_stands_under_the_culprit_and_no_control_character_gets_out) {
    LineIndex lines = {0};
    line_index_build(&lines, text_of("1 .\n\"\x1b\" sqare ."));
    Buffer out = {0};
    report_render(&(Report){"main.lux", &lines, {8, 13}, SEVERITY_ERROR, "unknown word", "code", NULL, "try"},
                  false, &out);
    cr_expect_str_eq(buffer_string(&out), "main.lux:2:5: error: unknown word [code]\n"
                                          "    2 | \"␛\" sqare .\n"
                                          "      |     ^^^^^\n"
                                          "      = help: try\n");
    buffer_free(&out);
    line_index_free(&lines);
}

Test(utf8, only_a_whole_byte_order_mark_at_the_start_counts) {
    cr_expect_eq(utf8_mark_length(text_of("\uFEFFx")), 3);
    cr_expect_eq(utf8_mark_length(text_of("x\uFEFF")), 0);
    cr_expect_eq(utf8_mark_length((Text){"\uFEFF", 2}), 0);
}

Test(checksum, is_fnv_1a_however_the_bytes_are_split) {
    cr_expect_eq(checksum_add(CHECKSUM_START, "foobar", 6), 0x85944171F73967E8U);
    cr_expect_eq(checksum_add(checksum_add(CHECKSUM_START, "fo", 2), "obar", 4), 0x85944171F73967E8U);
}

Test(memory, formats_texts_of_any_length) {
    for (int length = 0; length < 600; length++) {
        char *text = mem_printf("%*s!", length, "");
        cr_assert_eq(strspn(text, " "), (size_t)length);
        cr_assert_str_eq(text + length, "!");
        free(text);
    }
}
