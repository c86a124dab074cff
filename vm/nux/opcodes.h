// opcodes.h: the 32 instructions of NUX, each described once. Installed as <nux/opcodes.h>.
// An instruction is one byte, and may have a big-endian operand of four. Numbers follow the table's order.
#ifndef NUX_OPCODES_H
#define NUX_OPCODES_H

#include <stdint.h>

typedef enum { NUX_OPERAND_NONE, NUX_OPERAND_VALUE, NUX_OPERAND_CODE, NUX_OPERAND_DATA } NuxOperand;

// clang-format off
//    name       operand in out  picture
#define NUX_OPCODES(X) \
    X(PUSH,      VALUE,  0, 1,   "-- n") \
    X(POP,       NONE,   1, 0,   "a --") \
    X(DUP,       NONE,   1, 2,   "a -- a a") \
    X(SWAP,      NONE,   2, 2,   "a b -- b a") \
    X(ROLL,      NONE,   2, 3,   "a b -- a b a") \
    X(ROT,       NONE,   3, 3,   "a b c -- b c a") \
    X(ADD,       NONE,   2, 1,   "a b -- a+b") \
    X(SUB,       NONE,   2, 1,   "a b -- a-b") \
    X(MUL,       NONE,   2, 1,   "a b -- a*b") \
    X(DIV,       NONE,   2, 1,   "a b -- quotient") \
    X(MOD,       NONE,   2, 1,   "a b -- remainder") \
    X(INC,       NONE,   1, 1,   "a -- a+1") \
    X(DEC,       NONE,   1, 1,   "a -- a-1") \
    X(NEG,       NONE,   1, 1,   "a -- -a") \
    X(AND,       NONE,   2, 1,   "a b -- a&b") \
    X(OR,        NONE,   2, 1,   "a b -- a|b") \
    X(XOR,       NONE,   2, 1,   "a b -- a^b") \
    X(NOT,       NONE,   1, 1,   "a -- ~a") \
    X(SHL,       NONE,   2, 1,   "a b -- a<<b") \
    X(EQ,        NONE,   2, 1,   "a b -- a=b") \
    X(LT,        NONE,   2, 1,   "a b -- a<b") \
    X(GT,        NONE,   2, 1,   "a b -- a>b") \
    X(CALLSTACK, NONE,   1, 0,   "address --") \
    X(JMP,       CODE,   0, 0,   "--") \
    X(JZ,        CODE,   1, 0,   "flag --") \
    X(JNZ,       CODE,   1, 0,   "flag --") \
    X(CALL,      CODE,   0, 0,   "--") \
    X(RET,       NONE,   0, 0,   "--") \
    X(LOAD,      DATA,   0, 1,   "-- value") \
    X(STORE,     DATA,   1, 0,   "value --") \
    X(OUT,       NONE,   2, 0,   "value format --") \
    X(HALT,      NONE,   0, 0,   "--")
// clang-format on

#define NUX_AS_ENUM(name, ...) NUX_OP_##name,
typedef enum { NUX_OPCODES(NUX_AS_ENUM) } NuxOpcode;
#undef NUX_AS_ENUM

enum {
    NUX_OPCODE_COUNT = NUX_OP_HALT + 1,
    NUX_CELL_SIZE = 4,        // bytes in an operand, and in a value in memory
    NUX_FORMAT_CHARACTER = 1, // OUT's format for a code point; any other prints in decimal
};

typedef struct {
    const char *name;
    const char *picture;
    NuxOperand operand;
    uint8_t size; // in bytes, with the operand
    uint8_t in, out;
} NuxOpcodeInfo;

// Turns a row of the table above, or of NUXR's, into its NuxOpcodeInfo.
#define NUX_OPCODE_INFO(name, operand, in, out, picture) \
    {#name, picture, NUX_OPERAND_##operand, NUX_SIZE_WITH(NUX_OPERAND_##operand), in, out},
#define NUX_SIZE_WITH(operand) ((operand) == NUX_OPERAND_NONE ? 1 : 1 + NUX_CELL_SIZE)

static inline const NuxOpcodeInfo *nux_opcode_info(NuxOpcode opcode) {
    static const NuxOpcodeInfo table[] = {NUX_OPCODES(NUX_OPCODE_INFO)};
    return &table[opcode];
}

static inline uint32_t nux_read_cell(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static inline void nux_write_cell(uint8_t *bytes, uint32_t value) {
    bytes[0] = (uint8_t)(value >> 24);
    bytes[1] = (uint8_t)(value >> 16);
    bytes[2] = (uint8_t)(value >> 8);
    bytes[3] = (uint8_t)value;
}

#endif
