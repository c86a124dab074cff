// The past stays reachable, and right, when the history meets its limits.
#include <criterion/criterion.h>

#include "tests/debug/rig.h"
#include "tests/support/random.h"

static void run_to(History *history, uint64_t time) {
    while (history_now(history) < time) history_run(history, time - history_now(history), 0);
}

static void seek(History *history, uint64_t time) {
    while (!history_seek(history, time, STRIDE_STEPS)) continue;
}

static unsigned count_eras(const History *history, size_t *bytes) {
    unsigned count = 0;
    *bytes = 0;
    for (uint64_t time = history_now(history); time > history_start(history); count++) {
        Era era = history_era_before(history, time);
        *bytes += machine_bytes_held(era.first);
        time = era.start;
    }
    return count;
}

Test(history, heavy_checkpoints_are_thinned_out_and_edits_are_kept) {
    // Each checkpoint of this program holds its 200 KB of unused code.
    enum { EDITS = 20, ROUNDS = 120, ROUND_STEPS = 2 * CHECKPOINT_STEPS };
    Buffer text = {0};
    buffer_add_string(&text, "1 [ drop 1 ] [ inc ] |: 0");
    for (int i = 0; i < 40000; i++) buffer_add_string(&text, " 1");
    Rig *rig = rig_from_text("main.lux", buffer_string(&text));
    History *history = rig->debugger->history;
    Machine *states[ROUNDS];
    Random random = {1};
    for (int i = 0; i < ROUNDS; i++) {
        run_to(history, history_now(history) + ROUND_STEPS + random_below(&random, 1000));
        if (i % (ROUNDS / EDITS) == 0) {
            machine_set_stack_value(history_machine(history), MACHINE_DATA_STACK, 0, i);
            history_record_edit(history);
        }
        states[i] = machine_copy(history_machine(history));
    }
    size_t bytes;
    cr_expect_lt(count_eras(history, &bytes), ROUNDS);
    cr_expect_leq(bytes, MAX_CHECKPOINT_BYTES);
    cr_expect_eq(history_start(history), 0);
    for (int i = 0; i < 20; i++) {
        const Machine *state = RANDOM_PICK(&random, states);
        seek(history, machine_steps(state));
        cr_assert(machines_are_equal(history_machine(history), state));
    }
    for (int i = 0; i < ROUNDS; i++) machine_free(states[i]);
    buffer_free(&text);
    rig_free(rig);
}

static Rig *start_reading(const char *second_name, size_t file_bytes) {
    char *text = mem_printf("memory 8 const into\n"
                            "method main { 0 while 1 { 0 into \"a\" 8 syscall 0 into \"%s\" 8 syscall } }",
                            second_name);
    Rig *rig = rig_from_text("main.vml", text);
    Buffer content = {0};
    buffer_add_repeated(&content, 'x', file_bytes);
    scratch_write(&rig->scratch, "a", buffer_string(&content));
    content.data[0] = 'y';
    scratch_write(&rig->scratch, "b", buffer_string(&content));
    buffer_free(&content);
    free(text);
    return rig;
}

// Every read of a large file ends a stride.
static void read_files(Rig *rig, int count) {
    for (int i = 0; i < count; i++)
        cr_assert_eq(history_run(rig->debugger->history, 1000, 0).stop, MACHINE_PAUSED);
}

Test(history, too_much_reading_costs_only_the_oldest_past) {
    enum { READS_TO_FILL = 32 };
    Rig *rig = start_reading("b", MAX_RECORDED_BYTES / READS_TO_FILL);
    History *history = rig->debugger->history;
    read_files(rig, READS_TO_FILL + 8);
    Machine *last = machine_copy(history_machine(history));
    cr_expect_gt(history_start(history), 0);

    rig_move(rig, MOVE_REWIND, BY_WORD);
    cr_expect_eq(rig->debugger->reason, STOP_AT_START);
    cr_expect_lt(rig_now(rig), machine_steps(last));
    scratch_write(&rig->scratch, "b", "changed");
    run_to(history, machine_steps(last));
    cr_expect(machines_are_equal(history_machine(history), last));
    machine_free(last);
    rig_free(rig);
}

Test(history, one_file_read_again_and_again_is_recorded_once) {
    Rig *rig = start_reading("a", MAX_RECORDED_BYTES / 32);
    read_files(rig, 40);
    cr_expect_eq(history_start(rig->debugger->history), 0);
    rig_free(rig);
}
