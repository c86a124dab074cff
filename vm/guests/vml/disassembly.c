// disassembly.c: turns a VML image back into assembly.
#include <inttypes.h>

#include "base/utf8.h"
#include "vm/guests/vml/vml.h"
#include "vm/machine/scanner.h"

// What starts at a byte of the image.
enum { STARTS_UNKNOWN, STARTS_STRING, STARTS_CODE };

enum { BYTES_IN_LINE = 8 };

SharedBytes *vml_classify_bytes(const SharedBytes *image) {
    SharedBytes *byte_kinds = shared_new(NULL, image->size);
    IndexList pending = {0};
    vec_push(&pending, 0);
    while (pending.count > 0) {
        uint32_t address = vec_pop(&pending);
        VmlInstruction found;
        if (vml_decode(image, address, &found) || byte_kinds->bytes[address] == STARTS_CODE) continue;
        byte_kinds->bytes[address] = STARTS_CODE;
        if (found.opcode == VML_ADR && found.operand < image->size &&
            byte_kinds->bytes[found.operand] == STARTS_UNKNOWN)
            byte_kinds->bytes[found.operand] = STARTS_STRING;
        if (found.opcode >= VML_JMP && found.opcode <= VML_JSR) vec_push(&pending, (uint32_t)found.operand);
        if (found.opcode != VML_JMP && found.opcode != VML_RET && found.opcode != VML_HALT)
            vec_push(&pending, address + vml_length(found.opcode));
    }
    vec_free(&pending);
    return byte_kinds;
}

// How many of the `most` bytes at `address` come before the next start that is at least `least_kind`.
static uint32_t room_at(const Vml *vml, uint32_t address, uint32_t most, uint8_t least_kind) {
    uint32_t room = 1;
    while (room < most && address + room < vml->byte_kinds->size &&
           vml->byte_kinds->bytes[address + room] < least_kind)
        room++;
    return room;
}

static bool spell_instruction(const Vml *vml, uint32_t address, MachineInstruction *instruction) {
    VmlInstruction decoded;
    if (vml_decode(vml->image, address, &decoded)) return false;
    uint32_t length = vml_length(decoded.opcode);
    bool is_reached = vml->byte_kinds->bytes[address] == STARTS_CODE;
    const char *operands = VML_SYNTAX[decoded.opcode].operands;
    bool has_strays = vml->image->bytes[address + 1] >> (4 * strspn(operands, "r")) != 0;
    if (!is_reached && (has_strays || room_at(vml, address, length, STARTS_STRING) < length)) return false;

    *instruction = (MachineInstruction){.length = length};
    if (has_strays) {
        instruction_of_bytes(instruction, vml->image->bytes + address, length);
        instruction_printf(instruction, " ; ");
    }
    instruction_printf(instruction, "%s", VML_SYNTAX[decoded.opcode].mnemonic);
    for (size_t i = 0; operands[i]; i++) {
        instruction_printf(instruction, i == 0 ? " " : ", ");
        if (operands[i] == 'r')
            instruction_printf(instruction, "r%u", i == 0 ? decoded.x : decoded.y);
        else
            instruction_printf(instruction, "%s0x%" PRIx64, operands[i] == 'q' ? "$" : "", decoded.operand);
    }
    return true;
}

static bool spell_string(const Vml *vml, uint32_t address, MachineInstruction *instruction) {
    Text bytes = {(const char *)vml->image->bytes + address,
                  room_at(vml, address, sizeof instruction->text, STARTS_CODE)};
    const char *end = memchr(bytes.data, 0, bytes.length);
    if (!end) return false;
    bytes.length = (size_t)(end - bytes.data);
    if (utf8_valid_prefix(bytes) < bytes.length) return false;

    *instruction = (MachineInstruction){.length = (uint32_t)bytes.length + 1, .is_data = true, .text = "\""};
    for (size_t i = 0; i < bytes.length; i++) {
        uint8_t byte = (uint8_t)bytes.data[i];
        char letter = byte == '\'' ? '\0' : escape_letter(bytes.data[i]);
        bool is_control = byte < ' ' || byte == 0x7F || (byte == 0xC2 && (uint8_t)bytes.data[i + 1] < 0xA0);
        if (letter)
            instruction_printf(instruction, "\\%c", letter);
        else if (is_control)
            return false;
        else
            instruction_printf(instruction, "%c", byte);
    }
    instruction_printf(instruction, "\"");
    return strlen(instruction->text) + 1 < sizeof instruction->text;
}

void vml_disassemble(const Vml *vml, uint32_t address, MachineInstruction *instruction) {
    if (vml->byte_kinds->bytes[address] == STARTS_STRING && spell_string(vml, address, instruction)) return;
    if (spell_instruction(vml, address, instruction) || spell_string(vml, address, instruction)) return;
    instruction_of_bytes(instruction, vml->image->bytes + address,
                         room_at(vml, address, BYTES_IN_LINE, STARTS_STRING));
}
