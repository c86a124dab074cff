// Graphical programs, run by `luxc --run` and by `nux`.
#include <cJSON.h>
#include <png.h>
#include <unistd.h>

#include "tests/cli/outcome.h"
#include "vm/nuxr/sha256.h"

#define SCREEN_CASES LUX_SOURCE_DIR "/tests/host/screen/"
#define NUX(...) RUN(&scratch, NULL, "nux", __VA_ARGS__)

static const char LIBRARY[] =
    "VERSION 399000\n"
    "RESERVE bytes 32 ;\n"
    "@sys { n a b c -- result } n 0x100D4 STOREI a 0x100D8 STOREI c 0x10124 STOREI b 0x100DC STOREI 0x100D0 "
    "LOADI ;\n"
    "@open { path flags -- file } 10 path flags 0 sys ;\n"
    "@put { path text length -- } 13 path 6 open text length sys DROP ;\n"
    "@launch { path length -- } \"/sys/launch\" path length put ;\n"
    "@dot { ink -- } 6 0 0 ink sys DROP 7 bytes STOREI \"/dev/draw\" bytes 4 put ;\n"
    "@event ( -- n ) 9 0 0 0 sys ;\n"
    "@size ( -- ) 7 0 0 0 sys DUP 16 SHR . 120 EMIT 65535 AND . ;\n";

static Scratch scratch;

static void set_up(void) {
    scratch = scratch_new();
}

static void tear_down(void) {
    scratch_remove(&scratch);
}

TestSuite(commands, .init = set_up, .fini = tear_down);

// Writes NAME.lux, and compiles it to NAME.bin.
static void build(const char *name, const char *code) {
    const char *source = arena_printf(&scratch.arena, "%s.lux", name);
    scratch_write(&scratch, source, arena_printf(&scratch.arena, "%s%s\n", LIBRARY, code));
    Outcome outcome = LUXC(source);
    cr_assert(outcome.status == 0 && !*outcome.err, "%s", outcome.err);
}

// Runs main.lux with luxc, and main.bin with nux.
static void expect_both(const char *options, int status, const char *out, const char *in_err) {
    expect(SHELL(arena_printf(&scratch.arena, LUX_BIN_DIR "/luxc --run main.lux %s", options)), status, out,
           in_err);
    expect(SHELL(arena_printf(&scratch.arena, LUX_BIN_DIR "/nux main.bin %s", options)), status, out, in_err);
}

typedef struct {
    uint32_t width, height;
    const uint8_t *rgb;
} Picture;

// Decodes the file, and removes it.
static Picture take_picture(const char *name) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    cr_assert(png_image_begin_read_from_file(&image, scratch_path(&scratch, name)), "%s", image.message);
    cr_assert_eq(image.format, PNG_FORMAT_RGB);
    uint8_t *rgb = arena_alloc(&scratch.arena, (size_t)3 * image.width * image.height);
    cr_assert(png_image_finish_read(&image, NULL, rgb, 0, NULL));
    unlink(scratch_path(&scratch, name));
    return (Picture){image.width, image.height, rgb};
}

static const char *hex(const uint8_t *bytes, size_t count) {
    const char *text = "";
    for (size_t i = 0; i < count; i++) text = arena_printf(&scratch.arena, "%s%02x", text, bytes[i]);
    return text;
}

static void expect_case(Outcome outcome, const cJSON *expected) {
    expect(outcome, 0, "", NULL);
    Picture picture = take_picture("out.png");
    cr_assert_eq(picture.width, (uint32_t)cJSON_GetObjectItem(expected, "width")->valueint);
    cr_assert_eq(picture.height, (uint32_t)cJSON_GetObjectItem(expected, "height")->valueint);
    const cJSON *pixel;
    cJSON_ArrayForEach (pixel, cJSON_GetObjectItem(expected, "pixels")) {
        size_t x = (size_t)pixel->child->valueint, y = (size_t)pixel->child->next->valueint;
        cr_expect_str_eq(hex(picture.rgb + 3 * (y * picture.width + x), 3),
                         pixel->child->next->next->valuestring);
    }
    Sha256Digest digest = sha256_of(picture.rgb, (size_t)3 * picture.width * picture.height);
    cr_expect_str_eq(hex(digest.bytes, sizeof digest.bytes),
                     cJSON_GetObjectItem(expected, "sha256")->valuestring);
}

