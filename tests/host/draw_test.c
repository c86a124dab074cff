// The commands of the draw device.
#include "tests/host/expect.h"

enum { FILL, GLYPH, LINE, OUTLINE, SCALE, FACE, NOTHING, PRESENT, PATTERN, CUSTOM_GLYPH, TILE, MODE };
enum { WHITE = 0xFFFFFF };

static Rig *rig;

static void set_up(void) {
    rig = rig_new(101, 100, "");
}

static void tear_down(void) {
    rig_free(rig);
}

TestSuite(draw, .init = set_up, .fini = tear_down);

Test(draw, shows_nothing_until_it_presents_and_never_clears) {
    DRAW(rig, FILL, 1, 0, 1, 1, 0x7F123456, NOTHING);
    EXPECT_BYTES(rig_load(rig, FRONT, 8), "\0\0\0\0\0\0\0\0");
    DRAW(rig, PRESENT, FILL, 0, 0, 1, 1, WHITE);
    EXPECT_BYTES(rig_load(rig, FRONT, 8), "\xFF\0\0\0\xFF\x12\x34\x56");
    EXPECT_BYTES(rig_load(rig, FRONT + 101 * 100 * 4 - 4, 8), "\xFF\0\0\0\0\0\0\0");
    cr_expect_eq(machine_screen(rig->machine)->frame, 1);
    expect_shape(rig, 0, 0, "##");
}

Test(draw, the_front_buffer_is_memory) {
    DRAW(rig, PRESENT);
    rig_store(rig, FRONT + 4 * (101 * 50 + 7), BYTES("\0\1\2\3"));
    cr_expect_eq(pixel_of(rig->machine, 7, 50), 0x010203);
    expect_shape(rig, 0, 0, "");
}

Test(draw, a_write_stops_at_what_it_cannot_use) {
    cr_expect_eq(DRAW(rig, NOTHING, SCALE, 1, 12, NOTHING), 12);
    cr_expect_eq(DRAW(rig, NOTHING, -1), 4);
    cr_expect_eq(DRAW(rig, NOTHING, FILL, 0, 0, 5, 5), 4);
    cr_expect_eq(DRAW(rig, NOTHING, LINE, 0, 0, WHITE, 1, -1, NOTHING), 4);
    cr_expect_eq(DRAW(rig, LINE, 0, 0, WHITE, 1, 5, 0x41414141), 0);
    cr_expect_eq(DRAW(rig, LINE, 0, 0, WHITE, 1, INT32_MAX, 0x41414141), 0);
    cr_expect_eq(DRAW(rig, LINE, 0, 0, WHITE, 1, 1, 0x20414141, LINE, 0, 0, WHITE, 1, 0), 52);
    cr_expect_eq(rig_write(rig, rig_open(rig, "/dev/draw", 0), BYTES("\0\0\0\6\0\0")), 4);
    expect_shape(rig, 0, 0, "");
}

Test(draw, fills_and_outlines_are_clipped) {
    DRAW(rig, FILL, -2, -1, 4, 3, WHITE, FILL, 5, 5, 0, 9, WHITE, FILL, 5, 5, 9, -1, WHITE, OUTLINE, 5, 5, 0,
         9, WHITE);
    expect_shape(rig, 0, 0, "## ##");
    DRAW(rig, FILL, 99, 99, INT32_MAX, INT32_MAX, WHITE, FILL, INT32_MIN, 0, INT32_MAX, 9, WHITE);
    expect_shape(rig, 99, 99, "##");
    DRAW(rig, OUTLINE, 10, 10, 4, 3, WHITE, OUTLINE, 15, 10, 1, 1, WHITE);
    expect_shape(rig, 10, 10, "####.# #..# ####");
    DRAW(rig, OUTLINE, 98, 97, INT32_MAX, INT32_MAX, WHITE);
    expect_shape(rig, 98, 97, "### #.. #..");
}

