// text.c: instructions and statuses, as people read them.
#include "vm/nux/state.h"

#include <inttypes.h>
#include <stdio.h>

size_t nux_disassemble(const uint8_t *code, size_t size, char text[NUX_TEXT_SIZE]) {
    text[0] = '\0';
    if (size == 0) return 0;
    NuxInstruction instruction;
    if (nux_decode(code, size, &instruction) != NUX_PAUSED) {
        snprintf(text, NUX_TEXT_SIZE, ".byte 0x%02X", code[0]);
        return 1;
    }
    const NuxOpcodeInfo *info = nux_opcode_info(instruction.opcode);
    switch (info->operand) {
    case NUX_OPERAND_NONE: snprintf(text, NUX_TEXT_SIZE, "%s", info->name); break;
    case NUX_OPERAND_VALUE:
        snprintf(text, NUX_TEXT_SIZE, "%s %" PRId32, info->name, (int32_t)instruction.operand);
        break;
    case NUX_OPERAND_CODE:
    case NUX_OPERAND_DATA:
        snprintf(text, NUX_TEXT_SIZE, "%s %" PRIu32, info->name, instruction.operand);
        break;
    }
    return instruction.size;
}

bool nux_is_fault(NuxStatus status) {
    return status >= NUX_STACK_UNDERFLOW;
}

const char *nux_status_text(NuxStatus status) {
    switch (status) {
    case NUX_HALTED: return "halted";
    case NUX_PAUSED: return "paused";
    case NUX_INTERRUPTED: return "interrupted";
    case NUX_BREAKPOINT: return "breakpoint";
    case NUX_WATCHPOINT: return "watchpoint";
    case NUX_RETURNED: return "returned";
    case NUX_STACK_UNDERFLOW: return "stack underflow";
    case NUX_STACK_OVERFLOW: return "stack overflow";
    case NUX_RETURN_STACK_UNDERFLOW: return "return stack underflow";
    case NUX_RETURN_STACK_OVERFLOW: return "return stack overflow";
    case NUX_DIVISION_BY_ZERO: return "division by zero";
    case NUX_ADDRESS_OUT_OF_BOUNDS: return "address out of bounds";
    case NUX_INVALID_CALL_ADDRESS: return "invalid call address";
    case NUX_UNKNOWN_OPCODE: return "unknown opcode";
    case NUX_OPERAND_CUT_OFF: return "operand cut off";
    }
    return "unknown status";
}