Test(commands, draw_the_expected_pictures_at_both_levels) {
    cJSON *cases = cJSON_Parse(scratch_read(&scratch, SCREEN_CASES "expected.json").data);
    cr_assert_gt(cJSON_GetArraySize(cases), 0);
    const cJSON *each;
    cJSON_ArrayForEach (each, cases) {
        const char *source = arena_printf(&scratch.arena, SCREEN_CASES "%s", each->string);
        const char *events = arena_printf(&scratch.arena, "%.*s.events", (int)strlen(source) - 4, source);
        const char *frames =
            arena_printf(&scratch.arena, "%d", cJSON_GetObjectItem(each, "frames")->valueint);
        for (int level = 0; level <= 1; level++) {
            const char *flag = level ? "-O1" : "-O0";
            expect_case(LUXC("--run", flag, source, "--frames", frames, "--events", events, "--screenshot",
                             "out.png"),
                        each);
            LUXC("-g", flag, source, "-o", "case.bin");
            expect_case(NUX("case.bin", "--frames", frames, "--events", events, "--screenshot", "out.png"),
                        each);
        }
    }
    cJSON_Delete(cases);
}

Test(commands, stop_at_the_last_frame_and_take_events_before_each) {
    build("main", "[ 1 ] [ event DUP . 32 EMIT YIELD ] |: ( lux-allow uneven-loop )");
    scratch_write(&scratch, "keys", "3 key down 67\n1 key down 65\n4 key down 68\n");
    expect_both("--frames 3 --events keys --stack", 0, "65 0 67 \nFinal stack: [65 0 67]\n", NULL);
    expect_both("--frames=2 --events - < keys", 0, "65 0 ", NULL);
    expect_both("--frames 2 --max-steps 3", 1, "", "step limit reached");
    cr_expect(strstr(NUX("main.bin", "--frames", "2", "--profile").out, "0 0 \n=== Profile"));
    cr_expect(strstr(NUX("main.bin", "--frames", "2", "--trace").out, "Final stack: [0 0]"));
    cr_expect(strstr(RUN(&scratch, "c\n", "nux", "main.bin", "--frames", "2", "--debug").out,
                     "0 0 \nLast frame done\n"));
}

Test(commands, take_the_size_from_the_source_unless_told) {
    build("main", "size");
    expect_both("", 0, "960x720", NULL);
    build("main", "( @WIN_W 300 @WIN_H 200 ) size");
    expect_both("", 0, "300x200", NULL);
    expect_both("--height 4000", 0, "300x4000", NULL);
    expect_both("--width 100 --height 101", 0, "100x101", NULL);
}

Test(commands, save_the_picture_after_a_halt_or_a_fault) {
    build("main", "0x102030 dot");
    expect(NUX("main.bin", "--frames", "9", "--screenshot", "out.png"), 0, "", NULL);
    cr_expect_str_eq(hex(take_picture("out.png").rgb, 6), "102030000000");
    build("main", "0x405060 dot 1 event / .");
    expect(LUXC("--run", "main.lux", "--frames", "9", "--screenshot", "out.png"), 1, "", "division by zero");
    cr_expect_str_eq(hex(take_picture("out.png").rgb, 3), "405060");
    expect(NUX("main.bin", "--screenshot", "OUT.PNG"), 1, "", "division by zero");
    cr_expect_str_eq(hex(take_picture("OUT.PNG").rgb, 3), "405060");
}

