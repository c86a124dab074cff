// vml.h: VML's machine: 16 registers, two stacks, a read-only image and a separate RAM.
//
//     | opcode | y in the high nibble, x in the low | operand: 8 bytes for q, 4 for d |
#pragma once

#include "vm/machine/build.h"
#include "vm/machine/storage.h"

enum { VML_REGISTERS = 16, VML_RAM_BYTES = PAGES_MOST_BYTES, VML_HEAD_BYTES = 2 };

// The letters that may follow a backslash, in assembly and in the language alike.
#define VML_ESCAPES "ntrvfbae'\"\\"

// In order of opcode. Operands are registers (r), then a q or a d.
// clang-format off
#define VML_OPCODES(X) \
    X(MOV,  "mov",  "rq")  X(LDR,  "ldr",  "rd")  X(INDL, "indl", "rrd") X(CPY,  "cpy",  "rr") \
    X(STR,  "str",  "rd")  X(INDS, "inds", "rrd") X(PUSH, "push", "r")   X(POP,  "pop",  "r") \
    X(IADD, "iadd", "rr")  X(ISUB, "isub", "rr")  X(IMUL, "imul", "rr")  X(IDIV, "idiv", "rr") \
    X(DADD, "dadd", "rr")  X(DSUB, "dsub", "rr")  X(DMUL, "dmul", "rr")  X(DDIV, "ddiv", "rr") \
    X(ICST, "icst", "r")   X(DCST, "dcst", "r")   X(SHL,  "shl",  "rr")  X(SHR,  "shr",  "rr") \
    X(AND,  "and",  "rr")  X(OR,   "or",   "rr")  X(NEG,  "neg",  "r")   X(ICMP, "icmp", "rr") \
    X(DCMP, "dcmp", "rr")  X(JMP,  "jmp",  "d")   X(BEQ,  "beq",  "d")   X(BNE,  "bne",  "d") \
    X(BGT,  "bgt",  "d")   X(BLT,  "blt",  "d")   X(JSR,  "jsr",  "d")   X(RET,  "ret",  "") \
    X(SYS,  "sys",  "d")   X(GAP,  NULL,   "")    X(HALT, "halt", "")    X(ADR,  "adr",  "rd") \
    X(LEI,  "lei",  "rr")  X(LST,  "lst",  "rr")  X(LTT,  "ltt",  "rr")  X(LSF,  "lsf",  "rr") \
    X(SEI,  "sei",  "rr")  X(SST,  "sst",  "rr")  X(STT,  "stt",  "rr")  X(SSF,  "ssf",  "rr") \
    X(BUFC, "bufc", "rr")  X(BSEQ, "bseq", "rr")  X(LSEQ, "lseq", "rr")  X(POW,  "pow",  "rr") \
    X(ROOT, "root", "rr")  X(CALL, "call", "r")
// clang-format on

#define VML_AS_ENUM(id, ...) VML_##id,
typedef enum { VML_OPCODES(VML_AS_ENUM) } VmlOpcode;

typedef struct {
    VmlOpcode opcode;
    unsigned x, y;
    uint64_t operand;
} VmlInstruction;

enum { VML_ZERO, VML_LESS, VML_GREATER, VML_FLAGS };

typedef struct {
    Machine machine;
    uint64_t registers[VML_REGISTERS];
    bool flags[VML_FLAGS];
    CellStack stacks[2];
    SharedBytes *image;
    SharedBytes *byte_kinds; // see vml_classify_bytes
    Pages ram;
} Vml;

extern const MachineType VML_MACHINE;
extern const FormatOps VML_ASSEMBLY, VML_LANGUAGE;

// ---- assembly.c

typedef struct {
    const char *mnemonic, *operands;
} VmlSyntax;

extern const VmlSyntax VML_SYNTAX[VML_CALL + 1];

// Returns the name of the fault if the image holds no instruction at `address`, else NULL.
const char *vml_decode(const SharedBytes *image, uint32_t address, VmlInstruction *decoded);
unsigned vml_length(VmlOpcode opcode);
void vml_emit(Build *build, VmlInstruction instruction);

// ---- disassembly.c

// Says for each byte of the image whether an instruction or a string starts there. The two look alike, so
// this follows every jump from the entry.
SharedBytes *vml_classify_bytes(const SharedBytes *image);
void vml_disassemble(const Vml *vml, uint32_t address, MachineInstruction *instruction);

// ---- system.c. Each returns false, having changed nothing, once it has faulted the machine.

bool vml_read_ram(Vml *vml, uint64_t address, uint8_t *bytes, size_t length);
bool vml_write_ram(Vml *vml, uint64_t address, const void *bytes, size_t length);
// Adds the string at `address`, without its zero byte.
bool vml_read_string(Vml *vml, bool is_in_ram, uint64_t address, Buffer *out);
bool vml_system_call(Vml *vml, uint64_t number);

static inline double vml_double(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint64_t vml_bits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}
