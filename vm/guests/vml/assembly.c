// assembly.c: VML's encoding and its assembler.
#include "vm/guests/assembler.h"
#include "vm/guests/vml/vml.h"

#define AS_SYNTAX(id, mnemonic, operands) {mnemonic, operands},
const VmlSyntax VML_SYNTAX[] = {VML_OPCODES(AS_SYNTAX)};

unsigned vml_length(VmlOpcode opcode) {
    const char *operand = VML_SYNTAX[opcode].operands;
    while (*operand == 'r') operand++;
    return VML_HEAD_BYTES + (*operand == 'q' ? 8 : *operand == 'd' ? 4 : 0);
}

const char *vml_decode(const SharedBytes *image, uint32_t address, VmlInstruction *decoded) {
    if (!range_fits(address, VML_HEAD_BYTES, image->size)) return "pc out of range";
    const uint8_t *code = image->bytes + address;
    if (code[0] >= COUNT_OF(VML_SYNTAX) || code[0] == VML_GAP) return "unknown opcode";
    unsigned length = vml_length(code[0]);
    if (!range_fits(address, length, image->size)) return "pc out of range";
    *decoded = (VmlInstruction){code[0], code[1] & 15, code[1] >> 4,
                                little_endian_read(code + VML_HEAD_BYTES, length - VML_HEAD_BYTES)};
    return NULL;
}

void vml_emit(Build *build, VmlInstruction instruction) {
    build_emit(build, instruction.opcode | instruction.x << 8 | instruction.y << 12, VML_HEAD_BYTES);
    build_emit(build, instruction.operand, vml_length(instruction.opcode) - VML_HEAD_BYTES);
}

// Reads the next operand if it starts with `prefix`, of which `skipped` bytes are left out of the result.
static bool take_operand(Assembler *assembler, const char *prefix, size_t skipped, SourcePlace *operand) {
    Scanner ahead = assembler->scanner;
    *operand = scanner_word(&ahead, ",");
    if (!text_starts_with(build_text(assembler->build, *operand), prefix)) return false;
    assembler->scanner = ahead;
    operand->span.start += skipped;
    return true;
}

static unsigned read_register(Assembler *assembler) {
    Scanner before = assembler->scanner;
    SourcePlace digits;
    uint64_t number;
    if (take_operand(assembler, "r", 1, &digits) &&
        parse_digits(build_text(assembler->build, digits), 10, &number) == NUMBER_OK &&
        number < VML_REGISTERS)
        return (unsigned)number;
    assembler->scanner = before;
    assembler_expected(assembler, "a register from r0 to r15");
    return 0;
}

static uint64_t read_value(Assembler *assembler, char kind) {
    SourcePlace operand;
    if (kind == 'q') {
        if (take_operand(assembler, "$0x", 1, &operand))
            return assembler_number(assembler, operand, UINT64_MAX);
        assembler_expected(assembler, "a hex number such as `$0x1f`");
        return 0;
    }
    if (take_operand(assembler, ".", 0, &operand)) return assembler_label_address(assembler, operand);
    if (take_operand(assembler, "0x", 0, &operand) || take_operand(assembler, "U$0x", 2, &operand))
        return assembler_number(assembler, operand, UINT32_MAX);
    assembler_expected(assembler, "a label or a hex number such as `0x1f`");
    return 0;
}

static void assemble_instruction(Assembler *assembler, VmlOpcode opcode) {
    VmlInstruction instruction = {.opcode = opcode};
    const char *operands = VML_SYNTAX[opcode].operands;
    for (size_t i = 0; operands[i] && (i == 0 || assembler_expect_comma(assembler)); i++) {
        if (operands[i] != 'r')
            instruction.operand = read_value(assembler, operands[i]);
        else if (i == 0)
            instruction.x = read_register(assembler);
        else
            instruction.y = read_register(assembler);
    }
    vml_emit(assembler->build, instruction);
}

static void statement(Assembler *assembler) {
    Scanner *scanner = &assembler->scanner, before = *scanner;
    SourcePlace label = scanner_word(scanner, ":\"");
    if (text_starts_with(build_text(assembler->build, label), ".") && scanner_take(scanner, ":"))
        assembler_define(assembler, label, (SourcePlace){0});
    else
        *scanner = before;

    if (scanner_at_end(scanner)) return;
    if (scanner_peek(scanner) == '"') {
        assembler_string(assembler, VML_ESCAPES);
        build_emit(assembler->build, 0, 1);
        return;
    }
    SourcePlace mnemonic = scanner_word(scanner, "");
    Text name = build_text(assembler->build, mnemonic);
    size_t opcode = 0;
    while (opcode < COUNT_OF(VML_SYNTAX) &&
           (opcode == VML_GAP || !text_is(name, VML_SYNTAX[opcode].mnemonic)))
        opcode++;
    if (opcode < COUNT_OF(VML_SYNTAX))
        assemble_instruction(assembler, (VmlOpcode)opcode);
    else if (text_is(name, ".byte"))
        assembler_bytes(assembler);
    else
        assembler_unknown_mnemonic(assembler, mnemonic);
}

static void read_assembly(Build *build) {
    assemble(build, statement);
}

const FormatOps VML_ASSEMBLY = {true, read_assembly, NULL};