Test(commands, say_why_a_picture_is_black_or_its_size_a_guess) {
    build("main", "0 dot");
    expect_both("--screenshot out.png", 0, "", "out.png is all black: what a program draws shows only");
    scratch_write(&scratch, "plain.lux", "VERSION 399000 1 .");
    expect(LUXC("--run", "plain.lux", "--screenshot", "out.png"), 0, "1", "did not open /dev/draw");
    build("main", "1 dot");
    unlink(scratch_path(&scratch, "main.lux"));
    expect(NUX("main.bin", "--frames", "1", "--screenshot", "out.png"), 0, "", "no source or map is beside");
    expect(NUX("main.bin", "--frames", "1", "--screenshot", "out.png", "--width", "200"), 0, "", NULL);
}

Test(commands, never_save_a_picture_over_an_input) {
    build("main", "");
    scratch_write(&scratch, "keys.png", "1 key down 65");
    cr_assert_eq(symlink("main.lux", scratch_path(&scratch, "link.png")), 0);
    expect_both("--screenshot main.lux", 2, "",
                "cannot write main.lux: the name of a screenshot must end in .png");
    expect_both("--screenshot link.png", 2, "", "it is a link to a file that is no .png");
    expect_both("--screenshot no/out.png", 2, "", "its folder does not exist");
    expect_both("--events keys.png --screenshot ./keys.png", 2, "", "would overwrite keys.png");
    cr_expect_str_eq(scratch_read(&scratch, "keys.png").data, "1 key down 65");

    scratch_write(&scratch, "part.png", "1 .");
    build("main", "INCLUDE \"part.png\"");
    expect(LUXC("--run", "main.lux", "--screenshot", "part.png"), 2, "", "would overwrite");
    expect(SHELL("cp main.bin image.png"), 0, "", NULL);
    expect(NUX("image.png", "--screenshot", "image.png"), 2, "", "would overwrite image.png");
}

Test(commands, name_each_misuse) {
    build("main", "1 .");
    scratch_write(&scratch, "bad", "1 key down 65\n2 mouse click 1 2\n");
    expect_both("--frames 0", 2, "", "--frames takes a whole number from 1 to 2147483647, not '0'");
    expect_both("--width 99", 2, "", "--width takes a whole number from 100 to 4000");
    expect_both("--events bad", 2, "", "bad:2: expected `move`, `down` or `up`, but found `click`\n");
    expect_both("--events missing", 2, "", "cannot read missing: no such file");
    expect_both("--allow-files missing", 2, "", "cannot open the folder missing");
    expect(LUXC("main.lux", "--frames", "1"), 2, "", "--frames needs --run");
    expect(LUXC("--check", "main.lux", "--allow-files", "."), 2, "", "--allow-files needs --run");
    expect(LUXC("--run", "-", "--events", "-"), 2, "", "the events must be a file");
    expect(NUX("main.bin", "--debug", "--events", "-"), 2, "", "the events must be a file");
    expect(NUX("main.bin", "--disassemble", "--screenshot", "out.png"), 2, "", "--screenshot needs a run");

    scratch_write(&scratch, "main.lux", "1 .");
    LUXC("main.lux");
    expect_both("--frames 1", 2, "", "--frames needs a program in the current dialect, but main.");
    expect_both("--screenshot out.png", 2, "", "is for NUX, which has no screen");
    cr_expect_null(scratch_read(&scratch, "out.png").data);
}

Test(commands, note_once_that_there_is_no_window_and_run_on) {
    build("main", "1 dot YIELD 2 dot YIELD 5 .");
    Outcome outcome = NUX("main.bin");
    expect(outcome, 0, "5", "there is no window: ");
    cr_expect(strstr(outcome.err, "--frames N") && strchr(outcome.err, '\n')[1] == '\0', "%s", outcome.err);
    expect_both("--frames 3", 0, "5", NULL);
    build("main", "YIELD 20 \"hi\" 0 0 sys .");
    cr_expect_str_eq(NUX("main.bin").err, "[LUX-DEBUG] hi\n");
}

