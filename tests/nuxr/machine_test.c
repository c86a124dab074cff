// The library around the instructions: devices, stops, edits and copies.
#include <criterion/criterion.h>

#include "tests/nuxr/assemble.h"
#include "tests/support/random.h"
#include "vm/nuxr/ranges.h"

enum { BASE = NUXR_GRAPHICAL_BASE };

static int32_t top_of(const Nuxr *vm) {
    size_t depth;
    const int32_t *values = nuxr_stack(vm, &depth);
    cr_assert_gt(depth, 0);
    return values[depth - 1];
}

static uint32_t cell_at(const Nuxr *vm, uint32_t address) {
    uint8_t bytes[NUXR_CELL_SIZE];
    cr_assert(nuxr_read(vm, address, bytes, sizeof bytes));
    return nuxr_read_cell(bytes);
}

typedef struct {
    Nuxr *vm;
    Buffer log;
} Host;

static bool load(void *context, uint32_t address, int32_t *value) {
    (void)context;
    *value = 77;
    return address == NUXR_DEVICE_START;
}

// The value is the status to give. It writes an answer across the edge of two pages.
static NuxrStatus store(void *context, uint32_t address, int32_t value) {
    Host *host = context;
    buffer_printf(&host->log, "[%u]", cell_at(host->vm, address));
    nuxr_write(host->vm, 0xFFE, "wxyz", 4);
    return value;
}

static void start_host(Host *host, const char *code) {
    *host = (Host){0};
    host->vm = assemble_machine(code, 0, &host->log);
    nuxr_set_devices(host->vm, (NuxrDevices){host, load, store});
}

static void end_host(Host *host) {
    nuxr_free(host->vm);
    buffer_free(&host->log);
}

Test(machine, devices_see_the_store_in_memory_and_after_the_output) {
    Host host;
    start_host(&host, "9 0 OUT 1 STORE 0x10FFC 6 STORE 0x10000 2 STORE 0x10000 LOAD 0x10000 LOAD 0x10004");
    cr_expect(nuxr_run(host.vm, 100) == NUXR_YIELDED && nuxr_has_yielded(host.vm));
    cr_expect(nuxr_run(host.vm, 100) == NUXR_INTERRUPTED && !nuxr_has_yielded(host.vm));
    cr_expect_eq(nuxr_run(host.vm, 100), NUXR_DEVICE_READ);
    cr_expect_eq(top_of(host.vm), 77);
    cr_expect_str_eq(host.log.data, "9[1][6][2]");
    end_host(&host);
}

Test(machine, a_write_by_a_device_is_watched_and_hides_its_yield) {
    Host host;
    start_host(&host, "6 STORE 0x10000 HALT");
    nuxr_set_watchpoint(host.vm, 0x1001, 1, true);
    nuxr_write(host.vm, 0x1001, "!", 1); // an edit is not watched
    nuxr_set_breakpoint(host.vm, BASE + 10, true);
    size_t size;
    cr_expect(nuxr_run(host.vm, 100) == NUXR_WATCHPOINT && nuxr_has_yielded(host.vm));
    cr_expect(nuxr_watched_store(host.vm, &size) == 0xFFE && size == 4);
    cr_expect_eq(nuxr_run(host.vm, 100), NUXR_HALTED);
    end_host(&host);
}

Test(machine, stops_are_reported_by_their_weight) {
    Nuxr *vm = assemble_machine("CALL word YIELD HALT word: RET", 0, NULL);
    for (uint32_t address = BASE; address < BASE + 8; address++) nuxr_set_breakpoint(vm, address, true);
    nuxr_break_on_return(vm, 1);
    cr_expect_eq(nuxr_run(vm, 1), NUXR_BREAKPOINT);
    cr_expect_eq(nuxr_run(vm, 9), NUXR_RETURNED);
    cr_expect(nuxr_run(vm, 9) == NUXR_BREAKPOINT && nuxr_has_yielded(vm));
    cr_expect_eq(nuxr_run(vm, 9), NUXR_HALTED);
    cr_expect_eq(nuxr_run(vm, 0), NUXR_HALTED);
    cr_expect_not(nuxr_set_breakpoint(vm, NUXR_MEMORY_SIZE, true));
    cr_expect_not(nuxr_set_watchpoint(vm, 4, SIZE_MAX, true));
    nuxr_free(vm);
}

