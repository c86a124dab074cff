// What the debugger relies on, checked on every machine alike.
#include "tests/machines/rig.h"
#include "tests/support/random.h"
#include "vm/machine/listing.h"

// An endless loop that stores to one place, and prints if the machine can.
typedef struct {
    const char *name, *text;
    uint32_t top;       // of the loop
    uint32_t stored_at; // a byte that it stores to
    bool prints;
} Loop;

static const Loop LOOPS[] = {
    // LOAD 8, INC, DUP, STORE 8, PUSH 0, OUT, JMP 4096
    {"nux:a.hex", "1c 00 00 00 08 0b 02 1d 00 00 00 08 00 00 00 00 00 1e 17 00 00 10 00", 4096, 11, true},
    // The same, with its own numbers for the opcodes
    {"nuxr:a.hex", "28 00 00 00 08 0d 02 29 00 00 00 08 00 00 00 00 00 34 21 00 60 00 00", 0x600000, 11,
     true},
    {"a.mux", "top: subleq one, n\nout n\nsubleq z, z, top\nn: .word 0\none: .word -1\nz: .word 0", 0, 19,
     true},
    {"a.nb", "<0.\n[top]\n<o #8\n++o\n< 8\n>o\n< [top]\n|>", 1, 9, false},
    {"a.s", "adr r1, 0x1\n.top: iadd r0, r1\nssf r0, r1\npush r0\nsys 0x0\njmp .top", 6, 8, true},
    {"a.cha", "resv 4\ntop: load 3\npush 1\nadd\nstore 3\ninsm\njmp top", 4, 3, true},
};

#define EACH_LOOP(loop) for (const Loop *(loop) = LOOPS; (loop) < LOOPS + COUNT_OF(LOOPS); (loop)++)

Test(interface, budgets_are_exact_however_a_run_is_cut) {
    EACH_LOOP(loop) {
        Rig *whole = rig_new(loop->name, loop->text), *sliced = rig_new(loop->name, loop->text);
        Random random = {1};
        uint64_t total = 0;
        for (int i = 0; i < 50; i++) {
            uint64_t budget = random_below(&random, i % 2 ? 3 : 600);
            cr_assert_eq(machine_run(sliced->machine, budget), MACHINE_BUDGET_SPENT);
            total += budget;
        }
        machine_run(whole->machine, total);
        cr_expect_eq(machine_steps(whole->machine), total);
        rig_expect_same_state(whole->machine, sliced->machine, loop->name);
        cr_expect(text_equal(buffer_text(&whole->output), buffer_text(&sliced->output)));
        rig_free(whole);
        rig_free(sliced);
    }
}

Test(interface, a_copy_is_independent_and_has_no_stops) {
    EACH_LOOP(loop) {
        Rig *rig = rig_new(loop->name, loop->text), *twin = rig_new(loop->name, loop->text);
        machine_run(rig->machine, 1001);
        machine_run(twin->machine, 1001);
        machine_set_breakpoints(rig->machine, &loop->top, 1);
        Machine *copy = machine_copy(rig->machine);
        machine_set_host(copy, (MachineHost){0});
        for (int i = 0; i < 5; i++) machine_run(rig->machine, 1000);
        rig_free(rig);
        rig_expect_same_state(copy, twin->machine, loop->name);
        cr_expect_eq(machine_run(copy, 777), machine_run(twin->machine, 777));
        rig_expect_same_state(copy, twin->machine, loop->name);
        machine_free(copy);
        rig_free(twin);
    }
}

Test(interface, breakpoints_are_seen_on_arrival) {
    EACH_LOOP(loop) {
        Rig *rig = rig_new(loop->name, loop->text);
        Machine *machine = rig->machine;
        machine_set_breakpoints(machine, (uint32_t[]){99999, loop->top, loop->top}, 3);
        cr_assert_eq(machine_run(machine, 1000), MACHINE_BREAKPOINT, "%s", loop->name);
        uint64_t first = machine_steps(machine);
        cr_assert_eq(machine_run(machine, 1000), MACHINE_BREAKPOINT);
        uint64_t round = machine_steps(machine) - first;
        cr_expect_eq(machine_run(machine, round - 1), MACHINE_BUDGET_SPENT);
        cr_expect_eq(machine_run(machine, 1), MACHINE_BREAKPOINT);
        cr_expect_eq(machine_pc(machine), loop->top);
        machine_set_breakpoints(machine, NULL, 0);
        cr_expect_eq(machine_run(machine, 1000), MACHINE_BUDGET_SPENT);
        rig_free(rig);
    }
}

Test(interface, watchpoints_stop_after_the_store) {
    EACH_LOOP(loop) {
        Rig *rig = rig_new(loop->name, loop->text);
        MachineRange ranges[] = {{loop->stored_at + 20, 4}, {loop->stored_at, 1}};
        machine_set_watchpoints(rig->machine, ranges, 1);
        cr_expect_eq(machine_run(rig->machine, 1000), MACHINE_BUDGET_SPENT, "%s", loop->name);
        machine_set_watchpoints(rig->machine, ranges, 2);
        cr_expect_eq(machine_run(rig->machine, 1000), MACHINE_WATCHPOINT, "%s", loop->name);
        MachineRange stored = machine_watched_store(rig->machine);
        cr_expect(stored.offset <= loop->stored_at && loop->stored_at < stored.offset + stored.length, "%s",
                  loop->name);
        cr_expect_leq(stored.length, 8);
        rig_free(rig);
    }
}

