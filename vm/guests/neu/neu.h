// neu.h: Neu, whose stack is plain bytes. An instruction says how many of them make a value.
// The top of the stack is the left operand, and every value is unsigned and little-endian.
#pragma once

#include "vm/machine/build.h"

enum { NEU_MEMORY_BYTES = 32768, NEU_MOST_IMAGE_BYTES = 20480, NEU_ADDRESS_BYTES = 8 };

// A family has four opcodes in a row, for values of 1, 2, 4 and 8 bytes, unless it takes no width.
// It pops `values` of that width and `extra` more bytes: an address, a target or a count.
// clang-format off
//    id         mnemonic first widths values extra
#define NEU_FAMILIES(X) \
    X(ADD,         "+",   0x00, 4, 2, 0) \
    X(SUBTRACT,    "-",   0x04, 4, 2, 0) \
    X(MULTIPLY,    "*",   0x08, 4, 2, 0) \
    X(DIVIDE,      "/",   0x0C, 4, 2, 0) \
    X(PUSH,        "<",   0x10, 4, 0, 0) \
    X(STORE,       ">",   0x14, 4, 1, 8) \
    X(OR,          "|",   0x18, 4, 2, 0) \
    X(AND,         "&",   0x1C, 4, 2, 0) \
    X(XOR,         "^",   0x20, 4, 2, 0) \
    X(SHIFT_LEFT,  "<<",  0x24, 4, 1, 1) \
    X(SHIFT_RIGHT, ">>",  0x28, 4, 1, 1) \
    X(IF_GREATER,  "?>",  0x2C, 4, 2, 8) \
    X(IF_LESS,     "?<",  0x30, 4, 2, 8) \
    X(JUMP,        "|>",  0x34, 1, 0, 8) \
    X(REMAINDER,   "%",   0x35, 4, 2, 0) \
    X(PUSH_ZERO,   "<0",  0x39, 4, 0, 0) \
    X(DECREMENT,   "--",  0x3D, 4, 1, 0) \
    X(INCREMENT,   "++",  0x41, 4, 1, 0) \
    X(LOAD,        "<",   0x45, 4, 0, 0) \
    X(BREAK,       "(/)", 0x49, 1, 0, 0)
// clang-format on

#define NEU_AS_ENUM(id, ...) NEU_##id,
typedef enum { NEU_FAMILIES(NEU_AS_ENUM) } NeuOperation;

typedef struct {
    NeuOperation operation;
    unsigned width;
    unsigned popped_bytes;
    unsigned length; // with its operand
} NeuInstruction;

extern const MachineType NEU_MACHINE;
extern const FormatOps NEU_ASSEMBLY;

// False for an unknown opcode.
bool neu_decode(uint8_t opcode, NeuInstruction *decoded);
// `size` bytes are left at `code`.
void neu_disassemble(const uint8_t *code, size_t size, MachineInstruction *instruction);