Test(machine, stops_set_in_a_hot_loop_are_seen_at_once) {
    Nuxr *vm = assemble_machine("0 again: INC DUP STORE 8 JMP again", 0, NULL);
    nuxr_run(vm, 1 + 4 * 10000);
    nuxr_set_watchpoint(vm, 11, 1, true);
    cr_expect(nuxr_run(vm, NUXR_UNLIMITED) == NUXR_WATCHPOINT && cell_at(vm, 8) == 10001);
    nuxr_clear_stops(vm);
    nuxr_set_breakpoint(vm, BASE + 6, true);
    cr_expect(nuxr_run(vm, NUXR_UNLIMITED) == NUXR_BREAKPOINT && top_of(vm) == 10002);
    nuxr_free(vm);
}

static bool refuse_after_a_while(void *context, const char *bytes, size_t length) {
    return append_output(context, bytes, length) && ((Buffer *)context)->length < 50000;
}

Test(machine, output_can_stop_a_run_and_none_is_lost) {
    Buffer output = {0};
    Nuxr *vm = assemble_machine("0 again: INC 65 1 OUT JMP again", 0, NULL);
    nuxr_set_output(vm, refuse_after_a_while, &output);
    cr_expect_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_INTERRUPTED);
    cr_expect_eq(output.length, nuxr_steps(vm) / 5); // the first PUSH makes up for a missing last JMP
    nuxr_free(vm);
    buffer_free(&output);
}

Test(machine, a_call_records_its_target_and_the_callers_frame_and_loops) {
    Nuxr *vm = assemble_machine("7 1 FRAME 8 PUSHR CALL word word: 0 FRAME JMP tail tail: HALT", 0, NULL);
    nuxr_run(vm, 100);
    size_t depth;
    cr_expect_arr_eq(nuxr_return_stack(vm, &depth), (&(NuxrCall){BASE + 22, BASE + 22, 1, 1}),
                     sizeof(NuxrCall));
    cr_expect_eq(depth, 1);
    nuxr_free(vm);
}

Test(machine, edits_that_do_not_fit_change_nothing) {
    Nuxr *vm = assemble_machine("HALT", 2, NULL);
    const int32_t values[] = {1, 2, 3};
    cr_expect_not(nuxr_pop(vm, NULL));
    cr_expect(nuxr_set_stack(vm, values, 2) && !nuxr_push(vm, 9) && !nuxr_set_stack(vm, values, 3));
    cr_expect_eq(top_of(vm), 2);
    cr_expect_not(nuxr_set_loop_stack(vm, values, 3) || nuxr_set_return_stack(vm, (NuxrCall[3]){{0}}, 3));
    cr_expect_not(nuxr_set_local(vm, NUXR_LOCALS_SIZE, 1));
    cr_expect_not(nuxr_set_frame_pointer(vm, -2) || nuxr_set_frame_pointer(vm, NUXR_LOCALS_SIZE));
    cr_expect_not(nuxr_write(vm, BASE - 3, "abcd", 4) || nuxr_write(vm, NUXR_MEMORY_SIZE - 3, "abcd", 4));
    cr_expect(cell_at(vm, BASE - 4) == 0 && cell_at(vm, NUXR_MEMORY_SIZE - 4) == 0);
    cr_expect_not(nuxr_append(vm, "", NUXR_MEMORY_SIZE - BASE));
    cr_expect_null(nuxr_new((const uint8_t *)"", 0, NUXR_MAX_STACK_SIZE + 1));
    nuxr_free(vm);
}

Test(machine, clearing_frees_whole_pages_and_spares_copies_and_neighbours) {
    enum { START = 0x20000, PAGE = 4096 };
    Nuxr *vm = assemble_machine("HALT", 0, NULL);
    uint8_t ones[3 * PAGE];
    cr_assert(nuxr_write(vm, START, memset(ones, 1, sizeof ones), sizeof ones));
    Nuxr *copy = nuxr_copy(vm);
    cr_expect(nuxr_clear(vm, START + 4, sizeof ones - 8));
    for (uint32_t at = 0; at < sizeof ones; at += 4) {
        cr_assert_eq(cell_at(vm, START + at), at == 0 || at == sizeof ones - 4 ? 0x01010101 : 0);
        cr_assert_eq(cell_at(copy, START + at), 0x01010101);
    }
    cr_expect_lt(nuxr_bytes_held(vm) + PAGE, nuxr_bytes_held(copy));
    cr_expect_not(nuxr_clear(vm, BASE - 3, 4) || nuxr_clear(vm, NUXR_MEMORY_SIZE - 3, 4));
    nuxr_free(copy);
    nuxr_free(vm);
}

