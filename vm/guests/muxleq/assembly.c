// assembly.c: MUXLEQ as text: its assembly in both directions, and the decimal image.
#include "vm/guests/assembler.h"
#include "vm/guests/muxleq/muxleq.h"

static uint64_t read_cell(Assembler *assembler) {
    return assembler_check_range(assembler, assembler_sum(assembler), INT16_MIN, UINT16_MAX);
}

static uint64_t read_target(Assembler *assembler) {
    Sum target = assembler_sum(assembler);
    if (sum_is_within(target, MUXLEQ_MINUS_ONE, MUXLEQ_MINUS_ONE)) return MUXLEQ_MINUS_ONE;
    return assembler_check_range(assembler, target, -1, MUXLEQ_CELLS - 1);
}

static void statement(Assembler *assembler) {
    SourcePlace mnemonic = assembler_mnemonic(assembler);
    if (place_is_empty(mnemonic) || assembler_data(assembler, mnemonic, ".word")) return;
    Text name = build_text(assembler->build, mnemonic);
    uint64_t a = MUXLEQ_MINUS_ONE, b = MUXLEQ_MINUS_ONE, c = build_address(assembler->build) + 3;
    if (text_is(name, "subleq") || text_is(name, "mux")) {
        a = read_cell(assembler);
        if (assembler_expect_comma(assembler)) b = read_cell(assembler);
        if (text_is(name, "subleq")) {
            if (scanner_take(&assembler->scanner, ",")) c = read_target(assembler);
        } else if (assembler_expect_comma(assembler)) {
            c = MUXLEQ_SIGN + assembler_check_range(assembler, assembler_sum(assembler), 0, MUXLEQ_CELLS - 2);
        }
    } else if (text_is(name, "in")) {
        b = read_cell(assembler);
    } else if (text_is(name, "out")) {
        a = read_cell(assembler);
    } else if (text_is(name, "halt")) {
        a = b = 0;
        c = MUXLEQ_MINUS_ONE;
    } else {
        assembler_unknown_mnemonic(assembler, mnemonic);
    }
    build_emit(assembler->build, a, 2);
    build_emit(assembler->build, b, 2);
    build_emit(assembler->build, c, 2);
}

static void read_assembly(Build *build) {
    assemble(build, statement);
}

const FormatOps MUXLEQ_ASSEMBLY = {true, read_assembly, NULL};

// False if no statement gives these cells.
static bool spell(const uint16_t cells[3], uint32_t next, MachineInstruction *instruction) {
    int a = (int16_t)cells[0], b = (int16_t)cells[1], c = (int16_t)cells[2];
    bool falls_through = cells[2] == next;
    if ((a == -1 || b == -1) && !falls_through) return false;
    if (a == -1)
        instruction_printf(instruction, "in %d", b);
    else if (b == -1)
        instruction_printf(instruction, "out %d", a);
    else if (c < -1)
        instruction_printf(instruction, "mux %d, %d, %d", a, b, cells[2] - MUXLEQ_SIGN);
    else if (a == 0 && b == 0 && c == -1)
        instruction_printf(instruction, "halt");
    else if (falls_through)
        instruction_printf(instruction, "subleq %d, %d", a, b);
    else
        instruction_printf(instruction, "subleq %d, %d, %d", a, b, c);
    return true;
}

void muxleq_disassemble(const uint16_t *cells, uint32_t address, uint32_t count,
                        MachineInstruction *instruction) {
    instruction->length = count < 3 ? count : 3;
    instruction->is_data = count < 3 || !spell(cells, address + 3, instruction);
    for (uint32_t i = 0; instruction->is_data && i < instruction->length; i++)
        instruction_printf(instruction, "%s %d", i == 0 ? ".word" : ",", (int16_t)cells[i]);
}

static bool parse_decimal(Text word, unsigned unit_bytes, uint64_t *cell) {
    (void)unit_bytes;
    bool is_negative = text_starts_with(word, "-");
    if (parse_digits((Text){word.data + is_negative, word.length - is_negative}, 10, cell) != NUMBER_OK)
        return false;
    if (*cell > (is_negative ? MUXLEQ_SIGN : MUXLEQ_MINUS_ONE)) return false;
    if (is_negative) *cell = -*cell;
    return true;
}

static void read_decimal(Build *build) {
    image_read_units(build, parse_decimal, "a decimal number from -32768 to 65535");
}

static void write_decimal(const Program *program, Buffer *out) {
    for (size_t at = 0; at < program->image_size; at += 2)
        buffer_printf(out, "%d\n", (int16_t)little_endian_read(program->image + at, 2));
}

const FormatOps MUXLEQ_DECIMAL_IMAGE = {true, read_decimal, write_decimal};