Test(draw, patterns_follow_the_window_and_not_the_rectangle) {
    static const char *const SHAPES[] = {"#.#. .#.# #.#.", ".... #### ....", ".... .#.# ....",
                                         ".#.# #### .#.#", "#.#. .#.# #.#."};
    for (int32_t pattern = 0; pattern < 5; pattern++) {
        DRAW(rig, PATTERN, 3, 9, 4, 3, WHITE, 0x100 + pattern);
        expect_shape(rig, 3, 9, SHAPES[pattern]);
    }
    DRAW(rig, FILL, 0, 0, 3, 2, WHITE, PATTERN, -1, -1, 4, 3, 0, 0);
    expect_shape(rig, 0, 0, ".#. #.#");
}

Test(draw, the_mode_maps_each_colour_as_it_is_drawn) {
    static const int32_t CASES[][3] = {
        {0, 0xE04030, 0xE04030}, {1, 0xE04030, 0x6E6E6E}, {1, WHITE, WHITE},    {2, 0xE04030, 0x555555},
        {2, 0x808080, 0xAAAAAA}, {3, 0x7F7F7F, 0},        {3, 0x808080, WHITE}, {4, 0xE04030, 0xEE7700},
        {4, 0x0070A0, 0x0077AA}, {4, 0xAA0000, 0xDD0000}}; // the last lies midway to 0x770000
    for (int32_t i = 0; i < (int32_t)COUNT_OF(CASES); i++)
        DRAW(rig, MODE, CASES[i][0], MODE, 5, MODE, -1, MODE, 0x101, FILL, i, 0, 1, 1, CASES[i][1]);
    DRAW(rig, PRESENT);
    for (uint32_t i = 0; i < COUNT_OF(CASES); i++)
        cr_expect_eq(pixel_of(rig->machine, i, 0), (uint32_t)CASES[i][2], "%u", i);
}

Test(draw, a_tile_skips_its_key_before_the_mode_applies) {
    int32_t tile = rig_store(rig, TEXT + 0x101, BYTES("\xE0\x40\x30\1\2\3\1\2\3\xFF\xFF\xFF"));
    DRAW(rig, FILL, 0, 0, 9, 9, 0x0000FF, TILE, 0, 0, 2, 0, 0x010203, tile, 12, TILE, -1, 3, 2, 0, 0, tile,
         99);
    DRAW(rig, MODE, 1, TILE, 4, 0, 2, 7, 0x55010203, tile, 12, PRESENT);
    static const uint32_t PIXELS[][3] = {{0, 0, 0xE04030}, {1, 0, 0x010203}, {1, 1, WHITE},
                                         {0, 3, 0x010203}, {0, 4, WHITE},    {1, 4, 0x0000FF},
                                         {4, 0, 0x6E6E6E}, {5, 0, 0x0000FF}, {5, 1, WHITE}};
    for (size_t i = 0; i < COUNT_OF(PIXELS); i++)
        cr_expect_eq(pixel_of(rig->machine, PIXELS[i][0], PIXELS[i][1]), PIXELS[i][2], "%zu", i);

    DRAW(rig, FILL, 0, 0, 9, 9, 0);
    rig_store(rig, MEMORY_END - 3, BYTES("\xFF\xFF\xFF"));
    cr_expect_eq(DRAW(rig, TILE, 0, 0, 2, 0, 0, tile, 11, TILE, 0, 0, 2, 0, 0, MEMORY_END - 11, 12, TILE, 0,
                      0, -2, 0, 0, tile, 12, TILE, 0, 0, INT32_MAX, 0, 0, tile, INT32_MAX, TILE, 0, 0, 65536,
                      0, 0, tile, 12),
                 160);
    expect_shape(rig, 0, 0, "");
}

// A font of that side whose glyph 1 is a diagonal of three pixels, and whose glyph 2 is its last pixel.
static int32_t store_font(int32_t side) {
    int32_t glyph_bytes = side * side / 8;
    rig_store(rig, TEXT + 0x1000 * side, BYTES("\0\1\1"));
    rig_store(rig, TEXT + 0x1000 * side + 256 + glyph_bytes, BYTES("\x80\x40\x20"));
    rig_store(rig, TEXT + 0x1000 * side + 256 + 3 * glyph_bytes - 1, BYTES("\1"));
    return TEXT + 0x1000 * side;
}

