// Each path below /sys, but for drawing.
#include <time.h>

#include "tests/host/expect.h"
#include "tests/support/scratch.h"

Test(paths, only_sys_and_dev_open_and_unknown_names_are_empty) {
    Rig *rig = rig_new(0, 0, "");
    const char *closed[] = {"",      "/sys",      "sys/time",  "/etc/hostname",
                            "notes", "/sys/menu", "/dev/menu", "/system/time"};
    for (size_t i = 0; i < COUNT_OF(closed); i++)
        cr_expect_eq(rig_open(rig, closed[i], 6), -1, "%s", closed[i]);
    const char *empty[] = {"/dev/random", "/sys/",     "/sys/dialog", "/sys/chan/new",
                           "/sys/vm/1",   "/sys/file", "/sys/dirt",   "/sys/TIME"};
    for (size_t i = 0; i < COUNT_OF(empty); i++) {
        int32_t descriptor = rig_open(rig, empty[i], 0);
        EXPECT_BYTES(rig_read(rig, descriptor, 16), "");
        cr_expect_eq(rig_write(rig, descriptor, text_of("12345678")), 0);
        cr_expect_eq(rig_call(rig, SEEK, descriptor, 0, 0), -1);
        cr_expect_eq(rig_call(rig, SIZE, descriptor, 0, 0), -1);
    }
    rig_free(rig);
}

Test(paths, draw_reads_the_size_of_the_window) {
    Rig *rig = rig_new(0, 0, "");
    cr_expect_not(machine_screen(rig->machine)->is_open);
    int32_t draw = rig_open(rig, "/sys/draw", 0);
    cr_expect(machine_screen(rig->machine)->is_open);
    EXPECT_BYTES(rig_read(rig, draw, 9), "\xC0\x03\xD0\x02");
    EXPECT_BYTES(rig_read(rig, draw, 3), "");
    rig_free(rig);

    rig = rig_new(1, UINT32_MAX, "");
    cr_expect_eq(rig_call(rig, 7, 0, 0, 0), 100 << 16 | 4000);
    rig_free(rig);
}

Test(input, events_wait_in_their_queues) {
    Rig *rig = rig_new(0, 0,
                       "1 key down 300 9\n1 key up 65 1\n1 key down 66 1\n1 mouse move 258 4099\n"
                       "1 mouse down 1 2 3\n1 mouse up 1 2\n2 key down 67");
    int32_t keys = rig_open(rig, "/dev/kbd", 0), mouse = rig_open(rig, "/dev/mouse", 0);
    cr_expect_null(rig_read(rig, keys, 3).data);
    cr_expect_null(rig_read(rig, mouse, 7).data);
    cr_expect_eq(rig_call(rig, READ, keys, IMAGE, 8), -1);
    EXPECT_BYTES(rig_read(rig, keys, 99), "\0\0\x2C\1\x09\0\0\0");
    EXPECT_BYTES(rig_read(rig, keys, 8), "\1\0A\0\0\0\0\0");
    EXPECT_BYTES(rig_read(rig, keys, 7), "\0\0B\0");
    EXPECT_BYTES(rig_read(rig, keys, 8), "");
    EXPECT_BYTES(rig_read(rig, mouse, 8), "\2\0\2\1\3\0\0\0");
    EXPECT_BYTES(rig_read(rig, mouse, 8), "\3\3\1\0\2\0\0\0");
    cr_expect_eq(rig_write(rig, mouse, text_of("12345678")), 0);
    cr_expect_eq(rig_call(rig, READ, mouse, DATA, 8), 8);
    EXPECT_BYTES(rig_load(rig, DATA, 8), "\4\1\1\0\2\0\0\0");
    cr_expect_eq(machine_screen(rig->machine)->frame, 1, "nothing so far yields");

    cr_expect_eq(rig_call(rig, READ, mouse, DATA, 8), 0);
    cr_expect_eq(rig->stop, MACHINE_YIELDED);
    cr_expect_eq(rig_call(rig, READ, keys, DATA, 8), 8);
    cr_expect_eq(rig_call(rig, READ, keys, DATA, 8), 0);
    cr_expect_eq(rig_call(rig, READ, rig_open(rig, "/dev/audio", 0), DATA, 8), 0);
    cr_expect_eq(machine_screen(rig->machine)->frame, 3);
    rig_free(rig);
}

