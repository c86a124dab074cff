#include "tests/machines/rig.h"
#include "tests/support/random.h"

Test(muxleq, runs_and_faults) {
    static const RunCase CASES[] = {
        {"out c\nhalt\nc: .word 'A' + 2 - 0b1", "B[]"},
        {"out t\nout t+1\nout t+2\nhalt\nt: .ascii \";,\\\"\" ; text", ";,\"[]"},
        {"in 5", "[]"},
        {"subleq 0x8000, 0", "address out of range"},
        {"mux 0, -2, 0", "address out of range"},
        {"out 40000", "address out of range"},
        {"in -1", "address out of range"},
        {"subleq 9, 9, 32766", "pc out of range"},
    };
    EXPECT_RUNS("a.mux", CASES);
}

Test(muxleq, halting_stores_nothing) {
    Rig *rig = rig_new("a.mux", "subleq 3, 4, -1\n.word 9, 2");
    uint8_t cell[2];
    cr_expect_eq(machine_step(rig->machine), MACHINE_HALTED);
    machine_read_memory(rig->machine, 0, 8, cell, 2);
    cr_expect_eq(cell[0], 2);
    rig_free(rig);
}

Test(muxleq, errors) {
    static const ErrorCase SOURCES[] = {
        {"«jump» 1", "unknown-mnemonic"},
        {"«subleq 1»", "wrong-operands"},
        {"a: «mux 1, 2» ; no mask", "wrong-operands"},
        {"out 1«,» 2", "wrong-operands"},
        {"halt «1»", "wrong-operands"},
        {"out «Here»\nhere:", "undefined-label"},
        {"a: halt\r\n«a»: halt", "repeated-label"},
        {"«1a»: halt", "bad-name"},
        {".word «65535 + 1»", "out-of-range"},
        {".word «-32769»", "out-of-range"},
        {".word «0xffffffffffffffff»", "out-of-range"},
        {".word «99999999999999999999»", "out-of-range"},
        {"subleq 0, 0, «32768»", "out-of-range"},
        {"subleq 0, 0, «-2»", "out-of-range"},
        {"mux 0, 0, «32767»", "out-of-range"},
        {".word «12x»", "bad-literal"},
        {".word «'ab'»", "bad-literal"},
        {".ascii \"a«\\q»\"", "bad-literal"},
        {".ascii «\"open ; still»", "bad-literal"},
    };
    static const ErrorCase IMAGES[] = {{"1, 2 «65536»", "bad-image"},
                                       {"«-32769»", "bad-image"},
                                       {"1\n«0x10»", "bad-image"},
                                       {"«-»", "bad-image"}};
    static const ErrorCase HEX[] = {{"0001 «ff»", "bad-image"}};
    EXPECT_ERRORS("a.mux", SOURCES);
    EXPECT_ERRORS("a.dec", IMAGES);
    EXPECT_ERRORS("muxleq:a.hex", HEX);
}

// A program of plain instructions and pointer idioms, which may hit any of its own cells.
static void generate(Random *random, Buffer *text) {
    enum { CODE = 90, DATA = 16, ZERO = CODE + DATA };
    for (unsigned pc = 0; pc < CODE; pc += 3) {
        unsigned a = CODE + random_below(random, DATA), b = CODE + random_below(random, DATA);
        unsigned target = 3 * random_below(random, CODE / 3);
        if (random_below(random, 12) == 0) b = random_below(random, ZERO + 1);
        switch (pc == CODE - 3 ? 0 : random_below(random, 12)) {
        case 0: buffer_printf(text, "subleq %u, %u, %u\n", b, b, target); break;
        case 1: buffer_printf(text, "subleq %u, %u, %u\n", a, b, target); break;
        case 2: buffer_printf(text, "mux %u, %u, %u\n", a, b, random_below(random, ZERO)); break;
        case 3: buffer_printf(text, "out %u\n", a); break;
        case 4:
        case 5: buffer_printf(text, "subleq %u, %u\n", a, b); break;
        case 6:
        case 7: buffer_printf(text, "mux %u, %u, %u\n", a, pc + 3 + random_below(random, 3), ZERO); break;
        default: buffer_printf(text, "mux %u, %u, %u\n", a, b, ZERO); break;
        }
    }
    for (unsigned i = 0; i < DATA; i++)
        buffer_printf(text, ".word %d\n", (int)random_below(random, ZERO + 2) - 1);
}

Test(muxleq, traces_agree_with_the_stepper) {
    unsigned long_runs = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        Random random = {seed};
        Buffer text = {0};
        generate(&random, &text);
        Rig *fast = rig_new("a.mux", text.data), *plain = rig_new("a.mux", text.data);
        for (int round = 0; round < 3; round++) {
            uint64_t budget = 256 + random_below(&random, 1000);
            MachineStop stop = MACHINE_BUDGET_SPENT;
            for (uint64_t i = 0; i < budget && stop == MACHINE_BUDGET_SPENT; i++)
                stop = machine_step(plain->machine);
            cr_assert_eq(machine_run(fast->machine, budget), stop, "%s", text.data);
            uint8_t edit = (uint8_t)random_below(&random, 100);
            uint64_t offset = 2 * (uint64_t)random_below(&random, 107);
            machine_write_memory(fast->machine, 0, offset, &edit, 1);
            machine_write_memory(plain->machine, 0, offset, &edit, 1);
        }
        rig_expect_same_state(fast->machine, plain->machine, text.data);
        cr_assert(text_equal(buffer_text(&fast->output), buffer_text(&plain->output)), "%s", text.data);
        long_runs += machine_steps(plain->machine) > 256;
        rig_free(fast);
        rig_free(plain);
        buffer_free(&text);
    }
    cr_expect_gt(long_runs, 300, "only %u programs ran for long", long_runs);
}
