#include "tests/machines/rig.h"

Test(neu, runs_and_faults) {
    static const RunCase CASES[] = {
        {"", "[]"},
        {"< 1\n<. 64\n<<", "[00 00 00 00 00 00 00 00]"},
        {"< \\[]\n|>\n<. 1\n[a->b]\n<. 2//two\n\\[] = [a->b]", "[02]"},
        {"< 0xffffffffffffffff\n|>\n<. 1", "[]"},
        {"<. 7\n<. #32756", "[07 07]"},
        {"<o #32758", "address out of range"},
        {"<. 1\n< 0xffffffffffffffff\n>.", "address out of range"},
        {"<0\n<0.\n?>.", "stack underflow"},
        {"<0o\n<o 5\n%o", "division by zero"},
        {"[more]\n<0\n< [more]\n|>", "stack overflow"},
        {".byte 0x4a", "unknown opcode"},
        {".byte 0x11, 1", "pc out of range"},
    };
    EXPECT_RUNS("a.nb", CASES);
}

Test(neu, errors) {
    static const ErrorCase CASES[] = {
        {"«+x»", "unknown-mnemonic"},
        {"«|>.»", "unknown-mnemonic"},
        {"«<o»", "wrong-operands"},
        {"+o «1»", "wrong-operands"},
        {"[a] «+»", "wrong-operands"},
        {"[a]\n<o «[a]»", "wrong-operands"},
        {"[a]\n\\b = [a]\n<. «\\b»", "wrong-operands"},
        {"«\\b =»", "wrong-operands"},
        {"<. «256»", "out-of-range"},
        {"<. «\\b»\n\\b = 256", "out-of-range"},
        {"<. «-1»", "bad-literal"},
        {"\\b = «x»\n< \\b", "bad-literal"},
        {"< «[b]»", "undefined-label"},
        {"\\b = «[c]»\n< \\b", "undefined-label"},
        {"< #«\\b»", "undefined-label"},
        {"\\b = 1\n«\\b» = 1", "repeated-label"},
    };
    EXPECT_ERRORS("a.nb", CASES);
}

Test(neu, the_break_instruction_stops_a_run_once) {
    Rig *rig = rig_new("a.nb", "(/)\n<0.");
    cr_expect_eq(machine_run(rig->machine, 10), MACHINE_BREAK_OPCODE);
    cr_expect_eq(machine_run(rig->machine, 10), MACHINE_HALTED);
    cr_expect_eq(machine_steps(rig->machine), 2);
    rig_free(rig);
}
