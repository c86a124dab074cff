// Any walk through a graphical program's frames sees what a straight run saw, and each pixel leads to its
// command.
#include <criterion/criterion.h>

#include "base/checksum.h"
#include "tests/debug/rig.h"
#include "tests/support/random.h"

enum { SERIAL_ADDRESS = 0x20000, SPARE_ADDRESS = 0x20004, SIDE = 100 };

// Each frame queues a few random commands, and may send and present them. A command's ink is its serial
// number, so a pixel's colour says which command drew it. Each frame also writes to many pages, and makes
// many empty writes to the log, which count as much effort. So a short run has a long and heavy history.
static const char PAINTER[] =
    "@WIN_W %d ; @WIN_H %d ; RESERVE SEED 4 ; RESERVE QUEUE 8192 ; RESERVE QUEUED 4 ;\n"
    "@sys 0x100D4 STOREI 0x100D8 STOREI 0x10124 STOREI 0x100DC STOREI ;\n"
    "@below { n } SEED LOADI 1103515245 * 12345 + dup SEED STOREI 8 SHR 0xFFFF AND n MOD ;\n"
    "@put QUEUE QUEUED LOADI + STOREI QUEUED LOADI 4 + QUEUED STOREI ;\n"
    "@flush QUEUED LOADI [ QUEUE QUEUED LOADI 100 13 sys 0 QUEUED STOREI ] ? ;\n"
    "@begin { tag } 0x20000 LOADI inc 0x20000 STOREI tag put 110 below 10 - put 110 below 10 - put ;\n"
    "@ink 0x20000 LOADI put ; @size 14 below put 14 below put ;\n"
    "@command 5 below { kind }\n"
    "  kind 0 = [ 0 begin size ink ] ? kind 1 = [ 3 begin size ink ] ?\n"
    "  kind 2 = [ 8 begin size ink 4 below put ] ? kind 3 = [ 1 begin 26 below 65 + put ink 1 put ] ?\n"
    "  kind 4 = [ 2 begin ink 12 put 2 put 0x48690000 put ] ? UNGIRD\n"
    "  3 below 0 = [ 7 put ] ? 2 below [ flush ] ? ;\n"
    "@burden 0x200000 [ SEED LOADI over STOREI 4096 + ] %d #: drop [ 0 0 101 16 SHL 13 sys ] 2000 #: ;\n"
    "%d SEED STOREI 0 0 \"/dev/draw\" 10 sys 0 0 \"/dev/debug\" 10 sys\n"
    "[ 1 ] [ [ command ] 3 below inc #: burden YIELD ] |:";

static Rig *start_painter(int width, int height, int pages_written, int seed) {
    char *text = mem_printf(PAINTER, width, height, pages_written, seed);
    Rig *rig = rig_from_text("main.lux", text);
    cr_assert_not_null(rig);
    free(text);
    return rig;
}

static uint64_t checksum_of_buffers(const Machine *machine) {
    size_t size = (size_t)3 * machine_screen(machine)->width * machine_screen(machine)->height;
    uint8_t *rgb = mem_alloc(2 * size);
    machine_read_picture(machine, rgb);
    machine_read_buffer(machine, BACK_BUFFER, rgb + size);
    uint64_t checksum = checksum_add(CHECKSUM_START, rgb, 2 * size);
    free(rgb);
    return checksum;
}

static uint32_t cell_at(const Machine *machine, uint32_t address) {
    uint8_t bytes[4];
    machine_read_memory(machine, MACHINE_CODE_SPACE, address, bytes, sizeof bytes);
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

typedef struct {
    uint64_t time, checksum;
} FrameEnd;

// Indexed by frame. The caller frees them.
static FrameEnd *run_straight(const Rig *rig, uint32_t frames) {
    FrameEnd *ends = mem_zeroed(frames + 1, sizeof *ends);
    PlainRun *plain = plain_new(rig);
    for (uint32_t frame = 1; frame <= frames; frame++) {
        while (machine_screen(plain->machine)->frame == frame)
            cr_assert_neq(machine_run(plain->machine, UINT32_MAX), MACHINE_FAULTED);
        ends[frame] = (FrameEnd){machine_steps(plain->machine) - 1, checksum_of_buffers(plain->machine)};
    }
    plain_free(plain);
    return ends;
}

static void expect_frame(Rig *rig, const FrameEnd *ends, uint32_t frame) {
    debugger_go_to_frame(rig->debugger, frame);
    rig_work(rig);
    cr_assert_eq(rig->debugger->reason, STOP_AT_FRAME_END);
    cr_assert_eq(rig_now(rig), ends[frame].time, "frame %u", frame);
    cr_assert_eq(checksum_of_buffers(debugger_machine(rig->debugger)), ends[frame].checksum, "frame %u",
                 frame);
}

// The origin must be the first store to the queue after the program has counted the pixel's command.
// False if the pixel has none.
static bool expect_origin(Rig *rig, ScreenBuffer buffer, ScreenPoint point) {
    Debugger *debugger = rig->debugger;
    uint32_t serial = machine_read_pixel(debugger_machine(debugger), buffer, point);
    cr_assert_eq(pixel_has_origin(debugger_machine(debugger), buffer, point), serial != 0);
    if (serial == 0) return false;
    debugger_go_to_pixel(debugger, buffer, point);
    rig_work(rig);
    const Machine *machine = debugger_machine(debugger);
    cr_assert_eq(debugger->pixel_origin, ORIGIN_TAG_STORE);
    cr_assert_eq(cell_at(machine, SERIAL_ADDRESS), serial);
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK);
    int64_t stored = machine_stack_value(machine, MACHINE_DATA_STACK, depth - 2);
    cr_assert_eq(stored,
                 machine_stack_value(machine, MACHINE_LOCALS_STACK,
                                     (size_t)machine_register(machine, MACHINE_FRAME_REGISTER)),
                 "what is stored is not `tag`");
    return true;
}