Test(machine, appended_code_runs_and_is_read_only) {
    Nuxr *vm = assemble_machine("1000 again: DEC DUP DUP STORE 0x600020 JNZ again HALT", 0, NULL);
    cr_expect_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_HALTED);
    Buffer line = {0};
    assemble_text(&line, "1 2 3 POP POP ADD JMP 0x600005");
    nuxr_set_pc(vm, nuxr_image_end(vm));
    cr_assert(nuxr_append(vm, line.data, line.length));
    cr_expect_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_WRITE_INTO_IMAGE);
    nuxr_free(vm);
    buffer_free(&line);
}

Test(machine, an_instruction_may_lie_across_two_pages) {
    for (size_t padding = 4091; padding <= 4096; padding++) {
        Buffer code = {0};
        while (code.length < padding) assemble_op(&code, NUXR_OP_HALT, 0);
        assemble_text(&code, "0x01020304");
        Nuxr *vm = nuxr_new((const uint8_t *)code.data, code.length, 0);
        nuxr_set_pc(vm, BASE + padding);
        cr_expect(nuxr_step(vm) == NUXR_PAUSED && top_of(vm) == 0x01020304);
        nuxr_free(vm);
        buffer_free(&code);
    }
}

Test(machine, copies_share_the_pages_that_neither_has_written) {
    enum { COPIES = 50, FILLED = 4 << 20, MOST_EACH = 32 << 10 };
    Nuxr *vm = assemble_machine("0xA00000 fill: DUP DUP STOREI 4 ADD DUP 0xE00000 LT JNZ fill YIELD "
                                "again: LOAD 0xA00000 INC STORE 0xA00000 JMP again",
                                0, NULL),
         *copies[COPIES];
    cr_assert_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_YIELDED);
    for (int i = 0; i < COPIES; i++) {
        copies[i] = nuxr_copy(vm);
        nuxr_run(vm, 4 * 1000);
    }
    size_t size, held = 0;
    cr_expect_eq(nuxr_peek_page(vm, 0xA01000, &size), nuxr_peek_page(copies[0], 0xA01000, &size));
    nuxr_free(vm);
    for (int i = 0; i < COPIES; i++) held += nuxr_bytes_held(copies[i]);
    cr_expect(held > FILLED && held < FILLED + COPIES * MOST_EACH, "%zu", held);
    for (int i = 0; i < COPIES; i++) {
        cr_expect(cell_at(copies[i], 0xA00000) == 0xA00000 + 1000U * i &&
                  cell_at(copies[i], 0xDFFFFC) == 0xDFFFFC);
        nuxr_free(copies[i]);
    }
}

Test(machine, a_copy_has_the_state_but_no_stops_or_callbacks) {
    Buffer output = {0};
    Nuxr *vm = assemble_machine(
        "7 1 FRAME 1 UNFRAME 8 PUSHR 9 CALL word ADD ADD DUP 0 OUT HALT word: YIELD POPR -2 LOCALGET RET", 0,
        &output);
    nuxr_run(vm, 100);
    nuxr_break_on_return(vm, 1);
    Nuxr *copy = nuxr_copy(vm);
    cr_expect(nuxr_has_yielded(copy) && nuxr_steps(copy) == nuxr_steps(vm));
    nuxr_free(vm);
    cr_expect(nuxr_run(copy, 100) == NUXR_HALTED && top_of(copy) == 24 && output.length == 0);
    nuxr_free(copy);
}

Test(machine, a_set_of_addresses_agrees_with_an_array) {
    enum { SIZE = 60 };
    Random random = {1};
    AddressSet set = {0};
    bool members[SIZE + 8] = {false};
    for (int round = 0; round < 2000; round++) {
        uint32_t start = random_below(&random, SIZE), size = random_below(&random, 8);
        bool is_member = random_below(&random, 2);
        nuxr_ranges_change(&set, (AddressRange){start, start + size}, is_member);
        memset(members + start, is_member, size);
        for (uint32_t i = 0; i < SIZE; i++)
            if (nuxr_ranges_overlap(&set, i, i % 4) != (memchr(members + i, true, i % 4) != NULL))
                cr_assert_fail("round %d", round);
    }
    free(set.items);
}
