// The past stays reachable, and right, when the history meets its limits.
#include <criterion/criterion.h>

#include "server/debug/stepping/walk.h"
#include "tests/debug/rig.h"
#include "tests/support/random.h"

static void run_to(History *history, uint64_t time) {
    while (history_now(history) < time) history_run(history, time - history_now(history), 0);
}

static void seek(History *history, uint64_t time) {
    while (!history_seek(history, time, MAX_STEPS_PER_RUN)) continue;
}

static unsigned count_eras(const History *history, size_t *bytes) {
    unsigned count = 0;
    *bytes = 0;
    for (uint64_t time = history_now(history); time > history_start(history); count++) {
        HistorySegment segment = history_segment_before(history, time);
        *bytes += machine_bytes_held(segment.first);
        time = segment.start;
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

// Every read of a large file ends a run.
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

Test(history, only_frames_that_differ_from_the_standard_are_logged) {
    Rig *rig = rig_from_text("main.lux", "VERSION 399000 [ YIELD ] 100000 #:");
    cr_assert(
        events_parse("events", text_of("7 key down 13\n9 key down 13"), &rig->events, &(MachineMessage){0}));
    PlainRun *plain = plain_new(rig);
    plain_run_to(plain, UINT64_MAX);
    const InputLog *log = &plain->recording.log;
    cr_expect_eq(log->question_count, 100001);
    cr_expect_eq(log->answers.count, 2);
    for (uint64_t frame = 6; frame <= 10; frame++)
        cr_expect_eq(input_log_find(log, QUESTION_SCREEN_FRAME, frame - 1) != NULL, frame == 7 || frame == 9);
    plain_free(plain);
    rig_free(rig);
}

// A step back over the call replays the segment in which it began, so that segment must stay short.
Test(history, thinning_spares_the_start_of_a_call_that_has_just_returned) {
    // Each checkpoint holds 1 MB of unused code.
    Buffer text = {0};
    buffer_add_string(&text, "@long 0 [ inc ] 20000000 #: drop ; long 1 [ drop 1 ] [ inc ] |: 0");
    for (int i = 0; i < 200000; i++) buffer_add_string(&text, " 1");
    Rig *rig = rig_from_text("main.lux", buffer_string(&text));
    History *history = rig->debugger->history;
    run_to(history, CHECKPOINT_STEPS);
    while (machine_call_depth(history_machine(history)) > 0) history_run(history, MAX_STEPS_PER_RUN, 1);
    // Each edit makes a checkpoint, and these many have the others thinned out.
    for (int i = 0; i < 8; i++) {
        run_to(history, history_now(history) + 10);
        history_record_edit(history);
    }
    cr_expect_gt(history_segment_before(history, 12 * CHECKPOINT_STEPS).start, 0);
    buffer_free(&text);
    rig_free(rig);
}

Test(history, checkpoints_share_the_pages_that_did_not_change) {
    // Fills 2 MB, and then goes on counting in one cell.
    Rig *rig =
        rig_from_text("main.lux", "RESERVE N 4 ; RESERVE BIG 2000000 ;\n"
                                  "BIG [ 1 OVER STOREI 1000 + ] 2000 #: [ 1 ] [ N LOADI inc N STOREI ] |:");
    History *history = rig->debugger->history;
    while (history_now(history) < 24 * CHECKPOINT_STEPS) history_run(history, MAX_STEPS_PER_RUN, 0);
    size_t bytes;
    cr_expect_gt(count_eras(history, &bytes), 4);
    cr_expect_lt(bytes, 2 * 2000000);
    rig_free(rig);
}

Test(history, drawing_brings_checkpoints_closer) {
    Rig *rig =
        rig_from_text("main.lux", "RESERVE FILL 24 ;\n"
                                  "@sys 0x100D4 STOREI 0x100D8 STOREI 0x10124 STOREI 0x100DC STOREI ;\n"
                                  "960 FILL 12 + STOREI 720 FILL 16 + STOREI 0 0 \"/dev/draw\" 10 sys\n"
                                  "[ 1 ] [ FILL 24 100 13 sys ] |:");
    History *history = rig->debugger->history;
    while (history_now(history) < 3000) history_run(history, MAX_STEPS_PER_RUN, 0);
    size_t bytes;
    cr_expect_gt(count_eras(history, &bytes), 5);
    rig_free(rig);
}
