// What each instruction does, and each way to fault. Every case runs on both interpreters.
#include "tests/vm/code.h"

#include <criterion/criterion.h>

static const struct {
    const char *code, *stack;
    NuxStatus status;
    uint32_t pc; // of a fault
    const char *output;
} cases[] = {
    {"", ""},
    {"PUSH 1 PUSH 2 PUSH 3 ROT", "2 3 1"},
    {"PUSH 1 PUSH 2 ROLL", "1 2 1"},
    {"PUSH 1 PUSH 2 SWAP DUP PUSH 9 POP", "2 1 1"},
    {"PUSH 7 PUSH 3 ADD PUSH 7 PUSH 3 SUB PUSH 7 PUSH -3 MUL", "10 4 -21"},
    {"PUSH -7 PUSH 2 DIV PUSH -7 PUSH 2 MOD PUSH 7 PUSH -2 DIV PUSH 7 PUSH -2 MOD", "-3 -1 -3 1"},
    {"PUSH -2147483648 PUSH -1 DIV PUSH -2147483648 PUSH -1 MOD", "-2147483648 0"},
    {"PUSH 2147483647 INC DUP DEC PUSH -2147483648 NEG PUSH 5 NEG", "-2147483648 2147483647 -2147483648 -5"},
    {"PUSH 65536 DUP MUL PUSH 2147483647 DUP ADD", "0 -2"},
    {"PUSH 12 PUSH 10 AND PUSH 12 PUSH 10 OR PUSH 12 PUSH 10 XOR PUSH 1 NOT", "8 14 6 -2"},
    {"PUSH 1 PUSH 31 SHL PUSH 1 PUSH 33 SHL PUSH 1 PUSH -1 SHL PUSH 5 PUSH -32 SHL", "-2147483648 2 0 5"},
    {"PUSH -1 PUSH 1 LT PUSH -1 PUSH 1 GT PUSH 4 PUSH 4 EQ PUSH 4 PUSH 5 EQ", "1 0 1 0"},
    {"JMP 4106 PUSH 1 PUSH 2", "2"},
    {"PUSH 0 JZ 4111 PUSH 1 PUSH 5 JZ 4096", ""},
    {"PUSH -1 JNZ 4111 PUSH 1 PUSH 0 JNZ 4096", ""},
    {"CALL 4107 PUSH 2 HALT PUSH 1 RET", "1 2"},
    {"PUSH 4103 CALLSTACK HALT PUSH 1 RET", "1"},
    {"PUSH 0x01020304 STORE 1 LOAD 0 LOAD 2", "66051 33752064"},
    {"LOAD 4097", "4097"},
    {"JMP 0xFFFFFFFF PUSH 1", ""},
    {"JMP 4105 PUSH 0x1F", ""},                // into the middle of an instruction
    {"PUSH 7 STORE 4107 PUSH 1", "7"},         // rewrites the next operand
    {"PUSH 0x1F1F1F1F STORE 4106 PUSH 1", ""}, // and the next opcode
    {"PUSH -2147483648 PUSH 0 OUT PUSH 0 PUSH 2 OUT", "", .output = "-21474836480"},
    {"PUSH 65 PUSH 1 OUT PUSH 0xE9 PUSH 1 OUT PUSH 0x20AC PUSH 1 OUT PUSH 0x1F600 PUSH 1 OUT", "",
     .output = "Aé€😀"},
    {"PUSH -1 PUSH 1 OUT PUSH 0xD800 PUSH 1 OUT PUSH 0x110000 PUSH 1 OUT", "",
     .output = "\uFFFD\uFFFD\uFFFD"},

    {"PUSH 1 PUSH 2 ROT", "1 2", NUX_STACK_UNDERFLOW, 4106},
    {"PUSH 1 PUSH 0 DIV", "1 0", NUX_DIVISION_BY_ZERO, 4106},
    {"PUSH 1 PUSH 0 MOD", "1 0", NUX_DIVISION_BY_ZERO, 4106},
    {"PUSH 1 DUP JMP 4101", "1 1 1 1 1 1", NUX_STACK_OVERFLOW, 4101},
    {"CALL 4096", "", NUX_RETURN_STACK_OVERFLOW, 4096},
    {"PUSH 4096 CALLSTACK", "4096", NUX_RETURN_STACK_OVERFLOW, 4101},
    {"RET", "", NUX_RETURN_STACK_UNDERFLOW, 4096},
    {"LOAD 4098", "", NUX_ADDRESS_OUT_OF_BOUNDS, 4096},
    {"PUSH 1 STORE 0xFFFFFFFE", "1", NUX_ADDRESS_OUT_OF_BOUNDS, 4101},
    {"PUSH 4095 CALLSTACK", "4095", NUX_INVALID_CALL_ADDRESS, 4101},
    {"PUSH 4102 CALLSTACK", "4102", NUX_INVALID_CALL_ADDRESS, 4101},
    {"PUSH 1 0x20", "1", NUX_UNKNOWN_OPCODE, 4101},
    {"0 0 0 0", "", NUX_OPERAND_CUT_OFF, 4096},
};