Test(draw, a_font_in_memory_has_one_of_three_sizes) {
    for (int32_t side = 8; side <= 24; side += 8) {
        int32_t font = store_font(side), size = 256 + 32 * side * side;
        DRAW(rig, CUSTOM_GLYPH, 5, 6, WHITE, 0, 0x101, font, size, CUSTOM_GLYPH, 50, 6, WHITE, 0, 1, font,
             size + 1);
        expect_shape(rig, 5, 6, "#.. .#. ..#");
        DRAW(rig, CUSTOM_GLYPH, 0, 0, WHITE, 1, 2, font, size);
        expect_shape(rig, (uint32_t)side - 1, (uint32_t)side - 1, "#");
    }
    // The second tile lies below the first.
    rig_store(rig, store_font(16) + 256 + 32 + 8, BYTES("\x80"));
    DRAW(rig, CUSTOM_GLYPH, 0, -3, WHITE, 1, 1, store_font(16), 8448);
    expect_shape(rig, 0, 5, "#");
}

Test(draw, a_glyph_of_no_width_is_left_out_unless_it_is_the_space) {
    int32_t font = store_font(8);
    rig_store(rig, font + 256 + 8 * ' ', BYTES("\xC0\0\0\0\0\0\0\0\xFF"));
    DRAW(rig, CUSTOM_GLYPH, 0, 0, WHITE, 1, ' ', font, 2304, CUSTOM_GLYPH, 0, 9, WHITE, 1, '!', font, 2304);
    expect_shape(rig, 0, 0, "##");
}