Test(input, a_full_queue_loses_the_newest) {
    Buffer events = {0};
    for (int code = 1; code <= 70; code++) buffer_printf(&events, "1 key down %d\n", code);
    buffer_add_string(&events, "1 mouse move 0 0\n");
    Rig *rig = rig_new(0, 0, events.data);
    int32_t keys = rig_open(rig, "/dev/kbd", 0);
    for (int code = 1; code <= 63; code++) cr_assert_eq(rig_read(rig, keys, 8).data[2], code);
    EXPECT_BYTES(rig_read(rig, keys, 8), "");
    cr_expect_eq(rig_read(rig, rig_open(rig, "/dev/mouse", 0), 8).length, 8);
    buffer_free(&events);
    rig_free(rig);
}

Test(time, stands_still_within_a_frame) {
    Rig *rig = rig_new(0, 0, "");
    int32_t time = rig_open(rig, "/dev/time", 0);
    EXPECT_BYTES(rig_read(rig, time, 99), "\x80\x43\x6D\x38\1\1\xD0\7\0\0\0\0\0\0\0\0");
    EXPECT_BYTES(rig_read(rig, time, 2), "\x80\x43");
    cr_expect_eq(rig_write(rig, time, text_of("1234")), -1);
    for (int frame = 1; frame < 64; frame++) rig_call(rig, YIELD, 0, 0, 0);
    EXPECT_BYTES(rig_read(rig, time, 16), "\x81\x43\x6D\x38\1\1\xD0\7\1\0\0\0\xF0\3\0\0");
    rig_free(rig);
}

Test(time, agrees_with_the_calendar_of_the_c_library) {
    Rig *rig = rig_new(0, 0, "");
    int32_t device = rig_open(rig, "/dev/time", 0);
    for (uint64_t seconds = 0; seconds < 14000000000; seconds += seconds < 70000000 ? 86399 : 15000017) {
        rig_call(rig, YIELD, 0, 0, 0);
        rig->clock_offset = 1000 * seconds - frame_standard_milliseconds(machine_screen(rig->machine)->frame);
        const uint8_t *found = (const uint8_t *)rig_read(rig, device, 16).data;
        struct tm date;
        gmtime_r(&(time_t){(time_t)(946684800 + seconds)}, &date);
        const int year = date.tm_year + 1900;
        const uint8_t expected[] = {date.tm_mday, date.tm_mon + 1, year & 255,   year >> 8,
                                    date.tm_sec,  date.tm_min,     date.tm_hour, 0};
        cr_assert_arr_eq(found + 4, expected, sizeof expected, "%llu", (unsigned long long)seconds);
    }
    rig_free(rig);
}

Test(audio, keeps_the_last_tone) {
    Rig *rig = rig_new(0, 0, "");
    const MachineScreen *screen = machine_screen(rig->machine);
    int32_t audio = rig_open(rig, "/dev/audio", 0);
    cr_expect_eq(rig_write(rig, audio, BYTES("\xB8\1\0\0\1\1\1\1")), 4);
    cr_expect_eq(rig_write(rig, audio, BYTES("\1\1\1")), 0);
    cr_expect(screen->tone_hertz == 440 && screen->tone_count == 1);
    cr_expect_eq(rig_call(rig, TONE, 880, 0, 0), 0);
    cr_expect(screen->tone_hertz == 880 && screen->tone_count == 2);
    rig_free(rig);
}

