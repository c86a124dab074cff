#include "tests/vm/code.h"
#include "tests/vm/lockstep.h"

#include <criterion/criterion.h>

uint32_t code_here(const Buffer *code) {
    return NUX_IMAGE_BASE + code->length;
}

void code_emit(Buffer *code, NuxOpcode opcode, uint32_t operand) {
    uint8_t bytes[1 + NUX_CELL_SIZE] = {opcode};
    nux_write_cell(bytes + 1, operand);
    buffer_append(code, bytes, nux_opcode_info(opcode)->size);
}

static NuxOpcode opcode_named(Text name) {
    for (int opcode = 0; opcode < NUX_OPCODE_COUNT; opcode++)
        if (text_is(name, nux_opcode_info(opcode)->name)) return opcode;
    cr_assert_fail("no opcode is named %.*s", TEXT_ARG(name));
    return NUX_OP_HALT;
}

void code_add(Buffer *code, const char *text) {
    for (char *at = (char *)text; *at; at += strspn(at, " ")) {
        if (ascii_is_digit(*at)) {
            buffer_add_char(code, (char)strtol(at, &at, 0));
            continue;
        }
        Text name = {at, strcspn(at, " ")};
        NuxOpcode opcode = opcode_named(name);
        at += name.length;
        code_emit(code, opcode, nux_opcode_info(opcode)->operand ? (uint32_t)strtoll(at, &at, 0) : 0);
    }
}

Nux *code_load(const char *text, size_t stack_size, Buffer *output) {
    Buffer code = {0};
    code_add(&code, text);
    Nux *vm = nux_new((const uint8_t *)code.data, code.length, stack_size);
    buffer_free(&code);
    if (output) nux_set_output(vm, collect_output, output);
    return vm;
}
