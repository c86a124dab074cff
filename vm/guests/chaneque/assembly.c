// assembly.c: ChanequeVM's encoding, and its assembly in both directions.
#include <inttypes.h>

#include "vm/guests/assembler.h"
#include "vm/guests/chaneque/chaneque.h"

typedef struct {
    const char *mnemonic;
    bool has_operand;
    uint8_t needs;
} OpcodeRow;

#define AS_ROW(id, mnemonic, opcode, has_operand, needs) [opcode] = {mnemonic, has_operand, needs},
static const OpcodeRow ROWS[] = {CHANEQUE_OPCODES(AS_ROW)};
static const char *const MODE_SUFFIXES[] = {"", ".32", ".64"};

static unsigned smallest_mode(uint64_t operand) {
    return operand <= UINT16_MAX ? 0 : operand <= UINT32_MAX ? 1 : 2;
}

static uint32_t first_word(unsigned opcode, unsigned mode, uint64_t operand) {
    return opcode << 24 | mode << 16 | (mode == 0 ? (uint16_t)operand : 0);
}

const char *chaneque_decode(const uint8_t *code, size_t size, ChanequeInstruction *decoded) {
    if (size < CHANEQUE_WORD_BYTES) return "pc out of range";
    uint8_t opcode = code[3];
    if (opcode >= COUNT_OF(ROWS) || !ROWS[opcode].mnemonic) return "unknown opcode";
    unsigned mode = ROWS[opcode].has_operand ? code[2] : 0;
    if (mode > CHANEQUE_LAST_MODE) return "unknown mode";
    *decoded = (ChanequeInstruction){opcode, ROWS[opcode].needs, mode, CHANEQUE_WORD_BYTES * (1 + mode), 0};
    if (decoded->length > size) return "pc out of range";
    if (mode > 0)
        decoded->operand = little_endian_read(code + CHANEQUE_WORD_BYTES, CHANEQUE_WORD_BYTES * mode);
    else if (ROWS[opcode].has_operand)
        decoded->operand = little_endian_read(code, 2);
    return NULL;
}

void chaneque_disassemble(const uint8_t *code, size_t size, uint32_t address,
                          MachineInstruction *instruction) {
    ChanequeInstruction decoded;
    if (chaneque_decode(code, size, &decoded)) {
        instruction_of_bytes(instruction, code, 1);
        return;
    }
    instruction->length = decoded.length;
    bool has_strays = little_endian_read(code, CHANEQUE_WORD_BYTES) !=
                      first_word(decoded.opcode, decoded.mode, decoded.operand);
    if (has_strays &&
        address % CHANEQUE_WORD_BYTES != 0) { // most likely data, which code may follow anywhere
        instruction_of_bytes(instruction, code, 1);
        return;
    }
    if (has_strays || decoded.opcode == CHANEQUE_OLD_JMP) {
        instruction_of_bytes(instruction, code, decoded.length);
        instruction_printf(instruction, " ; ");
    }
    const OpcodeRow *row = &ROWS[decoded.opcode];
    instruction_printf(instruction, "%s", row->mnemonic);
    if (row->has_operand)
        instruction_printf(instruction, "%s %" PRId64,
                           decoded.mode == smallest_mode(decoded.operand) ? "" : MODE_SUFFIXES[decoded.mode],
                           (int64_t)decoded.operand);
}

// `mode` is 0 if the mnemonic leaves it open.
static void assemble_instruction(Assembler *assembler, unsigned opcode, unsigned mode) {
    Sum operand = {0};
    if (ROWS[opcode].has_operand && (opcode != CHANEQUE_INSM || !scanner_at_end(&assembler->scanner)))
        operand = assembler_sum(assembler);
    if (mode == 0 && !operand.has_label) mode = smallest_mode(operand.low);
    if (mode < smallest_mode(operand.low))
        assembler_error(assembler, operand.place, "out-of-range", "%s does not fit in %u bits; write `%s%s`",
                        assembler_quote(assembler, operand.place), 16U << mode, ROWS[opcode].mnemonic,
                        MODE_SUFFIXES[smallest_mode(operand.low)]);
    build_emit(assembler->build, first_word(opcode, mode, operand.low), CHANEQUE_WORD_BYTES);
    build_emit(assembler->build, operand.low, CHANEQUE_WORD_BYTES * mode);
}

static void statement(Assembler *assembler) {
    SourcePlace mnemonic = assembler_mnemonic(assembler);
    if (place_is_empty(mnemonic) || assembler_data(assembler, mnemonic, ".byte")) return;
    Text name = build_text(assembler->build, mnemonic);
    unsigned mode = CHANEQUE_LAST_MODE;
    while (mode > 0 && !text_ends_with(name, MODE_SUFFIXES[mode])) mode--;
    name.length -= strlen(MODE_SUFFIXES[mode]);
    for (unsigned opcode = 0; opcode < COUNT_OF(ROWS); opcode++) {
        const OpcodeRow *row = &ROWS[opcode];
        if (!row->mnemonic || !text_is(name, row->mnemonic) || (mode > 0 && !row->has_operand)) continue;
        assemble_instruction(assembler, opcode, mode);
        return;
    }
    assembler_unknown_mnemonic(assembler, mnemonic);
}

static void read_assembly(Build *build) {
    assemble(build, statement);
}

const FormatOps CHANEQUE_ASSEMBLY = {true, read_assembly, NULL};
