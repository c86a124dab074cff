#include "tests/machines/rig.h"

Test(chaneque, runs_and_faults) {
    static const RunCase CASES[] = {
        {"push 0x8000000000000000\npush -1\ndiv\npush 0x8000000000000000\npush -1\nmod\nhal",
         "[-9223372036854775808 0]"},
        {".byte 8, 0, 0, 0x34\npush 1\nhal", "[]"},
        {".byte 1, 2, 3, 0\nhal", "[]"},
        {"jmp odd\n.byte 0\nodd: push ';'\nhal", "[59]"},
        {"resv 1\npush 9\nstore 0\nfree\nresv 1\nload 0\nhal", "[0]"},
        {"push 1\njz 999\nhal", "[1]"},
        {"", "pc out of range"},
        {".byte 0, 0, 1, 4, 0", "pc out of range"},
        {"jmp 5\nhal", "jump out of range"},
        {".byte 0, 0, 0, 0x08", "unknown opcode"},
        {".byte 0, 0, 3, 4", "unknown mode"},
        {"push 1\nadd", "stack underflow"},
        {"jz 0", "stack underflow"},
        {"more: push 1\njmp more", "stack overflow"},
        {"push 1\npush 0\nmod", "division by zero"},
        {"insm", "no memory reserved"},
        {"resv 1\nload 1", "address out of range"},
        {"resv 1\npush 1\nstore -1", "address out of range"},
        {"resv 9\npush -1\npush 2\nbulk", "address out of range"},
        {"resv 1\npush 0\npush 2\nbulk", "address out of range"},
        {"resv 0x1000000\nresv 1", "out of memory"},
        {"resv 1\nresv -1", "out of memory"},
    };
    EXPECT_RUNS("a.cha", CASES);
}

Test(chaneque, errors) {
    static const ErrorCase CASES[] = {
        {"«PUSH» 1", "unknown-mnemonic"},
        {"«add.32»", "unknown-mnemonic"},
        {"«push»", "wrong-operands"},
        {"«push 1 +»", "wrong-operands"},
        {"add «1»", "wrong-operands"},
        {"push.32 «-1»", "out-of-range"},
        {"a: push «a + 65536»", "out-of-range"},
        {".byte 1, «256»", "out-of-range"},
        {"jmp «away»", "undefined-label"},
    };
    EXPECT_ERRORS("a.cha", CASES);
}