static void walk_at_random(Rig *rig, const FrameEnd *ends, uint32_t frames, Random *random) {
    unsigned origins = 0;
    for (int i = 0; i < 20; i++) {
        expect_frame(rig, ends, 1 + random_below(random, frames));
        if (random_below(random, 3) == 0) rig_move(rig, MOVE_BACK, BY_WORD);
        if (random_below(random, 10) == 0) {
            machine_write_memory(debugger_machine(rig->debugger), MACHINE_CODE_SPACE, SPARE_ADDRESS,
                                 &(uint8_t){(uint8_t)i}, 1);
            debugger_note_edit(rig->debugger);
        }
        // Much of the screen is never drawn, so it takes a few tries to find a pixel that has an origin.
        for (unsigned tries = 0, before = origins; tries < 20 && origins == before; tries++) {
            ScreenPoint point = {random_below(random, SIDE), random_below(random, SIDE)};
            origins += expect_origin(rig, random_below(random, 2) ? FRONT_BUFFER : BACK_BUFFER, point);
        }
    }
    cr_expect_gt(origins, 14);
}

Test(screen, any_walk_agrees_with_a_straight_run) {
    enum { FRAMES = 50 };
    for (int seed = 1; seed <= 2; seed++) {
        Rig *rig = start_painter(SIDE + seed, SIDE, 1, seed);
        FrameEnd *ends = run_straight(rig, FRAMES);
        walk_at_random(rig, ends, FRAMES, &(Random){seed});
        free(ends);
        rig_free(rig);
    }
}

Test(screen, a_long_history_is_thinned_out_and_stays_right) {
    enum { FRAMES = 110, PAGES_WRITTEN = 1024 };
    Rig *rig = start_painter(SIDE, SIDE, PAGES_WRITTEN, 4);
    FrameEnd *ends = run_straight(rig, FRAMES);
    expect_frame(rig, ends, FRAMES);
    const Archive *archive = history_archive(rig->debugger->history);
    size_t bytes = 0;
    uint64_t longest_gap = 0, effort = machine_effort(debugger_machine(rig->debugger));
    VEC_EACH (entry, &archive->entries) {
        bytes += machine_bytes_held(entry->machine);
        uint64_t gap = entry > archive->entries.items ? entry->effort - entry[-1].effort : 0;
        if (gap > longest_gap) longest_gap = gap;
    }
    cr_expect_lt(bytes, MAX_ARCHIVE_BYTES + MAX_ARCHIVE_BYTES / 10);
    cr_expect_geq(longest_gap, 2 * ARCHIVE_INTERVAL);
    cr_expect_lt(longest_gap, effort / 5);
    cr_expect_eq(history_timeline(rig->debugger->history).first_frame, 1);
    walk_at_random(rig, ends, FRAMES, &(Random){4});
    free(ends);
    rig_free(rig);
}

Test(screen, a_search_passes_over_the_time_in_which_its_pixel_was_not_drawn) {
    Rig *rig = start_painter(2 * SIDE, SIDE, 1, 5);
    debugger_go_to_frame(rig->debugger, 60);
    rig_work(rig);
    const Archive *archive = history_archive(rig->debugger->history);
    PixelWatch never_drawn = {.point = {2 * SIDE - 1, 0}, .present_limit = UINT64_MAX};
    cr_assert_gt(archive->entries.count, 5);
    cr_expect_eq(archive_skip_undrawn(archive, vec_last(&archive->entries).time, &never_drawn),
                 archive->entries.items[0].time);
    rig_free(rig);
}

// The front buffer of the larger screen does not fit into the program's memory.
Test(screen, packing_keeps_both_buffers_and_the_memory_around_them) {
    static const ScreenPoint SIZES[] = {{101, 100}, {1400, 1000}};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Rig *rig = start_painter((int)SIZES[i].x, (int)SIZES[i].y, 1, 6);
        debugger_go_to_frame(rig->debugger, 8);
        rig_work(rig);
        Machine *whole = machine_copy(debugger_machine(rig->debugger));
        uint32_t last_pixel = FRONT_BUFFER_ADDRESS + FRONT_BUFFER_PIXEL_BYTES * (101 * 100 - 1);
        machine_write_memory(whole, MACHINE_CODE_SPACE, last_pixel, (const uint8_t *)"abcdefgh", 8);
        Machine *copy = machine_copy(whole);
        Buffer packed = {0};
        machine_pack_buffers(copy, &packed);
        cr_expect_lt(packed.length, 20000);
        cr_expect_eq(cell_at(copy, FRONT_BUFFER_ADDRESS), 0);
        machine_unpack_buffers(copy, buffer_text(&packed));
        cr_expect_eq(checksum_of_buffers(copy), checksum_of_buffers(whole));
        cr_expect(cell_at(copy, last_pixel) == 0x61626364 && cell_at(copy, last_pixel + 4) == 0x65666768);
        buffer_free(&packed);
        machine_free(copy);
        machine_free(whole);
        rig_free(rig);
    }
}