Test(interface, the_host_can_pause_a_run) {
    EACH_LOOP(loop) {
        Rig *rig = rig_new(loop->name, loop->text);
        rig->pauses = true;
        cr_expect_eq(machine_run(rig->machine, 1000000), loop->prints ? MACHINE_PAUSED : MACHINE_BUDGET_SPENT,
                     "%s", loop->name);
        rig_free(rig);
    }
}

Test(interface, a_costly_instruction_pauses_a_run) {
    Buffer text = {0};
    buffer_add_string(&text, "method main { while 1 { 0 \"");
    buffer_add_repeated(&text, 'x', 100000);
    buffer_add_string(&text, "\" copy } }");
    Rig *rig = rig_new("a.vml", text.data);
    cr_expect_eq(machine_run(rig->machine, 1000), MACHINE_PAUSED);
    cr_expect_lt(machine_steps(rig->machine), 20);
    rig_free(rig);
    buffer_free(&text);
}

static void check_stack_edits(Machine *machine, size_t stack) {
    cr_expect(machine_set_stack_depth(machine, stack, 3));
    machine_set_stack_value(machine, stack, 1, 42);
    cr_expect_not(machine_set_stack_depth(machine, stack, 1 << 21));
    cr_expect_eq(machine_stack_depth(machine, stack), 3);
    cr_expect_eq(machine_stack_value(machine, stack, 1), 42);
    cr_expect_eq(machine_stack_value(machine, stack, 2), 0);
}

Test(interface, state_can_be_edited) {
    EACH_LOOP(loop) {
        Rig *rig = rig_new(loop->name, loop->text);
        Machine *machine = rig->machine;
        const MachineType *type = machine_type(machine);
        machine_step(machine);
        for (size_t stack = 0; stack < type->stack_count; stack++) check_stack_edits(machine, stack);
        for (size_t i = 0; i < type->register_count; i++) {
            if (strcmp(type->registers[i].name, "frame") == 0) continue; // the host counts those
            cr_expect(machine_set_register(machine, i, 1));
            cr_expect_eq(machine_register(machine, i), 1);
        }
        cr_expect_not(machine_set_register(machine, MACHINE_PC_REGISTER, -1));
        for (size_t space = 0; space < type->space_count; space++) {
            uint64_t end = machine_memory_size(machine, space);
            uint8_t bytes[4] = {0};
            bool writable = type->spaces[space].writable;
            cr_expect_eq(machine_write_memory(machine, space, end - 3, (const uint8_t *)"abcd", 4),
                         writable ? 3 : 0);
            cr_expect_eq(machine_read_memory(machine, space, end - 3, bytes, 4), 3);
            cr_expect_eq(memcmp(bytes, "abc", 4) == 0, writable);
            cr_expect_eq(machine_read_memory(machine, space, UINT64_MAX, bytes, 4), 0);
        }
        rig_free(rig);
    }
}

Test(interface, calls_and_returns) {
    // Each calls the instruction after a halt, which calls the return after its own.
    static const struct {
        const char *name, *text;
        uint32_t inner, outer;
    } CALLS[] = {
        {"nux:a.hex", "1a 00 00 10 06 1f 1a 00 00 10 0c 1b 1b", 4107, 4101},
        {"nuxr:a.hex", "24 00 60 00 06 35 24 00 60 00 0c 25 25", 0x60000B, 0x600005},
        {"a.s", "jsr .a\nhalt\n.a: jsr .b\nret\n.b: ret", 14, 6},
    };
    for (size_t i = 0; i < COUNT_OF(CALLS); i++) {
        Rig *rig = rig_new(CALLS[i].name, CALLS[i].text);
        machine_run(rig->machine, 2);
        cr_assert_eq(machine_call_depth(rig->machine), 2);
        cr_expect_eq(machine_return_address(rig->machine, 0), CALLS[i].inner);
        cr_expect_eq(machine_return_address(rig->machine, 1), CALLS[i].outer);
        machine_break_on_return(rig->machine, 1);
        cr_expect_eq(machine_run(rig->machine, 100), MACHINE_RETURNED);
        cr_expect_eq(machine_pc(rig->machine), CALLS[i].outer);
        cr_expect_eq(machine_run(rig->machine, 1), MACHINE_HALTED);
        cr_expect_eq(machine_run(rig->machine, 1), MACHINE_HALTED);
        cr_expect_eq(machine_steps(rig->machine), 5);
        rig_free(rig);
    }
}

static void expect_round_trip(const char *name, const uint8_t *image, size_t size) {
    Rig *rig = rig_of_image(rig_kind(name).type, image, size);
    Buffer listing = {0};
    uint32_t address = 0;
    while (address < machine_image_end(rig->machine))
        address = listing_add_line(rig->machine, NULL, address, &listing);
    Program *program = rig_build(name, buffer_string(&listing));
    cr_assert(program->image_size == size && memcmp(program->image, image, size) == 0, "%s", listing.data);
    program_free(program);
    buffer_free(&listing);
    rig_free(rig);
}

Test(interface, any_listing_assembles_back) {
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Random random = {seed};
        uint8_t image[120];
        size_t size = 2 + 2 * (size_t)random_below(&random, sizeof image / 2);
        static const uint32_t BOUNDS[] = {1, 1, 5, 0x4A, 0x80, 0x100};
        for (size_t i = 0; i < size; i++)
            image[i] = seed % 5 == 0 && random_below(&random, 2)
                           ? 0xFF
                           : (uint8_t)random_below(&random, RANDOM_PICK(&random, BOUNDS));
        for (size_t i = 0; i < COUNT_OF(LOOPS); i++)
            if (rig_kind(LOOPS[i].name).format->is_source) expect_round_trip(LOOPS[i].name, image, size);
    }
}
