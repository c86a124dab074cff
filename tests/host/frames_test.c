// Frames, and copies of a machine that has a screen.
#include <criterion/criterion.h>

#include "tests/host/rig.h"

#define JMP_TO_NEXT "\x21\x00\x60\x00\x05"
#define YIELD_OP "\x36"
#define POP_OP "\x01"

static void expect_asked(const Rig *rig, uint32_t frames) {
    cr_assert_eq(rig->frames_asked.count, frames);
    for (uint32_t i = 0; i < frames; i++) cr_expect_eq(rig->frames_asked.items[i], i + 1);
}

Test(frames, each_starts_once_however_the_run_is_sliced_and_copied) {
    for (uint64_t slice = 1; slice <= 4; slice++) {
        Rig *rig = rig_new_for(BYTES(JMP_TO_NEXT YIELD_OP YIELD_OP JMP_TO_NEXT), 0, 0, "");
        machine_run(rig->machine, 0);
        expect_asked(rig, 0);
        while (machine_screen(rig->machine)->frame <= 9) {
            machine_run(rig->machine, slice);
            machine_run(rig->machine, 0);
            Machine *copy = machine_copy(rig->machine);
            machine_free(rig->machine);
            rig->machine = copy;
        }
        expect_asked(rig, 9);
        cr_expect_eq(machine_steps(rig->machine), 14);
        rig_free(rig);
    }
}

Test(frames, a_retried_fault_starts_no_frame_again) {
    Rig *rig = rig_new_for(BYTES(JMP_TO_NEXT YIELD_OP POP_OP YIELD_OP), 0, 0, "");
    cr_expect_eq(machine_run(rig->machine, 100), MACHINE_YIELDED);
    for (int i = 0; i < 3; i++) cr_expect_eq(machine_run(rig->machine, 100), MACHINE_FAULTED);
    cr_expect_eq(machine_screen(rig->machine)->frame, 2);
    machine_set_stack_depth(rig->machine, MACHINE_DATA_STACK, 1);
    cr_expect_eq(machine_run(rig->machine, 100), MACHINE_YIELDED);
    expect_asked(rig, 2);
    rig_free(rig);
}

Test(frames, a_yield_counts_when_another_stop_hides_it) {
    Rig *rig = rig_new_for(BYTES(JMP_TO_NEXT YIELD_OP YIELD_OP), 0, 0, "");
    machine_set_breakpoints(rig->machine, (const uint32_t[]){IMAGE + 6}, 1);
    cr_expect_eq(machine_run(rig->machine, 100), MACHINE_BREAKPOINT);
    cr_expect_eq(machine_screen(rig->machine)->frame, 2);
    cr_expect_eq(machine_run(rig->machine, 100), MACHINE_YIELDED);
    expect_asked(rig, 2);
    rig_free(rig);

    rig = rig_new(0, 0, "");
    machine_set_watchpoints(rig->machine, &(MachineRange){0x100DC, 4}, 1);
    rig_call(rig, YIELD, 0, 0, 0);
    cr_expect_eq(rig->stop, MACHINE_WATCHPOINT);
    cr_expect_eq(machine_screen(rig->machine)->frame, 2);
    rig_free(rig);
}

Test(frames, the_number_is_a_read_only_register) {
    Rig *rig = rig_new(0, 0, "");
    cr_expect_str_eq(machine_type(rig->machine)->registers[SCREEN_FRAME_REGISTER].name, "frame");
    rig_call(rig, YIELD, 0, 0, 0);
    cr_expect_not(machine_set_register(rig->machine, SCREEN_FRAME_REGISTER, 7));
    cr_expect_eq(machine_register(rig->machine, SCREEN_FRAME_REGISTER), 2);
    cr_expect_not(machine_type_has_screen(machine_type_named("nux")));
    rig_free(rig);
}

Test(copies, keep_their_own_picture_files_input_and_clipboard) {
    Rig *rig = rig_new(100, 100, "1 key down 65");
    int32_t keys = rig_open(rig, "/dev/kbd", 0), clipboard = rig_open(rig, "/dev/snarf", 0);
    rig_write(rig, clipboard, text_of("old"));
    DRAW(rig, 0, 0, 0, 1, 1, 0x112233);
    Machine *copy = machine_copy(rig->machine);
    rig_read(rig, keys, 8);
    rig_write(rig, clipboard, text_of("new"));
    rig_call(rig, CLOSE, clipboard, 0, 0);
    DRAW(rig, 11, 3, 0, 0, 0, 9, 9, 0xFFFFFF, 7);

    machine_free(rig->machine);
    rig->machine = copy;
    cr_expect_eq(pixel_of(copy, 0, 0), 0);
    DRAW(rig, 0, 1, 0, 1, 1, 0x445566, 7);
    cr_expect_eq(pixel_of(copy, 0, 0), 0x112233);
    cr_expect_eq(pixel_of(copy, 1, 0), 0x445566);
    cr_expect_eq(rig_read(rig, keys, 8).length, 8);
    cr_expect(text_is(rig_read(rig, clipboard, 9), "old"));
    rig_free(rig);
}

Test(copies, share_all_of_the_picture_that_has_not_changed) {
    Rig *rig = rig_new(0, 0, "");
    size_t blank = machine_bytes_held(rig->machine), picture = (size_t)960 * 720 * 4;
    cr_expect_lt(blank, picture / 10, "a console program holds no picture");
    DRAW(rig, 0, 0, 0, 960, 720, 0x808080, 7);
    size_t alone = machine_bytes_held(rig->machine);
    cr_expect_gt(alone, 2 * picture);

    Machine *copy = machine_copy(rig->machine);
    DRAW(rig, 0, 0, 0, 960, 720, 0x808080, 0, 500, 500, 4, 4, 0xFF0000, 7);
    cr_expect_lt(machine_bytes_held(rig->machine) + machine_bytes_held(copy), alone + blank + picture / 20);
    machine_free(copy);
    rig_free(rig);
}
