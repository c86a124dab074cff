// chaneque.h: ChanequeVM, a stack machine with 64-bit cells and one block of bytes.
//
//     | argument, low | argument, high | mode | opcode | operand: 4 bytes in mode 1, 8 in mode 2 |
#pragma once

#include "vm/machine/build.h"

enum { CHANEQUE_WORD_BYTES = 4, CHANEQUE_LAST_MODE = 2 };

// `needs` is how many cells must be on the stack.
// clang-format off
//    id        mnemonic    opcode operand needs
#define CHANEQUE_OPCODES(X) \
    X(NOP,      "nop",      0x00, false, 0) \
    X(HAL,      "hal",      0x01, false, 0) \
    X(CLSSTACK, "clsstack", 0x02, false, 0) \
    X(PSTATE,   "pstate",   0x03, false, 0) \
    X(PUSH,     "push",     0x04, true,  0) \
    X(POP,      "pop",      0x05, false, 0) \
    X(SWAP,     "swap",     0x06, false, 0) \
    X(ROT3,     "rot3",     0x07, false, 0) \
    X(ADD,      "add",      0x10, false, 2) \
    X(SUB,      "sub",      0x11, false, 2) \
    X(DIV,      "div",      0x12, false, 2) \
    X(MUL,      "mul",      0x13, false, 2) \
    X(MOD,      "mod",      0x14, false, 2) \
    X(AND,      "and",      0x15, false, 2) \
    X(OR,       "or",       0x1A, false, 2) \
    X(XOR,      "xor",      0x1B, false, 2) \
    X(NEQ,      "neq",      0x1C, false, 2) \
    X(EQ,       "eq",       0x1D, false, 2) \
    X(LT,       "lt",       0x1F, false, 2) \
    X(LE,       "le",       0x20, false, 2) \
    X(GT,       "gt",       0x21, false, 2) \
    X(GE,       "ge",       0x22, false, 2) \
    X(NOT,      "not",      0x30, false, 1) \
    X(JNZ,      "jnz",      0x31, true,  1) \
    X(JZ,       "jz",       0x32, true,  1) \
    X(JMP,      "jmp",      0x33, true,  0) \
    X(OLD_JMP,  "jmp",      0x34, true,  0) \
    X(RESV,     "resv",     0x40, true,  0) \
    X(FREE,     "free",     0x41, false, 0) \
    X(BULK,     "bulk",     0x42, false, 2) \
    X(LOAD,     "load",     0x43, true,  0) \
    X(STORE,    "store",    0x44, true,  1) \
    X(INSM,     "insm",     0x45, true,  0)
// clang-format on

#define CHANEQUE_AS_ENUM(id, mnemonic, opcode, ...) CHANEQUE_##id = (opcode),
typedef enum { CHANEQUE_OPCODES(CHANEQUE_AS_ENUM) } ChanequeOpcode;

typedef struct {
    ChanequeOpcode opcode;
    unsigned needs, mode, length;
    uint64_t operand;
} ChanequeInstruction;

extern const MachineType CHANEQUE_MACHINE;
extern const FormatOps CHANEQUE_ASSEMBLY;

// `size` bytes are left at `code`. Returns the name of the fault if they hold no instruction, else NULL.
const char *chaneque_decode(const uint8_t *code, size_t size, ChanequeInstruction *decoded);
void chaneque_disassemble(const uint8_t *code, size_t size, uint32_t address,
                          MachineInstruction *instruction);
