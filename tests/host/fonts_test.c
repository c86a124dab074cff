// Programs measure text by the widths, but take line heights and many positions for granted.
#include <criterion/criterion.h>

#include "tests/host/rig.h"

static const struct {
    const char *path;
    int32_t face;
    double least_average, most_average; // pixels a character of prose
} FACES[] = {
    {"/sys/font/chicago", 0, 5.5, 6.5}, {"/sys/font/geneva", 2, 6.5, 7.5}, {"/sys/font/monaco", 3, 10, 10}};

static const char PROSE[] =
    "Most of what a program shows is short: a menu, the label of a button, or one line that "
    "tells the player which key to press when the game is over.";

typedef struct {
    int left, top, right, bottom; // of the ink, inclusive; left is 16 if there is none
} Ink;

static bool is_set(const uint8_t *font, int code, int column, int row) {
    return font[256 + 32 * code + column / 8 * 16 + row] & 0x80 >> column % 8;
}

static Ink ink_of(const uint8_t *font, int code) {
    Ink ink = {16, 16, -1, -1};
    for (int row = 0; row < 16; row++) {
        for (int column = 0; column < 16; column++) {
            if (!is_set(font, code, column, row)) continue;
            if (column < ink.left) ink.left = column;
            if (column > ink.right) ink.right = column;
            if (row < ink.top) ink.top = row;
            ink.bottom = row;
        }
    }
    return ink;
}

static uint8_t *read_font(Rig *rig, const char *path) {
    Text font = rig_read(rig, rig_open(rig, path, 0), 9999);
    cr_assert_eq(font.length, 8448);
    return (uint8_t *)mem_copy(font.data, font.length);
}

static void check_glyph(const uint8_t *font, int32_t face, int code) {
    Ink ink = ink_of(font, code);
    cr_expect_eq(font[code] > 0, code >= 32 && code <= 126, "face %d, %d", face, code);
    cr_expect_eq(ink.left<16, code> 32 && code <= 126, "face %d, %d", face, code);
    if (ink.left == 16) return;
    cr_expect(ink.left >= 1 && ink.right < font[code] && ink.top >= 2 && ink.bottom <= 14, "face %d, %c",
              face, code);
    if (face == 3) cr_expect_eq(font[code], 10);
    if (ascii_is_digit((char)code)) cr_expect_eq(font[code], font['0'], "a score must not jump about");
    if (ascii_is_digit((char)code) || (code >= 'A' && code <= 'Z'))
        cr_expect(ink.top == 3 && ink.bottom == 11, "face %d, %c", face, code);
    if (code >= 'a' && code <= 'z')
        cr_expect_eq(ink.bottom, strchr("gjpqy", code) ? 14 : 11, "face %d, %c", face, code);
    for (int other = 33; other < code; other++)
        cr_expect_arr_neq(font + 256 + 32 * code, font + 256 + 32 * other, 32, "%c is like %c", code, other);
}

Test(fonts, keep_to_the_metrics) {
    Rig *rig = rig_new(0, 0, "");
    for (size_t i = 0; i < COUNT_OF(FACES); i++) {
        uint8_t *font = read_font(rig, FACES[i].path);
        for (int code = 0; code < 256; code++) check_glyph(font, FACES[i].face, code);
        double total = 0;
        for (const char *c = PROSE; *c; c++) total += font[(uint8_t)*c];
        double average = total / (double)strlen(PROSE);
        cr_expect(average >= FACES[i].least_average && average <= FACES[i].most_average, "%s: %f",
                  FACES[i].path, average);
        free(font);
    }
    rig_free(rig);
}

Test(fonts, are_drawn_as_their_files_say) {
    for (size_t i = 0; i < COUNT_OF(FACES); i++) {
        Rig *rig = rig_new(256, 256, "");
        uint8_t *font = read_font(rig, FACES[i].path);
        for (int code = 0; code < 256; code++)
            DRAW(rig, 5, FACES[i].face, 1, code % 16 * 16, code / 16 * 16, code, 0xFFFFFF, 1);
        DRAW(rig, 7);
        uint8_t *rgb = picture_of(rig->machine);
        size_t wrong = 0;
        for (int y = 0; y < 256; y++)
            for (int x = 0; x < 256; x++)
                wrong += (rgb[(size_t)3 * (256 * y + x)] != 0) !=
                         is_set(font, y / 16 * 16 + x / 16, x % 16, y % 16);
        cr_expect_eq(wrong, 0, "%s", FACES[i].path);
        free(rgb);
        free(font);
        rig_free(rig);
    }
}
