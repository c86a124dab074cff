// assembly.c: Neu's encoding, and its assembly in both directions.
#include <inttypes.h>

#include "vm/guests/assembler.h"
#include "vm/guests/neu/neu.h"

typedef struct {
    const char *mnemonic;
    uint8_t first, widths, values, extra;
} Family;

#define AS_FAMILY(id, ...) {__VA_ARGS__},
static const Family FAMILIES[] = {NEU_FAMILIES(AS_FAMILY)};
static const char *const SUFFIXES[] = {".", "o", "O", ""};

static const char *suffix_of(const Family *family, unsigned variant) {
    return family->widths > 1 ? SUFFIXES[variant] : "";
}

bool neu_decode(uint8_t opcode, NeuInstruction *decoded) {
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++) {
        const Family *family = &FAMILIES[i];
        if (opcode >= family->first + family->widths) continue;
        unsigned width = 1U << (opcode - family->first);
        unsigned operand_bytes = i == NEU_PUSH ? width : i == NEU_LOAD ? NEU_ADDRESS_BYTES : 0;
        *decoded = (NeuInstruction){(NeuOperation)i, width, family->values * width + family->extra,
                                    1 + operand_bytes};
        return true;
    }
    return false;
}

void neu_disassemble(const uint8_t *code, size_t size, MachineInstruction *instruction) {
    NeuInstruction decoded;
    if (!neu_decode(code[0], &decoded) || decoded.length > size) {
        instruction_of_bytes(instruction, code, 1);
        return;
    }
    const Family *family = &FAMILIES[decoded.operation];
    uint64_t operand = little_endian_read(code + 1, decoded.length - 1);
    instruction->length = decoded.length;
    instruction_printf(instruction, "%s%s", family->mnemonic, suffix_of(family, code[0] - family->first));
    if (decoded.operation == NEU_PUSH) instruction_printf(instruction, " %" PRIu64, operand);
    if (decoded.operation == NEU_LOAD) instruction_printf(instruction, " #0x%" PRIx64, operand);
}

static bool is_label(const Assembler *assembler, SourcePlace word) {
    Text text = build_text(assembler->build, word);
    return text_starts_with(text, "[") && text_ends_with(text, "]");
}

static bool is_constant(const Assembler *assembler, SourcePlace word) {
    return text_starts_with(build_text(assembler->build, word), "\\");
}

// A number, a label, or a constant that stands for either. A bad constant has its error on its own line.
static uint64_t value_of(Assembler *assembler, SourcePlace word, unsigned width, bool allows_label) {
    uint64_t most = UINT64_MAX >> (64 - 8 * width), number;
    if (!is_constant(assembler, word) && !is_label(assembler, word))
        return assembler_number(assembler, word, most);
    const Label *found = assembler_find(assembler, word);
    if (!found) return 0;
    bool is_number = is_constant(assembler, word) && !is_label(assembler, found->value);
    if (is_number) {
        if (parse_number(build_text(assembler->build, found->value), &number) != NUMBER_OK) return 0;
        if (number > most)
            assembler_error(assembler, word, "out-of-range",
                            "%s is %" PRIu64 ", but the most that fits is %" PRIu64,
                            assembler_quote(assembler, word), number, most);
        return number;
    }
    if (!allows_label)
        assembler_error(assembler, word, "wrong-operands",
                        "%s is an offset in the code, which only `<` can push",
                        assembler_quote(assembler, word));
    if (!place_is_empty(found->value)) found = assembler_look_up(assembler, found->value);
    return found ? found->address : 0;
}

static void define_constant(Assembler *assembler, SourcePlace name) {
    Scanner *scanner = &assembler->scanner;
    if (!scanner_take(scanner, "=") || scanner_at_end(scanner)) {
        assembler_expected(assembler, "`=` and a value");
        return;
    }
    SourcePlace value = scanner_word(scanner, "");
    assembler_define(assembler, name, value);
    if (is_label(assembler, value))
        assembler_find(assembler, value);
    else
        assembler_number(assembler, value, UINT64_MAX);
}

static void assemble_push(Assembler *assembler, unsigned variant) {
    bool is_load = scanner_take(&assembler->scanner, "#");
    unsigned operand_bytes = is_load ? NEU_ADDRESS_BYTES : 1U << variant;
    SourcePlace operand = scanner_word(&assembler->scanner, "");
    if (place_is_empty(operand)) assembler_expected(assembler, is_load ? "an address" : "a value");
    uint64_t value =
        value_of(assembler, operand, operand_bytes, !is_load && operand_bytes == NEU_ADDRESS_BYTES);
    build_emit(assembler->build, FAMILIES[is_load ? NEU_LOAD : NEU_PUSH].first + variant, 1);
    build_emit(assembler->build, value, operand_bytes);
}

static void assemble_instruction(Assembler *assembler, SourcePlace mnemonic) {
    Text name = build_text(assembler->build, mnemonic);
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++) {
        const Family *family = &FAMILIES[i];
        if (!text_starts_with(name, family->mnemonic)) continue;
        Text suffix = text_slice(name, (Span){strlen(family->mnemonic), name.length});
        for (unsigned variant = 0; variant < family->widths; variant++) {
            if (!text_is(suffix, suffix_of(family, variant))) continue;
            if (i == NEU_PUSH)
                assemble_push(assembler, variant);
            else
                build_emit(assembler->build, family->first + variant, 1);
            return;
        }
    }
    assembler_unknown_mnemonic(assembler, mnemonic);
}

static void statement(Assembler *assembler) {
    SourcePlace first = scanner_word(&assembler->scanner, "");
    if (is_label(assembler, first))
        assembler_define(assembler, first, (SourcePlace){0});
    else if (is_constant(assembler, first))
        define_constant(assembler, first);
    else if (text_is(build_text(assembler->build, first), ".byte"))
        assembler_bytes(assembler);
    else
        assemble_instruction(assembler, first);
}

static void read_assembly(Build *build) {
    assemble(build, statement);
}

const FormatOps NEU_ASSEMBLY = {true, read_assembly, NULL};
