// Hit counts that are set late in a long run, and so are counted again by a rewind.
#include <criterion/criterion.h>

#include "server/debug/stepping/motion.h"
#include "tests/debug/rig.h"

enum { ROUNDS = 3 * MAX_STOP_PERIODS };

static Breakpoint *break_on_line(Rig *rig, uint32_t line, const char *condition, const char *hit_condition) {
    BreakpointSpec spec = {BREAK_ON_LINE, rig->target->sources.items[0].identity, line,
                           .condition = condition, .hit_condition = hit_condition};
    BreakpointList set = {0};
    cr_assert(breakpoints_replace(&rig->breakpoints, &spec, &spec, 1, &set));
    Breakpoint *breakpoint = set.items[0];
    vec_free(&set);
    cr_assert_null(breakpoint->problem, "%s", breakpoint->problem);
    return breakpoint;
}

// At the nth hit of line 2 the top of the stack is n, and after the loop it is ROUNDS + 1.
static Rig *stop_after_loop(void) {
    char *text = mem_printf("1 [\ninc ] %d #:\n.", ROUNDS);
    Rig *rig = rig_from_text("main.lux", text);
    free(text);
    break_on_line(rig, 3, NULL, NULL);
    rig_move(rig, MOVE_CONTINUE, BY_WORD);
    return rig;
}

static int64_t top(const Rig *rig) {
    return machine_stack_value(debugger_machine(rig->debugger), MACHINE_DATA_STACK, 0);
}

static void expect_stop(Rig *rig, MoveKind move, int64_t hit) {
    rig_move(rig, move, BY_WORD);
    cr_assert_eq(rig->debugger->reason, STOP_AT_BREAKPOINT);
    cr_assert_eq(top(rig), hit, "at hit %lld, not %lld", (long long)top(rig), (long long)hit);
}

// As stepping back over many calls would.
static void go_to_time(Rig *rig, uint64_t time) {
    while (!history_seek(rig->debugger->history, time, MAX_STEPS_PER_RUN)) continue;
}

// The time of the nth hit.
static uint64_t time_of_hit(const char *n) {
    Rig *rig = stop_after_loop();
    break_on_line(rig, 2, NULL, n);
    rig_move(rig, MOVE_REWIND, BY_WORD);
    uint64_t time = rig_now(rig);
    rig_free(rig);
    return time;
}

Test(hits, stops_in_a_row_are_kept_as_one_period) {
    Rig *rig = stop_after_loop();
    const Breakpoint *breakpoint = break_on_line(rig, 2, NULL, ">= 5");
    expect_stop(rig, MOVE_REWIND, ROUNDS);
    cr_expect_eq(breakpoint->counter.stops.count, 1);
    go_to_time(rig, time_of_hit("6"));
    expect_stop(rig, MOVE_REWIND, 5);
    rig_move(rig, MOVE_REWIND, BY_WORD);
    cr_expect_eq(rig->debugger->reason, STOP_AT_START);
    expect_stop(rig, MOVE_CONTINUE, 5);
    rig_free(rig);
}

Test(hits, the_condition_still_decides_within_a_period) {
    Rig *rig = stop_after_loop();
    go_to_time(rig, time_of_hit("35"));
    break_on_line(rig, 2, "dup 10 mod 0 =", ">= 2");
    expect_stop(rig, MOVE_REWIND, 30);
    expect_stop(rig, MOVE_REWIND, 20);
    expect_stop(rig, MOVE_CONTINUE, 30);
    rig_free(rig);
}

Test(hits, separate_stops_are_bounded_and_dropped_ones_are_found_again) {
    Rig *rig = stop_after_loop();
    const HitCounter *counter = &break_on_line(rig, 2, NULL, "% 2")->counter;
    expect_stop(rig, MOVE_REWIND, ROUNDS);
    expect_stop(rig, MOVE_REWIND, ROUNDS - 2);
    cr_assert_leq(counter->stops.count, MAX_STOP_PERIODS);

    go_to_time(rig, counter->stops.items[1].first_time);
    int64_t oldest_kept = top(rig) - 2;
    expect_stop(rig, MOVE_REWIND, oldest_kept);
    expect_stop(rig, MOVE_REWIND, oldest_kept - 2);
    expect_stop(rig, MOVE_CONTINUE, oldest_kept);
    expect_stop(rig, MOVE_CONTINUE, oldest_kept + 2);
    rig_free(rig);
}

Test(hits, going_forward_from_before_the_kept_stops_counts_from_there) {
    Rig *rig = stop_after_loop();
    break_on_line(rig, 2, NULL, "% 2");
    expect_stop(rig, MOVE_REWIND, ROUNDS);
    go_to_time(rig, time_of_hit("7"));
    expect_stop(rig, MOVE_CONTINUE, 9);
    rig_free(rig);
}

Test(hits, a_pause_while_they_are_counted_again_returns_to_where_the_run_stood) {
    Rig *rig = stop_after_loop();
    uint64_t stood = rig_now(rig);
    break_on_line(rig, 2, NULL, "3");
    debugger_move(rig->debugger, MOVE_REWIND, BY_WORD);
    while (rig_now(rig) == stood || rig_now(rig) < stood / 2) debugger_work(rig->debugger);
    cr_assert_eq(rig->debugger->motion->goal, GOAL_RECOUNT);

    debugger_pause(rig->debugger);
    while (rig->debugger->state == DEBUGGER_MOVING) debugger_work(rig->debugger);
    cr_expect_eq(rig->debugger->reason, STOP_ON_PAUSE);
    cr_expect_eq(rig_now(rig), stood);
    expect_stop(rig, MOVE_REWIND, 3);
    rig_free(rig);
}
