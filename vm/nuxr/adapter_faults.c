#include "vm/nuxr/adapter_faults.h"

#include <inttypes.h>

#include "vm/machine/ops.h"
#include "vm/nuxr/state.h"

// What the instruction took as an address, an index or a count. A fault leaves it in place.
static int32_t argument_of(const Nuxr *vm, NuxrInstruction instruction) {
    if (instruction.size > 1) return (int32_t)instruction.operand;
    if (instruction.opcode == NUXR_OP_RET)
        return vm->call_depth ? (int32_t)vm->calls[vm->call_depth - 1].return_address : 0;
    return vm->data.depth ? vm->data.values[vm->data.depth - 1] : 0;
}

static void describe_frame(const Nuxr *vm, NuxrOpcode opcode, int32_t count, Buffer *out) {
    if (count < 0)
        buffer_printf(out, "a frame cannot have %" PRId32 " slots", count);
    else if (opcode == NUXR_OP_FRAME)
        buffer_printf(out,
                      "%" PRId32 " of the %d places for locals are in use, and this frame needs %" PRId64,
                      vm->frame_pointer + 1, NUXR_LOCALS_SIZE, (int64_t)count + 1);
    else if (vm->frame_pointer < 0)
        buffer_add_string(out, "no frame is open");
    else
        buffer_printf(out, "the newest frame was not opened with a size of %" PRId32, count);
}

static void describe_local(const Nuxr *vm, int32_t slot, Buffer *out) {
    if (vm->frame_pointer < 0)
        buffer_printf(out, "there is no slot %" PRId32 ", as no frame is open", slot);
    else
        buffer_printf(out, "slot %" PRId32 " lies outside the locals, where the frame pointer is %" PRId32,
                      slot, vm->frame_pointer);
}

static void describe_address(int32_t address, const char *problem, Buffer *out) {
    buffer_printf(out, "address %" PRId32 " (0x%" PRIX32 ") %s", address, (uint32_t)address, problem);
}

static void describe(const Nuxr *vm, NuxrStatus status, Buffer *out) {
    NuxrInstruction instruction = {0};
    nuxr_fetch(vm, vm->pc, &instruction);
    int32_t argument = argument_of(vm, instruction);
    switch (status) {
    case NUXR_STACK_OVERFLOW: buffer_printf(out, "it has room for %" PRIu32, vm->data.capacity); break;
    case NUXR_LOOP_STACK_OVERFLOW: buffer_printf(out, "it has room for %" PRIu32, vm->loop.capacity); break;
    case NUXR_RETURN_STACK_OVERFLOW:
        buffer_printf(out, "calls nest at most %" PRIu32 " deep", vm->call_capacity);
        break;
    case NUXR_RETURN_STACK_UNDERFLOW: buffer_add_string(out, "there is no call to return from"); break;
    case NUXR_PICK_RANGE:
    case NUXR_ROLL_RANGE:
        buffer_printf(out, "the index is %" PRId32 ", and the stack below it is %" PRIu32 " deep", argument,
                      vm->data.depth - 1);
        break;
    case NUXR_FRAME_RANGE: describe_frame(vm, instruction.opcode, argument, out); break;
    case NUXR_LOCAL_RANGE: describe_local(vm, argument, out); break;
    case NUXR_BAD_TARGET: describe_address(argument, "is outside the program's code", out); break;
    case NUXR_UNALIGNED_READ:
    case NUXR_UNALIGNED_WRITE: describe_address(argument, "is not a multiple of 4", out); break;
    case NUXR_DEVICE_READ: describe_address(argument, "is not a device that can be read", out); break;
    case NUXR_READ_OUT_OF_BOUNDS:
    case NUXR_WRITE_OUT_OF_BOUNDS: describe_address(argument, "is outside the 16 MiB of memory", out); break;
    case NUXR_WRITE_INTO_IMAGE:
        describe_address(argument, "holds code or a string, which are read-only", out);
        break;
    case NUXR_UNKNOWN_OPCODE:
        buffer_printf(out, "no instruction starts with the byte 0x%02X",
                      *nuxr_memory_at(&vm->memory, vm->pc));
        break;
    case NUXR_OPERAND_CUT_OFF: buffer_add_string(out, "the image ends inside this instruction"); break;
    case NUXR_RAN_OFF_IMAGE: buffer_add_string(out, "there is no code here, and no HALT came before"); break;
    default: break;
    }
}

void nuxr_report_fault(Machine *machine, const Nuxr *vm, NuxrStatus status) {
    Buffer detail = {0};
    describe(vm, status, &detail);
    machine_fail_with(machine, nuxr_status_text(status), "%s", buffer_string(&detail));
    buffer_free(&detail);
}