Test(font_files, seek_within_themselves_and_widths_keep_their_face) {
    Rig *rig = rig_new(0, 0, "");
    DRAW(rig, 5, 3);
    int32_t widths = rig_open(rig, "/sys/font/widths", 0), font = rig_open(rig, "/sys/font/chicago", 0);
    DRAW(rig, 5, 0);
    cr_expect_eq(rig_call(rig, SIZE, widths, 0, 0), 256);
    cr_expect_eq(rig_read(rig, widths, 999).data['i'], 10);
    EXPECT_BYTES(rig_read(rig, widths, 999), "");
    cr_expect_eq(rig_call(rig, SIZE, font, 0, 0), 8448);
    cr_expect_eq(rig_call(rig, SEEK, font, 9000, 0), 8448);
    cr_expect_eq(rig_call(rig, SEEK, font, -5, 0), 0);
    cr_expect_eq(rig_call(rig, SEEK, font, ' ', 0), ' ');
    EXPECT_BYTES(rig_read(rig, font, 1), "\4");
    cr_expect_eq(rig_write(rig, font, text_of("x")), 0);
    rig_free(rig);
}

Test(clipboard, is_replaced_by_a_write_and_read_from_each_position) {
    Rig *rig = rig_new(0, 0, "");
    int32_t first = rig_open(rig, "/sys/snarf", 0), second = rig_open(rig, "/sys/snarf", 0);
    EXPECT_BYTES(rig_read(rig, first, 9), "");
    cr_expect_eq(rig_call(rig, WRITE, first, DATA, 70000), 65536);
    cr_expect_eq(rig_write(rig, first, text_of("hello")), 5);
    EXPECT_BYTES(rig_read(rig, second, 2), "he");
    EXPECT_BYTES(rig_read(rig, second, 9), "llo");
    EXPECT_BYTES(rig_read(rig, first, 9), "hello");
    cr_expect_eq(rig_write(rig, first, text_of("")), 0);
    EXPECT_BYTES(rig_read(rig, second, 9), "");
    EXPECT_BYTES(rig_read(rig, rig_open(rig, "/sys/snarf", 0), 9), "");
    rig_free(rig);
}

Test(launch_path, is_trimmed_cut_and_kept_relative) {
    Rig *rig = rig_new(0, 0, "");
    int32_t launch = rig_open(rig, "/sys/launch", 0);
    char longest[300];
    memset(longest, 'x', sizeof longest);
    cr_expect_eq(rig_write(rig, launch, (Text){longest, sizeof longest}), 255);
    cr_expect_eq(rig_write(rig, launch, BYTES("apps/a.lux\r\n\0")), 10);
    cr_expect_eq(rig_write(rig, launch, text_of("/b.lux")), -1);
    cr_expect_eq(rig_write(rig, launch, text_of("a..b.lux")), -1);
    cr_expect_str_eq(machine_screen(rig->machine)->launch_path, "apps/a.lux");
    EXPECT_BYTES(rig_read(rig, launch, 99), "apps/a.lux");
    rig_free(rig);
}

static Rig *rig_with_disk(Scratch *scratch) {
    *scratch = scratch_new();
    scratch_write(scratch, "note", "abcdef");
    Rig *rig = rig_new(0, 0, "");
    rig->sandbox = sandbox_new(scratch->folder, NULL);
    return rig;
}

Test(disk_files, open_as_their_flags_say) {
    Scratch scratch;
    Rig *rig = rig_with_disk(&scratch);
    static const struct {
        const char *read, *left;
        int32_t written;
    } BY_FLAGS[] = {{"abcd", "abcdef", 0}, {"XYcd", "XYcdef", 2}, {"XYcd", "XYcdef", 2},
                    {"XYcd", "XYcdef", 2}, {"", "XY", 2},         {"", "XY", 2},
                    {"XY", "XY", 2},       {"XY", "XY", 2}};
    for (int32_t flags = 0; flags < 8; flags++) {
        scratch_write(&scratch, "note", "abcdef");
        int32_t file = rig_open(rig, "/sys/file/note", flags);
        cr_expect_eq(rig_write(rig, file, text_of("XY")), BY_FLAGS[flags].written);
        cr_expect_eq(rig_call(rig, SEEK, file, 0, 0), 0);
        cr_expect(has_bytes(rig_read(rig, file, 4), text_of(BY_FLAGS[flags].read)), "%d", flags);
        cr_expect_str_eq(scratch_read(&scratch, "note").data, BY_FLAGS[flags].left);
        const char *fresh = arena_printf(&scratch.arena, "/sys/file/new%d", flags);
        cr_expect_eq(rig_open(rig, fresh, flags) >= 100, flags >= 4);
    }
    rig_free(rig);
    scratch_remove(&scratch);
}

