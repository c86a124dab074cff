// opcodes.h: the 55 instructions of NUXR, each described once. Installed as <nuxr/opcodes.h>.
// An instruction is one byte, and may have a big-endian operand of four. Numbers follow the table's order.
#ifndef NUXR_OPCODES_H
#define NUXR_OPCODES_H

#include "../nux/opcodes.h" // by a path that also holds where the two are installed

// Operands and cells are as on NUX.
typedef NuxOperand NuxrOperand;
typedef NuxOpcodeInfo NuxrOpcodeInfo;
#define NUXR_OPERAND_NONE NUX_OPERAND_NONE
#define NUXR_OPERAND_VALUE NUX_OPERAND_VALUE
#define NUXR_OPERAND_CODE NUX_OPERAND_CODE
#define NUXR_OPERAND_DATA NUX_OPERAND_DATA
#define nuxr_read_cell nux_read_cell
#define nuxr_write_cell nux_write_cell

// `in` and `out` count values on the data stack, without those that PICK, ROLL and FRAME reach by an index.
// clang-format off
//    name       operand in out  picture
#define NUXR_OPCODES(X) \
    X(PUSH,      VALUE,  0, 1,   "-- n") \
    X(POP,       NONE,   1, 0,   "a --") \
    X(DUP,       NONE,   1, 2,   "a -- a a") \
    X(SWAP,      NONE,   2, 2,   "a b -- b a") \
    X(OVER,      NONE,   2, 3,   "a b -- a b a") \
    X(ROT,       NONE,   3, 3,   "a b c -- b c a") \
    X(PICK,      NONE,   1, 1,   "xi .. x0 i -- xi .. x0 xi") \
    X(ROLL,      NONE,   1, 0,   "xi .. x0 i -- .. x0 xi") \
    X(ADD,       NONE,   2, 1,   "a b -- a+b") \
    X(SUB,       NONE,   2, 1,   "a b -- a-b") \
    X(MUL,       NONE,   2, 1,   "a b -- a*b") \
    X(DIV,       NONE,   2, 1,   "a b -- quotient") \
    X(MOD,       NONE,   2, 1,   "a b -- remainder") \
    X(INC,       NONE,   1, 1,   "a -- a+1") \
    X(DEC,       NONE,   1, 1,   "a -- a-1") \
    X(NEG,       NONE,   1, 1,   "a -- -a") \
    X(ABS,       NONE,   1, 1,   "a -- |a|") \
    X(DIVMOD,    NONE,   2, 2,   "a b -- quotient remainder") \
    X(MIN,       NONE,   2, 1,   "a b -- smaller") \
    X(MAX,       NONE,   2, 1,   "a b -- larger") \
    X(AND,       NONE,   2, 1,   "a b -- a&b") \
    X(OR,        NONE,   2, 1,   "a b -- a|b") \
    X(XOR,       NONE,   2, 1,   "a b -- a^b") \
    X(NOT,       NONE,   1, 1,   "a -- ~a") \
    X(SHL,       NONE,   2, 1,   "a count -- a<<count") \
    X(SHR,       NONE,   2, 1,   "a count -- a>>>count") \
    X(SAR,       NONE,   2, 1,   "a count -- a>>count") \
    X(EQ,        NONE,   2, 1,   "a b -- a=b") \
    X(NEQ,       NONE,   2, 1,   "a b -- a<>b") \
    X(LT,        NONE,   2, 1,   "a b -- a<b") \
    X(LTE,       NONE,   2, 1,   "a b -- a<=b") \
    X(GT,        NONE,   2, 1,   "a b -- a>b") \
    X(GTE,       NONE,   2, 1,   "a b -- a>=b") \
    X(JMP,       CODE,   0, 0,   "--") \
    X(JZ,        CODE,   1, 0,   "flag --") \
    X(JNZ,       CODE,   1, 0,   "flag --") \
    X(CALL,      CODE,   0, 0,   "--") \
    X(RET,       NONE,   0, 0,   "--") \
    X(CALLSTACK, NONE,   1, 0,   "address --") \
    X(JMPSTACK,  NONE,   1, 0,   "address --") \
    X(LOAD,      DATA,   0, 1,   "-- value") \
    X(STORE,     DATA,   1, 0,   "value --") \
    X(LOADI,     NONE,   1, 1,   "address -- value") \
    X(STOREI,    NONE,   2, 0,   "value address --") \
    X(PUSHR,     NONE,   1, 0,   "value --") \
    X(POPR,      NONE,   0, 1,   "-- value") \
    X(PEEKR,     NONE,   0, 1,   "-- value") \
    X(PEEKR2,    NONE,   0, 1,   "-- value") \
    X(FRAME,     NONE,   1, 0,   "v1 .. vn n --") \
    X(UNFRAME,   NONE,   1, 0,   "n --") \
    X(LOCALGET,  NONE,   1, 1,   "slot -- value") \
    X(LOCALSET,  NONE,   2, 0,   "value slot --") \
    X(OUT,       NONE,   2, 0,   "value format --") \
    X(HALT,      NONE,   0, 0,   "--") \
    X(YIELD,     NONE,   0, 0,   "--")
// clang-format on

#define NUXR_AS_ENUM(name, ...) NUXR_OP_##name,
typedef enum { NUXR_OPCODES(NUXR_AS_ENUM) } NuxrOpcode;
#undef NUXR_AS_ENUM

enum {
    NUXR_OPCODE_COUNT = NUXR_OP_YIELD + 1,
    NUXR_CELL_SIZE = NUX_CELL_SIZE,
    NUXR_FORMAT_DECIMAL = 0, // OUT's formats; any other prints nothing
    NUXR_FORMAT_BYTE = 1,
};

static inline const NuxrOpcodeInfo *nuxr_opcode_info(NuxrOpcode opcode) {
    static const NuxrOpcodeInfo table[] = {NUXR_OPCODES(NUX_OPCODE_INFO)};
    return &table[opcode];
}

#endif
