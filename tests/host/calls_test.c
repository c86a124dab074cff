// The system calls, apart from what each device does with them.
#include "tests/host/expect.h"

static Rig *rig;

static void set_up(void) {
    rig = rig_new(200, 150, "1 key down 65 3\n1 mouse down 300 5000 3\n1 key up 66\n");
}

static void tear_down(void) {
    rig_free(rig);
}

TestSuite(calls, .init = set_up, .fini = tear_down);

Test(calls, only_the_store_of_b_calls_and_only_the_result_can_be_loaded) {
    // Opens "/sys/time", reads 5 bytes, stores `b` again with `c` reset, and loads what it must not.
    static const char CODE[] =
        "\x21\x00\x60\x00\x0F/sys/time\0"
        "\x00\x00\x00\x00\x0A\x29\x00\x01\x00\xD4\x00\x00\x60\x00\x05\x29\x00\x01\x00\xD8"
        "\x00\x00\x00\x00\x00\x29\x00\x01\x00\xDC\x28\x00\x01\x00\xD0\x29\x00\x01\x00\xD8"
        "\x00\x00\x00\x00\x0C\x29\x00\x01\x00\xD4\x00\x00\x00\x00\x05\x29\x00\x01\x01\x24"
        "\x00\x00\x80\x00\x00\x29\x00\x01\x00\xDC"
        "\x00\x00\x00\x00\x09\x29\x00\x01\x00\xD0\x28\x00\x01\x00\xD0"
        "\x00\x00\x80\x00\x00\x29\x00\x01\x00\xDC\x28\x00\x01\x00\xD0"
        "\x28\x00\x01\x00\xD4";
    Rig *own = rig_new_for(BYTES(CODE), 0, 0, "");
    cr_expect_eq(machine_run(own->machine, 100), MACHINE_FAULTED);
    cr_assert_eq(machine_stack_depth(own->machine, MACHINE_DATA_STACK), 2);
    cr_expect_eq(machine_stack_value(own->machine, MACHINE_DATA_STACK, 0), 5);
    cr_expect_eq(machine_stack_value(own->machine, MACHINE_DATA_STACK, 1), -1);
    rig_free(own);
}

Test(calls, open_gives_the_lowest_free_descriptor) {
    for (int32_t descriptor = 100; descriptor <= 1023; descriptor++)
        cr_assert_eq(rig_open(rig, "/sys/anything", 0), descriptor);
    cr_expect_eq(rig_open(rig, "/sys/anything", 0), -1);
    cr_expect_eq(rig_call(rig, CLOSE, 500, 0, 0), 0);
    cr_expect_eq(rig_call(rig, CLOSE, 200, 0, 0), 0);
    cr_expect_eq(rig_call(rig, CLOSE, 200, 0, 0), -1);
    cr_expect_eq(rig_open(rig, "/sys/anything", 0), 200);
    cr_expect_eq(rig_open(rig, "/sys/anything", 0), 500);
}

Test(calls, a_descriptor_that_is_not_open_fails) {
    rig_open(rig, "/sys/font/monaco", 0);
    const int32_t descriptors[] = {0, 99, 101, 1024, -1, INT32_MIN},
                  commands[] = {CLOSE, READ, WRITE, POLL, BIND, SEEK, SIZE};
    for (size_t d = 0; d < COUNT_OF(descriptors); d++)
        for (size_t c = 0; c < COUNT_OF(commands); c++)
            cr_expect_eq(rig_call(rig, commands[c], descriptors[d], DATA, 1), -1);
}

Test(calls, a_buffer_is_cut_at_the_end_of_memory_and_kept_out_of_the_image) {
    int32_t font = rig_open(rig, "/sys/font/monaco", 0);
    cr_expect_eq(rig_call(rig, READ, font << 16 | 7, DATA, 0), 7);
    cr_expect_eq(rig_call(rig, READ, font, MEMORY_END - 3, INT32_MAX), 3);
    cr_expect_eq(rig_call(rig, READ, font, MEMORY_END, 1), -1);
    cr_expect_eq(rig_call(rig, READ, font, -4, 1), -1);
    cr_expect_eq(rig_call(rig, READ, font, DATA, -1), -1);
    cr_expect_eq(rig_call(rig, READ, font, IMAGE - 2, 4), -1);
    cr_expect_eq(rig_call(rig, READ, font, DATA, 9000), 8448 - 10);
    cr_expect_eq(rig_call(rig, OPEN, MEMORY_END, 0, 0), -1);
    cr_expect_eq(rig_call(rig, OPEN, rig_store(rig, MEMORY_END - 8, text_of("/sys/kbd")), 0, 0), 101);
}

Test(calls, a_read_sets_off_a_watchpoint) {
    machine_set_watchpoints(rig->machine, &(MachineRange){DATA + 2, 1}, 1);
    rig_read(rig, rig_open(rig, "/sys/time", 0), 16);
    cr_expect_eq(rig->stop, MACHINE_WATCHPOINT);
}

Test(calls, write_block_takes_its_arguments_from_memory) {
    int32_t log = rig_open(rig, "/sys/debug", 0), text = rig_store_string(rig, "abc");
    cr_expect_eq(
        rig_call(rig, WRITE_BLOCK, rig_store_cells(rig, DATA, (int32_t[]){log, text, 2, 9, 9}, 5), 0, 0), 2);
    cr_expect_str_eq(rig->log.data, "ab");
    const int32_t wrong[][3] = {
        {log, text, 0}, {log, text, -1}, {log, MEMORY_END - 1, 2}, {log + 1, text, 1}};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        cr_expect_eq(rig_call(rig, WRITE_BLOCK, rig_store_cells(rig, DATA, wrong[i], 3), 0, 0), -1);
    cr_expect_eq(rig_call(rig, WRITE_BLOCK, MEMORY_END - 16, 0, 0), -1);
}