Test(draw, a_scale_multiplies_or_is_a_size) {
    int32_t font = store_font(8);
    static const struct {
        int32_t face, scale;
        const char *shape;
    } CASES[] = {{0, -7, "#.. .#. ..#"},
                 {0, 16, "#.. .#. ..#"},
                 {0x101, 12, "#.. .#. ..#"},
                 {0, 12, "#. .#"},
                 {0, 6, "#"},
                 {0, 24, "#... .##. .##. ...#"},
                 {1, 18, "#... .##. .##. ...#"},
                 {1, 2, "##.... ##.... ..##.. ..##.. ....## ....##"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        DRAW(rig, FACE, CASES[i].face, CUSTOM_GLYPH, 20, 30, WHITE, CASES[i].scale, 1, font, 2304);
        expect_shape(rig, 20, 30, CASES[i].shape);
    }
    DRAW(rig, CUSTOM_GLYPH, 99, 98, WHITE, INT32_MAX, 1, font, 2304, CUSTOM_GLYPH, INT32_MAX, INT32_MIN,
         WHITE, INT32_MAX, 1, font, 2304);
    expect_shape(rig, 99, 98, "## ##");
}

// Chicago's full stop is three wide, with a square of ink at column 1 and row 10.
Test(draw, text_advances_by_the_scaled_widths) {
    DRAW(rig, GLYPH, 0, 0, 0x100 + '.', WHITE, 1);
    expect_shape(rig, 0, 10, ".## .##");
    DRAW(rig, LINE, -3, 0, WHITE, 1, 6, 0x2E2E202E, (int32_t)0xE92E2E2E);
    expect_shape(rig, 0, 10, ".##.....##.......## .##.....##.......##");
    DRAW(rig, LINE, 0, 0, WHITE, 24, 2, 0x2E2E0000);
    expect_shape(rig, 0, 15, ".###.### .###.### .###.###");
    DRAW(rig, FACE, 3, LINE, 0, 0, WHITE, 1, 2, 0x2E2E0000);
    expect_shape(rig, 4, 10, "##........## ##........##");
}

Test(draw, scale_zero_and_the_plain_calls_take_the_default) {
    DRAW(rig, GLYPH, 0, 0, '.', WHITE, 0);
    expect_shape(rig, 0, 7, "## ##");
    DRAW(rig, SCALE, 0x101);
    rig_call(rig, 5, 0, rig_store_string(rig, ".."), 0);
    expect_shape(rig, 0, 10, ".##.## .##.##");
    cr_expect_eq(pixel_of(rig->machine, 1, 10), WHITE);
    DRAW(rig, FACE, 3);
    rig_call(rig, 19, 0, '.' << 24 | 40 << 12 | 50, 0);
    expect_shape(rig, 40, 60, ".## .##");
    DRAW(rig, SCALE, 0);
    rig_call(rig, 19, store_font(16), 1 << 24 | 40 << 12 | 50, 0);
    expect_shape(rig, 40, 50, "#. .#");
}

Test(large_window, shows_all_of_its_picture_and_spares_the_image) {
    Rig *large = rig_new(2000, 2000, "");
    rig_store(large, 0xA00000, BYTES("kept"));
    char *image = mem_copy(rig_load(large, IMAGE, 40).data, 40);
    DRAW(large, FILL, 0, 0, 2000, 2000, 0x102030, FILL, 1999, 0, 1, 2000, WHITE, PRESENT, FILL, 0, 0, 2000,
         2000, 0);
    cr_expect_eq(large->stop, MACHINE_PAUSED, "so much work asks for a pause");
    uint8_t *rgb = picture_of(large->machine);
    size_t wrong = 0;
    for (size_t i = 0; i < (size_t)2000 * 2000; i++)
        wrong += memcmp(rgb + 3 * i, i % 2000 == 1999 ? "\xFF\xFF\xFF" : "\x10\x20\x30", 3) != 0;
    cr_expect_eq(wrong, 0);
    cr_expect(has_bytes(rig_load(large, IMAGE, 40), (Text){image, 40}));
    EXPECT_BYTES(rig_load(large, 0xA00000, 4), "kept");
    free(image);
    free(rgb);
    rig_free(large);
}

Test(large_window, a_headless_image_may_reach_into_the_front_buffer) {
    // Opens the screen, and writes the commands that follow the path. Then comes a megabyte of zeros.
    static const char CODE[] =
        "\x21\x00\x01\x10\x2B/dev/draw\0"
        "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x10\0\0\0\x10\0\0\x11\x22\x33\0\0\0\7"
        "\x00\x00\x00\x00\x0A\x29\x00\x01\x00\xD4\x00\x00\x01\x10\x05\x29\x00\x01\x00\xD8"
        "\x00\x00\x00\x00\x00\x29\x00\x01\x00\xDC"
        "\x00\x00\x00\x00\x0D\x29\x00\x01\x00\xD4\x00\x00\x64\x00\x1C\x29\x00\x01\x00\xD8"
        "\x00\x00\x01\x10\x0F\x29\x00\x01\x00\xDC\x35";
    Buffer image = {0};
    buffer_add_text(&image, BYTES(CODE));
    buffer_add_repeated(&image, '\0', 1 << 20);
    Rig *headless = rig_new_for(buffer_text(&image), 0, 0, "");
    while (machine_run(headless->machine, 100) < MACHINE_HALTED) continue;
    cr_expect(machine_halted(headless->machine));
    for (uint32_t y = 0; y < 20; y += 3) cr_expect_eq(pixel_of(headless->machine, 0, y), 0x112233);
    cr_expect_eq(pixel_of(headless->machine, 959, 719), 0x112233);
    EXPECT_BYTES(rig_load(headless, FRONT, 4), "\0\0\0\0");
    buffer_free(&image);
    rig_free(headless);
}

Test(long_write, is_cut_short_and_can_be_resumed) {
    Rig *large = rig_new(0, 0, "");
    enum { COUNT = 1000 };
    for (int32_t i = 0; i < COUNT; i++)
        rig_store_cells(large, DATA + 24 * i, (int32_t[]){FILL, 0, 0, 960, 720, 1}, 6);
    int32_t draw = rig_open(large, "/dev/draw", 0);
    cr_expect_eq(rig_call(large, WRITE, draw, DATA, 24 * COUNT), 24 * 376);
    cr_expect_eq(rig_call(large, WRITE, draw, DATA + 24 * 990, 240), 240);
    rig_free(large);
}
