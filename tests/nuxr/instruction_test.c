// What each instruction does, each way to fault, and which fault wins where two apply.
#include <criterion/criterion.h>

#include "tests/nuxr/assemble.h"

enum { STACK_SIZE = 6 };

#define FULL "1 2 3 4 5 6"

typedef struct {
    const char *code, *stack;
    NuxrStatus fault; // else it must run to its end
    const char *output;
} Case;

static const Case RESULTS[] = {
    {"1 2 3 ROT", "2 3 1"},
    {"1 2 SWAP OVER DUP 9 POP", "2 1 2 2"},
    {"7 8 9 2 PICK 0 PICK", "7 8 9 7 7"},
    {"6 7 8 9 3 ROLL 0 ROLL", "7 8 9 6"},
    {"7 3 ADD 7 3 SUB 7 -3 MUL", "10 4 -21"},
    {"-7 2 DIV -7 2 MOD 7 -2 DIVMOD", "-3 -1 -3 1"},
    {"-2147483648 -1 DIV -2147483648 -1 MOD -2147483648 -1 DIVMOD", "-2147483648 0 -2147483648 0"},
    {"2147483647 INC DUP DEC 65536 DUP MUL", "-2147483648 2147483647 0"},
    {"5 NEG -5 ABS -2147483648 NEG -2147483648 ABS", "-5 5 -2147483648 -2147483648"},
    {"-1 1 MIN -1 1 MAX", "-1 1"},
    {"12 10 AND 12 10 OR 12 10 XOR 1 NOT", "8 14 6 -2"},
    {"1 31 SHL 1 33 SHL 1 -1 SHL", "-2147483648 2 -2147483648"},
    {"-8 1 SHR -8 1 SAR -8 32 SHR -8 -1 SAR 8 2 SAR", "2147483644 -4 -8 -1 2"},
    {"-1 1 LT -1 1 LTE -1 1 GT -1 1 GTE -1 1 NEQ", "1 1 0 0 1"},
    {"4 4 LT 4 4 LTE 4 4 GT 4 4 GTE 4 4 EQ", "0 1 0 1 1"},
    {"0 JZ a 1 a: 5 JZ b 2 b: -1 JNZ c 3 c: 0 JNZ d 4 d:", "2 4"},
    {"JMP inside =0 inside: =0 =0 =0 =0 =9", "9"},
    {"CALL word word CALLSTACK end JMPSTACK word: 7 RET end:", "7 7"},
    {"5 STORE 0 6 0xFFFFFC STOREI 0 LOADI LOAD 0xFFFFFC LOAD 4", "5 6 0"},
    {"0x01020304 LOAD 0x600000", "16909060 66051"},
    {"5 STORE 0x5FFFFC 6 STORE 0x10000 LOAD 0x5FFFFC", "5"},
    {"1 PUSHR 2 PUSHR PEEKR PEEKR2 POPR POPR", "2 1 2 1"},
    {"7 8 2 FRAME 0 LOCALGET 1 LOCALGET 2 LOCALGET", "8 7 -1"},
    {"7 1 FRAME 8 1 FRAME 1 LOCALGET 9 2 LOCALSET 1 UNFRAME 0 LOCALGET -2 LOCALGET", "1 9 8"},
    {"5 -4096 LOCALSET -4096 LOCALGET -1 LOCALGET", "5 0"},
    {"0 FRAME 4094 0 LOCALSET 0 UNFRAME 0 FRAME 0 LOCALGET", "4094"},
    {"-2147483648 0 OUT 0 0 OUT 0x1E9 1 OUT 65 2 OUT 65 -1 OUT", "", .output = "-21474836480\xE9"},
    {"1 YIELD 2", "1 2"},
};