static NuxStatus step_to_end(Nux *vm) {
    NuxStatus status = NUX_PAUSED;
    while (status == NUX_PAUSED) status = nux_step(vm);
    return status;
}

Test(instructions, give_their_results_and_faults) {
    for (size_t i = 0; i < 2 * (sizeof cases / sizeof *cases); i++) {
        const char *code = cases[i / 2].code, *expected_output = cases[i / 2].output;
        Buffer output = {0}, stack = {0};
        Nux *vm = code_load(code, 6, &output);
        NuxStatus status = i % 2 ? nux_run(vm, NUX_UNLIMITED) : step_to_end(vm);
        size_t depth;
        const int32_t *values = nux_stack(vm, &depth);
        for (size_t slot = 0; slot < depth; slot++) buffer_printf(&stack, slot ? " %d" : "%d", values[slot]);

        cr_expect_eq(status, cases[i / 2].status, "%s: %s", code, nux_status_text(status));
        cr_expect_str_eq(buffer_string(&stack), cases[i / 2].stack, "%s: %s", code, buffer_string(&stack));
        cr_expect_str_eq(buffer_string(&output), expected_output ? expected_output : "", "%s", code);
        if (nux_is_fault(status)) cr_expect_eq(nux_pc(vm), cases[i / 2].pc, "%s", code);
        cr_expect_eq(nux_step(vm), status, "%s: the end must be final", code);
        nux_free(vm);
        buffer_free(&output);
        buffer_free(&stack);
    }
}

Test(instructions, underflow_with_one_value_too_few) {
    for (int opcode = 0; opcode < NUX_OPCODE_COUNT; opcode++) {
        const NuxOpcodeInfo *info = nux_opcode_info(opcode);
        if (info->in == 0) continue;
        Nux *vm = nux_new((uint8_t[]){opcode, 0, 0, 0, 0}, 5, 0);
        for (int i = 1; i < info->in; i++) nux_push(vm, i);
        cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_STACK_UNDERFLOW, "%s", info->name);
        cr_expect_eq(nux_steps(vm), 0);
        nux_free(vm);
    }
}

static void expect_text(const char *bytes, size_t size, const char *expected, size_t length) {
    char text[NUX_TEXT_SIZE];
    cr_expect_eq(nux_disassemble((const uint8_t *)bytes, size, text), length);
    cr_expect_str_eq(text, expected);
}

Test(instructions, disassemble) {
    expect_text("\x00\xFF\xFF\xFF\xFB", 5, "PUSH -5", 5);
    expect_text("\x1C\xFF\xFF\xFF\xFB", 5, "LOAD 4294967291", 5);
    expect_text("\x16\x00", 2, "CALLSTACK", 1);
    expect_text("\x1F", 1, "HALT", 1);
    expect_text("\x2A", 1, ".byte 0x2A", 1);
    expect_text("\x1A\x00\x00\x10", 4, ".byte 0x1A", 1);
    expect_text("", 0, "", 0);
}
