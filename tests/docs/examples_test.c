// Each program in examples/ prints what expected/ holds for it, optimised or not. A game plays its own
// events.
#include <criterion/criterion.h>
#include <png.h>

#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/support/process.h"

#define EXAMPLES LUX_SOURCE_DIR "/examples"

static const char LANDER[] = EXAMPLES "/lander/main.lux";
static const char LANDER_EVENTS[] = EXAMPLES "/lander/main.events";

enum { LANDER_WIDTH = 480, LANDER_HEIGHT = 360 };
enum { WHITE = 0xF4F1EA, GOLD = 0xFFD166, RED = 0xF2613F, GREEN = 0x06D6A0, SLATE = 0x2A2F4A };

typedef struct {
    uint8_t rgb[LANDER_HEIGHT][LANDER_WIDTH][3];
    const char *output;
} Picture;

static void expect_output(Scratch *scratch, const char *program, const char *name) {
    const char *path = arena_printf(&scratch->arena, LUX_SOURCE_DIR "/tests/docs/expected/%.*s.txt",
                                    (int)strcspn(name, "."), name);
    Text expected = scratch_read(scratch, path);
    cr_assert_not_null(expected.data, "%s is missing", path);
    static const char *const LEVELS[] = {"-O0", "-O1"};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Outcome run = RUN(scratch, NULL, "luxc", "--run", "--own-events", LEVELS[i], program);
        cr_expect_eq(run.status, 0, "%s: %s", name, run.err);
        cr_expect(text_is(expected, run.out), "%s prints at %s:\n%s", name, LEVELS[i], run.out);
    }
}

Test(examples, print_what_they_should) {
    Scratch scratch = scratch_new();
    StringList names = {0};
    cr_assert(folder_list(EXAMPLES, &names));
    unsigned programs = 0;
    VEC_EACH (name, &names) {
        const char *form = path_has_extension(*name, ".lux") ? "" : "/main.lux";
        const char *program = arena_printf(&scratch.arena, EXAMPLES "/%s%s", *name, form);
        if (!scratch_read(&scratch, program).data) continue;
        expect_output(&scratch, program, *name);
        programs++;
    }
    cr_expect_gt(programs, 0);
    string_list_free(&names);
    scratch_remove(&scratch);
}

static const Picture *play_lander(Scratch *scratch, const char *events, const char *frames) {
    Outcome run = RUN(scratch, NULL, "luxc", "--run", LANDER, "--events", events, "--frames", frames,
                      "--screenshot", "lander.png");
    cr_assert_eq(run.status, 0, "%s", run.err);
    png_image png = {.version = PNG_IMAGE_VERSION};
    cr_assert(png_image_begin_read_from_file(&png, scratch_path(scratch, "lander.png")));
    cr_assert(png.width == LANDER_WIDTH && png.height == LANDER_HEIGHT);
    png.format = PNG_FORMAT_RGB;
    Picture *picture = arena_alloc(&scratch->arena, sizeof *picture);
    cr_assert(png_image_finish_read(&png, NULL, picture->rgb, 0, NULL));
    picture->output = run.out;
    return picture;
}

static int colour_at(const Picture *picture, int x, int y) {
    const uint8_t *pixel = picture->rgb[y][x];
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

// The glyphs are the host's, so the banner is known by its colour alone.
static bool has_banner(const Picture *picture, int colour) {
    for (int x = 140; x < 340; x++)
        if (colour_at(picture, x, 135) == colour) return true;
    return false;
}

Test(examples, the_lander_waits_flies_and_lands) {
    Scratch scratch = scratch_new();
    const Picture *waiting = play_lander(&scratch, LANDER_EVENTS, "29");
    cr_expect(has_banner(waiting, GOLD));
    cr_expect_eq(colour_at(waiting, 72, 56), WHITE, "the top of the ship");
    cr_expect_eq(colour_at(waiting, 161, 16), GOLD, "the end of the fuel gauge");

    const Picture *flying = play_lander(&scratch, LANDER_EVENTS, "135");
    cr_expect_not(has_banner(flying, GOLD));
    cr_expect_eq(colour_at(flying, 142, 117), WHITE, "the top of the ship");
    cr_expect_eq(colour_at(flying, 143, 147), RED, "the tip of the flame");
    cr_expect_eq(colour_at(flying, 161, 16), SLATE, "the end of the fuel gauge");

    const Picture *landed = play_lander(&scratch, LANDER_EVENTS, "400");
    cr_expect(has_banner(landed, GREEN));
    cr_expect_eq(colour_at(landed, 359, 276), WHITE, "the top of the ship");
    cr_expect_eq(colour_at(landed, 359, 300), GREEN, "the pad");
    scratch_remove(&scratch);
}

Test(examples, the_lander_crashes_without_its_engines_and_starts_again) {
    Scratch scratch = scratch_new();
    const char *events = scratch_write(&scratch, "fall.events",
                                       "1 key down 32\n2 key up 32\n250 key down 32\n251 key up 32\n");
    const Picture *crashed = play_lander(&scratch, events, "500");
    cr_expect(has_banner(crashed, RED));
    cr_expect_str_eq(crashed->output, "Crashed.\nCrashed.\n");
    scratch_remove(&scratch);
}

Test(examples, a_file_of_the_lander_runs_the_game_with_its_own_events_unless_others_are_named) {
    Scratch scratch = scratch_new();
    const char *ship = EXAMPLES "/lander/ship.lux";
    Outcome own = RUN(&scratch, NULL, "luxc", "--run", "--includer", "--own-events", ship);
    cr_expect_str_eq(own.out, "Landed with 130 fuel left.\n");
    cr_expect_not_null(strstr(own.err, "lander/main.events"), "%s", own.err);
    Outcome other =
        RUN(&scratch, "1 key down 27\n", "luxc", "--run", "--own-events", "--events", "-", LANDER);
    cr_expect(other.status == 0 && other.out_length == 0, "%s%s", other.out, other.err);
    cr_expect_str_empty(RUN(&scratch, NULL, "luxc", "--run", "--frames", "1", LANDER).err,
                        "not asked to play");
    scratch_remove(&scratch);
}

Test(examples, a_300k_program_has_no_events_of_its_own) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.events", "1 key down 27\n");
    Outcome run =
        RUN(&scratch, NULL, "luxc", "--run", "--own-events", scratch_write(&scratch, "a.lux", "7 ."));
    cr_expect_str_eq(run.out, "7");
    cr_expect_str_empty(run.err);
    scratch_remove(&scratch);
}

Test(examples, have_no_diagnostic_not_even_a_hint) {
    Scratch scratch = scratch_new();
    const char *folder = EXAMPLES;
    cr_expect_str_eq(text_trim(text_of(RUN(&scratch, NULL, "luxc", "--check", "--json", folder).out)).data,
                     "[]\n");
    scratch_remove(&scratch);
}