Test(disk_files, read_and_write_at_one_position) {
    Scratch scratch;
    Rig *rig = rig_with_disk(&scratch);
    int32_t file = rig_open(rig, "/dev/file//note", 2);
    EXPECT_BYTES(rig_read(rig, file, 2), "ab");
    cr_expect_eq(rig_write(rig, file, text_of("X")), 1);
    EXPECT_BYTES(rig_read(rig, file, 9), "def");
    EXPECT_BYTES(rig_read(rig, file, 9), "");
    cr_expect_eq(rig_call(rig, SEEK, file, -1, 0), -1);
    cr_expect_eq(rig_call(rig, SEEK, file, 8, 0), 8);
    rig_write(rig, file, text_of("Z"));
    cr_expect_eq(rig_call(rig, SIZE, file, 0, 0), 9);
    rig_call(rig, SEEK, file, INT32_MAX, 0);
    cr_expect_eq(rig_write(rig, file, text_of("Z")), 0);
    EXPECT_BYTES(scratch_read(&scratch, "note"), "abXdef\0\0Z");

    const char *wrong[] = {"/sys/file/",     "/sys/file///note", "/sys/file/a..b",
                           "/sys/file/../x", "/sys/dir/..",      "/sys/dir/no"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) cr_expect_eq(rig_open(rig, wrong[i], 6), -1, "%s", wrong[i]);
    while (rig_open(rig, "/sys/time", 0) > 0) continue;
    cr_expect_eq(rig_open(rig, "/sys/file/note", 6), -1);
    cr_expect_eq(scratch_read(&scratch, "note").length, 9, "an open that fails empties nothing");
    rig_free(rig);
    scratch_remove(&scratch);
}

Test(listings, hold_the_sorted_names_as_they_were_when_opened) {
    Scratch scratch;
    Rig *rig = rig_with_disk(&scratch);
    const char *names[] = {"Zoo/b", "Zoo/A", ".hidden", "apple", "_x", "Notes"};
    for (size_t i = 0; i < COUNT_OF(names); i++) scratch_write(&scratch, names[i], "");
    int32_t root = rig_open(rig, "/sys/dir", 0);
    scratch_write(&scratch, "late", "");
    EXPECT_BYTES(rig_read(rig, root, 8), ".hidden\n");
    EXPECT_BYTES(rig_read(rig, root, 99), "_x\napple\nnote\nNotes\nZoo/");
    EXPECT_BYTES(rig_read(rig, rig_open(rig, "/sys/dir//Zoo/", 0), 99), "A\nb");
    cr_expect_eq(rig_write(rig, root, text_of("x")), 0);
    cr_expect_eq(rig_call(rig, SEEK, root, 0, 0), -1);
    rig_free(rig);
    scratch_remove(&scratch);
}

// Some file systems cannot hold names that differ only in case.
static int64_t list_twins(void *context, const DiskRequest *request, Buffer *answer) {
    (void)context, (void)request;
    buffer_add_text(answer, BYTES("b\0ab\0Ab\0B\0AB\0"));
    return 0;
}

Test(listings, settle_ties_by_bytes) {
    Rig *rig = rig_new(0, 0, "");
    machine_set_host(rig->machine, (MachineHost){.use_disk = list_twins});
    EXPECT_BYTES(rig_read(rig, rig_open(rig, "/sys/dir", 0), 99), "AB\nAb\nab\nB\nb");
    rig_free(rig);
}