Test(commands, keep_the_disk_closed_unless_a_folder_is_given) {
    build("main",
          "\"/sys/file/missing\" 0 open . \"/sys/file/score\" \"42\" 2 put \"/sys/file/out\" \"lost\" 4 put");
    cr_expect_str_eq(
        LUXC("--run", "main.lux").err,
        "luxc: note: files are off limits unless a folder is given with --allow-files (opening `missing`)\n");
    cr_expect_null(scratch_read(&scratch, "score").data);

    scratch_write(&scratch, "secret", "kept");
    expect(SHELL("mkdir box && ln -s ../secret box/out"), 0, "", NULL);
    expect_both("--allow-files box", 0, "-1", "a symbolic link could leave the folder");
    cr_expect_str_eq(scratch_read(&scratch, "box/score").data, "42");
    cr_expect_str_eq(scratch_read(&scratch, "secret").data, "kept");
}

Test(commands, launch_the_next_program_in_a_fresh_machine) {
    build("main", "7 bytes STOREI 9 \"a/next.bin\" 10 launch YIELD event . 32 EMIT");
    build("box/a/next", "( @WIN_W 300 @WIN_H 200 ) bytes LOADI . 32 EMIT size 32 EMIT event .");
    scratch_write(&scratch, "keys", "2 key down 65\n2 key down 66\n3 key down 67\n");
    expect_both("--allow-files box --events keys", 0, "65 0 300x200 67", NULL);
    expect_both("--allow-files box --frames 9", 0, "0 ", NULL);
    expect_both(
        "", 2, "0 ",
        "cannot launch a/next.bin: files are off limits unless a folder is given with --allow-files\n");
    expect_both("--allow-files .", 2, "0 ", "cannot launch a/next.bin: it is missing");

    build("main", "\"a/next.bin\" 10 launch 1 event / .");
    expect_both("--allow-files box", 1, "0 300x200 0", "division by zero");
    build("main", "\"main.bin\" 8 launch");
    expect_both("--allow-files . --max-steps 1000", 1, "", "step limit reached");
    build("main", "\"keys\" 4 launch");
    expect_both("--allow-files .", 2, "", "cannot launch keys: it is neither a .lux nor a .bin");
    build("main", "\"text.bin\" 8 launch");
    scratch_write(&scratch, "text.bin", "NUXR, but no more");
    expect_both("--allow-files .", 1, "", "text.bin");
}

Test(commands, launch_a_source_only_from_luxc_and_only_from_inside_the_folder) {
    build("main", "\"a/next.lux\" 10 launch");
    scratch_write(&scratch, "box/a/next.lux", "VERSION 399000 INCLUDE \"lib/part.lux\" 2 .");
    scratch_write(&scratch, "box/lib/part.lux", "1 .");
    expect(LUXC("--run", "main.lux", "--allow-files", "box"), 0, "12", NULL);
    expect(NUX("main.bin", "--allow-files", "box"), 2, "", "needs `luxc --run`");

    const char *outside = scratch_write(&scratch, "outside.lux", "3 .");
    expect(SHELL("ln -s ../outside.lux box/soft.lux && ln outside.lux box/hard.lux"), 0, "", NULL);
    const char *paths[] = {outside, "../outside.lux", "soft.lux", "hard.lux"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        scratch_write(&scratch, "box/a/next.lux",
                      arena_printf(&scratch.arena, "VERSION 399000 INCLUDE \"%s\"", paths[i]));
        expect(LUXC("--run", "main.lux", "--allow-files", "box"), 1, "",
               "outside the folder given with --allow-files");
    }
    build("main", "\"soft.lux\" 8 launch");
    expect(LUXC("--run", "main.lux", "--allow-files", "box"), 2, "",
           "cannot launch soft.lux: a symbolic link");
}
