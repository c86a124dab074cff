// text.c: instructions and statuses, as people read them.
#include <inttypes.h>
#include <stdio.h>

#include "vm/nuxr/state.h"

size_t nuxr_disassemble(const uint8_t *code, size_t size, char text[NUXR_TEXT_SIZE]) {
    text[0] = '\0';
    if (size == 0) return 0;
    NuxrInstruction instruction;
    if (nuxr_decode(code, size, &instruction) != NUXR_PAUSED) {
        snprintf(text, NUXR_TEXT_SIZE, ".byte 0x%02X", code[0]);
        return 1;
    }
    const NuxrOpcodeInfo *info = nuxr_opcode_info(instruction.opcode);
    int64_t operand = instruction.operand;
    if (info->operand == NUXR_OPERAND_VALUE) operand = (int32_t)instruction.operand;
    if (info->operand == NUXR_OPERAND_NONE)
        snprintf(text, NUXR_TEXT_SIZE, "%s", info->name);
    else
        snprintf(text, NUXR_TEXT_SIZE, "%s %" PRId64, info->name, operand);
    return instruction.size;
}

bool nuxr_is_fault(NuxrStatus status) {
    return status >= NUXR_STACK_UNDERFLOW;
}

const char *nuxr_status_text(NuxrStatus status) {
    switch (status) {
    case NUXR_HALTED: return "halted";
    case NUXR_PAUSED: return "paused";
    case NUXR_INTERRUPTED: return "interrupted";
    case NUXR_BREAKPOINT: return "breakpoint";
    case NUXR_WATCHPOINT: return "watchpoint";
    case NUXR_RETURNED: return "returned";
    case NUXR_YIELDED: return "yielded";
    case NUXR_STACK_UNDERFLOW: return "stack underflow";
    case NUXR_STACK_OVERFLOW: return "stack overflow";
    case NUXR_RETURN_STACK_UNDERFLOW: return "return stack underflow";
    case NUXR_RETURN_STACK_OVERFLOW: return "return stack overflow";
    case NUXR_LOOP_STACK_UNDERFLOW: return "loop stack underflow";
    case NUXR_LOOP_STACK_OVERFLOW: return "loop stack overflow";
    case NUXR_DIVISION_BY_ZERO: return "division by zero";
    case NUXR_PICK_RANGE: return "pick out of range";
    case NUXR_ROLL_RANGE: return "roll out of range";
    case NUXR_FRAME_RANGE: return "frame out of range";
    case NUXR_LOCAL_RANGE: return "local out of range";
    case NUXR_BAD_TARGET: return "bad target";
    case NUXR_UNALIGNED_READ: return "unaligned read";
    case NUXR_DEVICE_READ: return "device read refused";
    case NUXR_READ_OUT_OF_BOUNDS: return "read out of bounds";
    case NUXR_UNALIGNED_WRITE: return "unaligned write";
    case NUXR_WRITE_OUT_OF_BOUNDS: return "write out of bounds";
    case NUXR_WRITE_INTO_IMAGE: return "write into image";
    case NUXR_UNKNOWN_OPCODE: return "unknown opcode";
    case NUXR_OPERAND_CUT_OFF: return "operand cut off";
    case NUXR_RAN_OFF_IMAGE: return "ran off image";
    case NUXR_OUT_OF_MEMORY: return "out of memory";
    }
    return "unknown status";
}