// The code ends where it is written to, and the faulting instruction is its last.
static const Case FAULTS[] = {
    {"", "", NUXR_RAN_OFF_IMAGE},
    {FULL " 7", FULL, NUXR_STACK_OVERFLOW},
    {FULL " OVER", FULL, NUXR_STACK_OVERFLOW},
    {"1 0 DIV", "1 0", NUXR_DIVISION_BY_ZERO},
    {"1 0 MOD", "1 0", NUXR_DIVISION_BY_ZERO},
    {"1 0 DIVMOD", "1 0", NUXR_DIVISION_BY_ZERO},
    {"1 1 PICK", "1 1", NUXR_PICK_RANGE},
    {"1 -1 PICK", "1 -1", NUXR_PICK_RANGE},
    {"0 ROLL", "0", NUXR_ROLL_RANGE},
    {"1 -1 ROLL", "1 -1", NUXR_ROLL_RANGE},
    {"JMP end end:", "", NUXR_BAD_TARGET},
    {"1 JZ 0x5FFFFF", "1", NUXR_BAD_TARGET},
    {"0 JNZ 0", "0", NUXR_BAD_TARGET},
    {"CALL 0", "", NUXR_BAD_TARGET},
    {"0 CALLSTACK", "0", NUXR_BAD_TARGET},
    {"-1 JMPSTACK", "-1", NUXR_BAD_TARGET},
    {"JMP main word: RET main: CALL word", "", NUXR_BAD_TARGET},
    {"again: CALL again", "", NUXR_RETURN_STACK_OVERFLOW},
    {"RET", "", NUXR_RETURN_STACK_UNDERFLOW},
    {"LOAD 2", "", NUXR_UNALIGNED_READ},
    {"0x10FFC LOADI", "69628", NUXR_DEVICE_READ},
    {"LOAD 0x1000000", "", NUXR_READ_OUT_OF_BOUNDS},
    {"-4 LOADI", "-4", NUXR_READ_OUT_OF_BOUNDS},
    {"1 2 STOREI", "1 2", NUXR_UNALIGNED_WRITE},
    {"1 STORE 0x1000000", "1", NUXR_WRITE_OUT_OF_BOUNDS},
    {"1 STORE 0x600000", "1", NUXR_WRITE_INTO_IMAGE},
    {"1 STORE 0x600008", "1", NUXR_WRITE_INTO_IMAGE},
    {"again: 1 PUSHR JMP again", "1", NUXR_LOOP_STACK_OVERFLOW},
    {"POPR", "", NUXR_LOOP_STACK_UNDERFLOW},
    {"PEEKR", "", NUXR_LOOP_STACK_UNDERFLOW},
    {"1 PUSHR PEEKR2", "", NUXR_LOOP_STACK_UNDERFLOW},
    {"1 PUSHR " FULL " POPR", FULL, NUXR_STACK_OVERFLOW},
    {"-1 FRAME", "-1", NUXR_FRAME_RANGE},
    {"2147483647 FRAME", "2147483647", NUXR_FRAME_RANGE},
    {"again: 0 FRAME JMP again", "0", NUXR_FRAME_RANGE},
    {"1 2 FRAME", "1 2", NUXR_STACK_UNDERFLOW},
    {"0 UNFRAME", "0", NUXR_FRAME_RANGE},
    {"0 FRAME -1 UNFRAME", "-1", NUXR_FRAME_RANGE},
    {"0 FRAME 1 UNFRAME", "1", NUXR_FRAME_RANGE},
    {"-2 1 FRAME 0 UNFRAME", "0", NUXR_FRAME_RANGE},
    {"4096 1 FRAME 0 UNFRAME", "0", NUXR_FRAME_RANGE},
    {"0 LOCALGET", "0", NUXR_LOCAL_RANGE},
    {"-4097 LOCALGET", "-4097", NUXR_LOCAL_RANGE},
    {"1 -2147483648 LOCALSET", "1 -2147483648", NUXR_LOCAL_RANGE},
    {"=0x37", "", NUXR_UNKNOWN_OPCODE},
    {"=0 =0 =0 =0", "", NUXR_OPERAND_CUT_OFF},
};

static const Case TWO_FAULTS[] = {
    {FULL " =0x00", FULL, NUXR_STACK_OVERFLOW}, // PUSH and LOAD, cut off
    {FULL " =0x28", FULL, NUXR_STACK_OVERFLOW},
    {FULL " LOAD 1", FULL, NUXR_STACK_OVERFLOW},
    {"=0x22", "", NUXR_OPERAND_CUT_OFF}, // JZ, JNZ and STORE, with nothing to take
    {"=0x23", "", NUXR_OPERAND_CUT_OFF},
    {"=0x29", "", NUXR_OPERAND_CUT_OFF},
    {"JZ 0", "", NUXR_BAD_TARGET},
    {"JNZ 0", "", NUXR_BAD_TARGET},
    {"STORE 1", "", NUXR_STACK_UNDERFLOW},
    {"0 DIV", "0", NUXR_STACK_UNDERFLOW},
    {"CALL a a: CALL b b: CALL c c: CALL d d: CALL e e: CALL f f: CALL 0", "", NUXR_RETURN_STACK_OVERFLOW},
    {"CALL a a: CALL b b: CALL c c: CALL d d: CALL e e: CALL f f: 0 CALLSTACK", "0",
     NUXR_RETURN_STACK_OVERFLOW},
    {"CALL a a: CALL b b: CALL c c: CALL d d: CALL e e: CALL f f: CALLSTACK", "", NUXR_STACK_UNDERFLOW},
    {"CALL a a: CALL b b: CALL c c: CALL d d: CALL e e: CALL f f: =0x24", "", NUXR_OPERAND_CUT_OFF},
    {FULL " POPR", FULL, NUXR_LOOP_STACK_UNDERFLOW},
    {FULL " PEEKR", FULL, NUXR_LOOP_STACK_UNDERFLOW},
    {"1 PUSHR " FULL " PEEKR2", FULL, NUXR_LOOP_STACK_UNDERFLOW},
    {FULL " PUSHR PUSHR PUSHR PUSHR PUSHR PUSHR PUSHR", "", NUXR_STACK_UNDERFLOW},
    {"4096 FRAME", "4096", NUXR_FRAME_RANGE},
    {"4095 FRAME", "4095", NUXR_STACK_UNDERFLOW},
    {"9 LOCALSET", "9", NUXR_STACK_UNDERFLOW},
    {"LOAD 0x10001", "", NUXR_UNALIGNED_READ},
    {"LOAD 0x1000001", "", NUXR_UNALIGNED_READ},
    {"1 STORE 0x1000001", "1", NUXR_UNALIGNED_WRITE},
    {"1 STORE 0x600001", "1", NUXR_UNALIGNED_WRITE},
};

