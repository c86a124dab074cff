// The embedding interface: budgets, edits, checkpoints and stops.
#include "tests/vm/code.h"

#include <criterion/criterion.h>

// Counts for ever, keeping the count in cell 8. A round is four instructions, from 4101.
#define COUNTER "PUSH 0 INC DUP STORE 8 JMP 4101"

static int32_t top(const Nux *vm) {
    size_t depth;
    const int32_t *values = nux_stack(vm, &depth);
    cr_assert_gt(depth, 0);
    return values[depth - 1];
}

Test(machine, spends_exactly_its_budget) {
    Nux *vm = code_load(COUNTER, 0, NULL);
    uint64_t total = 0;
    for (uint64_t budget = 0; budget < 5000000; budget += 1 + budget / 2) {
        cr_assert_eq(nux_run(vm, budget), NUX_PAUSED);
        cr_assert_eq(nux_steps(vm), total += budget);
    }
    cr_expect_eq(top(vm), (total + 2) / 4);
    nux_free(vm);
}

Test(machine, halts_on_the_last_step_of_a_budget_and_can_be_woken) {
    Nux *vm = code_load("PUSH 1 HALT INC", 0, NULL);
    cr_expect_eq(nux_run(vm, 2), NUX_HALTED);
    cr_expect(nux_halted(vm));
    cr_expect(nux_append(vm, (uint8_t[]){NUX_OP_NEG}, 1));
    nux_set_pc(vm, nux_pc(vm));
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_HALTED);
    cr_expect_eq(top(vm), -2);
    nux_free(vm);
}

Test(machine, refuses_what_does_not_fit) {
    cr_expect_null(nux_new(NULL, 0, NUX_MAX_STACK_SIZE + 1));
    cr_expect_null(nux_new(NULL, NUX_MAX_IMAGE_SIZE + 1, 0));
    Nux *vm = code_load("HALT", 1, NULL), *deep = code_load("PUSH 1 DUP", 0, NULL);
    nux_run(deep, 2);
    cr_expect_not(nux_pop(vm, NULL));
    cr_expect(nux_push(vm, 7));
    cr_expect_not(nux_push(vm, 8));
    cr_expect_not(nux_set_stack(vm, (int32_t[]){1, 2}, 2));
    cr_expect_not(nux_set_return_stack(vm, (uint32_t[]){1, 2}, 2));
    cr_expect_not(nux_write(vm, 4096, "ab", 2));
    cr_expect_not(nux_write(vm, 1, "", SIZE_MAX));
    cr_expect_not(nux_append(vm, "", NUX_MAX_IMAGE_SIZE));
    cr_expect_not(nux_set_breakpoint(vm, 4097, true));
    cr_expect_not(nux_restore(vm, deep));
    int32_t value;
    cr_expect(nux_pop(vm, &value) && value == 7);
    nux_free(vm);
    nux_free(deep);
}

Test(machine, goes_back_to_a_checkpoint_and_keeps_its_stops) {
    Nux *vm = code_load(COUNTER, 0, NULL);
    nux_run(vm, 401);
    Nux *checkpoint = nux_copy(vm);
    nux_run(vm, 100000);
    nux_set_breakpoint(vm, 4102, true);
    cr_assert(nux_restore(vm, checkpoint));
    size_t size;
    cr_expect_eq(nux_read_cell(nux_memory(vm, &size) + 8), 100);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_BREAKPOINT);
    cr_expect_eq(nux_steps(vm), 402);
    cr_expect_eq(top(vm), 101);
    cr_expect_eq(top(checkpoint), 100);
    nux_free(vm);
    nux_free(checkpoint);
}

Test(machine, stops_in_a_loop_that_is_already_translated) {
    Nux *vm = code_load(COUNTER, 0, NULL);
    nux_run(vm, 40001);
    nux_set_breakpoint(vm, 4101, true);
    cr_expect_eq(nux_run(vm, 100000), NUX_BREAKPOINT);
    cr_expect_eq(nux_steps(vm), 40005, "a run leaves the breakpoint that it starts on");
    cr_expect_eq(nux_run(vm, 4), NUX_BREAKPOINT, "even as the budget ends");

    nux_set_breakpoint(vm, 4101, false);
    cr_expect_eq(nux_run(vm, 40000), NUX_PAUSED);
    nux_set_watchpoint(vm, 11, 1, true);
    cr_expect_eq(nux_run(vm, 100000), NUX_WATCHPOINT);
    cr_expect_eq(nux_pc(vm), 4108);
    cr_expect_eq(nux_watched_store(vm), 8);

    nux_clear_stops(vm);
    nux_set_watchpoint(vm, 12, 4, true);
    cr_expect_eq(nux_run(vm, 100000), NUX_PAUSED);
    nux_free(vm);
}

Test(machine, steps_out_of_a_call) {
    Nux *vm = code_load("CALL 4103 INC HALT CALL 4109 RET PUSH 1 RET", 0, NULL);
    nux_step(vm);
    nux_break_on_return(vm, 1);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_RETURNED);
    cr_expect_eq(nux_pc(vm), 4101);
    nux_free(vm);
}

static bool refuse(void *total, const char *text, size_t length) {
    (void)text;
    *(size_t *)total += length;
    return false;
}

Test(machine, lets_the_host_stop_an_endless_program_that_prints) {
    const char *programs[] = {"PUSH 7 PUSH 0 OUT JMP 4096", "PUSH 7 PUSH 0 OUT JMP 4107"};
    for (int i = 0; i < 2; i++) {
        size_t total = 0;
        Nux *vm = code_load(programs[i], 0, NULL);
        nux_set_output(vm, refuse, &total);
        cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_INTERRUPTED);
        cr_expect_eq(total, i == 0 ? (nux_steps(vm) + 1) / 4 : 1);
        nux_free(vm);
    }
}