Test(calls, a_bound_path_shares_the_open_file) {
    int32_t font = rig_open(rig, "/sys/font/monaco", 0);
    cr_expect_eq(rig_call(rig, BIND, font, rig_store_string(rig, "mine"), 0), 0);
    int32_t twin = rig_open(rig, "mine", 0);
    cr_expect_eq(twin, 101);
    rig_call(rig, SEEK, font, 8440, 0);
    cr_expect_eq(rig_read(rig, twin, 5).length, 5);
    rig_call(rig, CLOSE, font, 0, 0);
    rig_call(rig, CLOSE, twin, 0, 0);
    int32_t time = rig_open(rig, "/sys/time", 0);
    cr_expect_eq(rig_read(rig, rig_open(rig, "mine", 0), 5).length, 3);
    cr_expect_eq(rig_open(rig, "mine/", 0), -1);

    for (int i = 1; i <= 32; i++) {
        const char path[] = {(char)('@' + i), '\0'};
        cr_expect_eq(rig_call(rig, BIND, time, rig_store_string(rig, path), 0), i < 32 ? 0 : -1);
    }
    cr_expect_eq(rig_call(rig, BIND, time, rig_store_string(rig, "mine"), 0), 0);
    cr_expect_eq(rig_read(rig, rig_open(rig, "mine", 0), 99).length, 16);
}

Test(calls, title_and_log_are_cut) {
    char text[600] = "";
    memset(text, 'x', sizeof text - 1);
    cr_expect_eq(rig_call(rig, TITLE, rig_store_string(rig, text), 0, 0), 0);
    cr_expect_eq(strlen(machine_screen(rig->machine)->title), 255);
    rig_call(rig, TITLE, rig_store_string(rig, "Game"), 0, 0);
    cr_expect_str_eq(machine_screen(rig->machine)->title, "Game");
    cr_expect_eq(rig_call(rig, LOG, TEXT, 0, 0), 0);
    cr_expect_str_eq(rig->log.data, "[LUX-DEBUG] Game\n");
    rig_call(rig, LOG, rig_store_string(rig, text), 0, 0);
    cr_expect_eq(rig->log.length, 17 + 12 + 511 + 1);
}

static bool ask_for_pause(void *context, const char *bytes, size_t length) {
    (void)context, (void)bytes, (void)length;
    return false;
}

Test(calls, the_log_can_ask_for_a_pause_and_a_host_may_lack_any_callback) {
    machine_set_host(rig->machine, (MachineHost){.write_log = ask_for_pause});
    rig_call(rig, LOG, TEXT, 0, 0);
    cr_expect_eq(rig->stop, MACHINE_PAUSED);
    machine_set_host(rig->machine, (MachineHost){0});
    rig_call(rig, LOG, TEXT, 0, 0);
    cr_expect_eq(rig->stop, MACHINE_BUDGET_SPENT);
    cr_expect_eq(rig_open(rig, "/sys/dir", 0), -1);
    rig_call(rig, YIELD, 0, 0, 0);
    cr_expect_eq(rig_read(rig, rig_open(rig, "/sys/time", 0), 16).data[12], 16);
}

Test(calls, the_window_calls_give_their_numbers) {
    cr_expect_eq(rig_call(rig, 7, 0, 0, 0), 200 << 16 | 150);
    cr_expect_eq(rig_call(rig, 17, 0, 0, 0), 1);
    cr_expect_eq(rig_call(rig, 18, 0, 0, 0), 1);
    cr_expect_eq(rig_call(rig, 8, 5, 0, 0), 0);
    cr_expect_eq(rig_call(rig, 1, 0, 0, 0), 5);
    rig_call(rig, 8, 0, 0, 0);
    cr_expect_eq(rig_call(rig, 18, 0, 0, 0), 0);
    cr_expect_eq(rig_call(rig, 1, 0, 0, 0), 1);
    cr_expect_eq(rig_call(rig, 18, 0, 0, 0), 1);
    const int32_t idle[] = {0, 2, 3, 4, 21, 27, -1};
    for (size_t i = 0; i < COUNT_OF(idle); i++) cr_expect_eq(rig_call(rig, idle[i], 1, 2, 3), 0);
    cr_expect_not(machine_screen(rig->machine)->is_open);
}

Test(calls, the_third_queue_gets_every_event) {
    cr_expect_eq(rig_read(rig, rig_open(rig, "/sys/kbd", 0), 8).length, 8);
    cr_expect_eq(rig_call(rig, 9, 0, 0, 0), 65);
    cr_expect_eq(rig_call(rig, 9, 0, 0, 0), 3 << 24 | 300 << 12 | (5000 - 4096));
    cr_expect_eq(rig_call(rig, 9, 0, 0, 0), 1 << 24 | 66);
    cr_expect_eq(rig_call(rig, 9, 0, 0, 0), 0);
}

Test(calls, plot_draws_one_pixel) {
    cr_expect_eq(rig_call(rig, 6, 0, 149 << 16 | 199, 0x123456), 0);
    cr_expect(machine_screen(rig->machine)->is_open);
    rig_call(rig, 6, 0, 200, 0xFFFFFF);
    rig_call(rig, 6, 0, -1, 0xFFFFFF);
    expect_shape(rig, 199, 149, "#");
    cr_expect_eq(pixel_of(rig->machine, 199, 149), 0x123456);
}