static void check_case(const Case *test) {
    Buffer output = {0}, stack = {0};
    char *code = mem_printf("%s%s", test->code, test->fault ? "" : " HALT");
    Nuxr *vm = assemble_machine(code, STACK_SIZE, &output);
    NuxrStatus status;
    do status = nuxr_run(vm, NUXR_UNLIMITED);
    while (status == NUXR_YIELDED);
    cr_expect_eq(status, test->fault, "%s: %s", code, nuxr_status_text(status));

    // Neither a fault nor the end moves the machine, however often it is met.
    uint64_t steps = nuxr_steps(vm);
    uint32_t pc = nuxr_pc(vm);
    cr_expect(nuxr_step(vm) == status && nuxr_steps(vm) == steps && nuxr_pc(vm) == pc, "%s", code);

    size_t depth;
    const int32_t *values = nuxr_stack(vm, &depth);
    for (size_t i = 0; i < depth; i++) buffer_printf(&stack, "%s%d", i ? " " : "", values[i]);
    cr_expect_str_eq(buffer_string(&stack), test->stack, "%s leaves %s", code, buffer_string(&stack));
    cr_expect_str_eq(buffer_string(&output), test->output ? test->output : "", "%s", code);
    nuxr_free(vm);
    free(code);
    buffer_free(&output);
    buffer_free(&stack);
}

Test(instruction, results) {
    for (size_t i = 0; i < COUNT_OF(RESULTS); i++) check_case(&RESULTS[i]);
}

Test(instruction, faults) {
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++) check_case(&FAULTS[i]);
}

Test(instruction, the_first_of_two_faults) {
    for (size_t i = 0; i < COUNT_OF(TWO_FAULTS); i++) check_case(&TWO_FAULTS[i]);
}

Test(instruction, one_value_too_few_underflows) {
    static const char *const STACKS[] = {"", "4", "4 4"};
    for (int opcode = 0; opcode < NUXR_OPCODE_COUNT; opcode++) {
        const NuxrOpcodeInfo *info = nuxr_opcode_info(opcode);
        if (info->in == 0) continue;
        char *code =
            mem_printf("%s %s %s", STACKS[info->in - 1], info->name, info->size > 1 ? "0x600000" : "");
        check_case(&(Case){code, STACKS[info->in - 1], NUXR_STACK_UNDERFLOW});
        free(code);
    }
}

Test(instruction, stacks_have_their_default_sizes) {
    static const struct {
        const char *code;
        uint64_t steps;
    } FILLS[] = {{"again: 1 JMP again", 2 * 8192},
                 {"again: CALL again", 1024},
                 {"again: 1 PUSHR JMP again", 3 * 1024 + 1},
                 {"again: 0 FRAME JMP again", 3 * 4096 + 1}};
    for (size_t i = 0; i < COUNT_OF(FILLS); i++) {
        Nuxr *vm = assemble_machine(FILLS[i].code, 0, NULL);
        cr_expect(nuxr_is_fault(nuxr_run(vm, NUXR_UNLIMITED)));
        cr_expect_eq(nuxr_steps(vm), FILLS[i].steps, "%s", FILLS[i].code);
        nuxr_free(vm);
    }
}

Test(instruction, disassembly) {
    static const struct {
        const char *bytes;
        size_t size, length;
        const char *text;
    } CASES[] = {{"\0\x80\0\0\0", 5, 5, "PUSH -2147483648"},
                 {"\x29\xFF\xFF\xFF\xFC", 5, 5, "STORE 4294967292"},
                 {"\x36\x36", 2, 1, "YIELD"},
                 {"\x24\0\x60\0", 4, 1, ".byte 0x24"},
                 {"\x37", 1, 1, ".byte 0x37"},
                 {"", 0, 0, ""}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char text[NUXR_TEXT_SIZE];
        cr_expect_eq(nuxr_disassemble((const uint8_t *)CASES[i].bytes, CASES[i].size, text), CASES[i].length);
        cr_expect_str_eq(text, CASES[i].text);
    }
}
