// step.c: the plain interpreter, which defines what the machine does.
// Invariant: an instruction is checked in full before it changes anything.
#include <string.h>

#include "vm/nuxr/arithmetic.h"
#include "vm/nuxr/state.h"

NuxrStatus nuxr_fetch(const Nuxr *vm, uint32_t address, NuxrInstruction *instruction) {
    if (!nuxr_in_image(vm, address)) return NUXR_RAN_OFF_IMAGE;
    size_t left = vm->image_end - address;
    if (address % PAGE_BYTES <= PAGE_BYTES - LONGEST_INSTRUCTION)
        return nuxr_decode(nuxr_memory_at(&vm->memory, address), left, instruction);
    uint8_t code[LONGEST_INSTRUCTION] = {0};
    nuxr_memory_read(&vm->memory, address, code, left < sizeof code ? left : sizeof code);
    return nuxr_decode(code, left, instruction);
}

// ---- Checking. Each gives NUXR_PAUSED if all is well, else the fault.

static NuxrStatus unless(bool is_well, NuxrStatus fault) {
    return is_well ? NUXR_PAUSED : fault;
}

static NuxrStatus check_call(const Nuxr *vm, uint32_t target) {
    if (vm->call_depth == vm->call_capacity) return NUXR_RETURN_STACK_OVERFLOW;
    return unless(nuxr_in_image(vm, target), NUXR_BAD_TARGET);
}

static NuxrStatus check_return(const Nuxr *vm) {
    if (vm->call_depth == 0) return NUXR_RETURN_STACK_UNDERFLOW;
    return unless(nuxr_in_image(vm, vm->calls[vm->call_depth - 1].return_address), NUXR_BAD_TARGET);
}

static NuxrStatus check_frame(const Nuxr *vm, int32_t count) {
    if (count < 0 || count >= NUXR_LOCALS_SIZE - 1 - vm->frame_pointer) return NUXR_FRAME_RANGE;
    return unless((uint32_t)count < vm->data.depth, NUXR_STACK_UNDERFLOW);
}

static NuxrStatus check_unframe(const Nuxr *vm, int32_t count) {
    if (count < 0 || count > vm->frame_pointer) return NUXR_FRAME_RANGE;
    int32_t saved = vm->locals[vm->frame_pointer - count];
    return unless(saved >= -1 && saved < NUXR_LOCALS_SIZE, NUXR_FRAME_RANGE);
}

static NuxrStatus check_local(const Nuxr *vm, int32_t slot) {
    int64_t index = (int64_t)vm->frame_pointer - slot;
    return unless(index >= 0 && index < NUXR_LOCALS_SIZE, NUXR_LOCAL_RANGE);
}

// Only a device can tell whether it refuses, so this check also makes the read.
static NuxrStatus check_read(Nuxr *vm, uint32_t address, int32_t *value) {
    const NuxrDevices *devices = &vm->devices;
    if (address % NUXR_CELL_SIZE != 0) return NUXR_UNALIGNED_READ;
    if (nuxr_is_device(address))
        return unless(devices->load && devices->load(devices->context, address, value), NUXR_DEVICE_READ);
    if (address >= NUXR_MEMORY_SIZE) return NUXR_READ_OUT_OF_BOUNDS;
    *value = (int32_t)nuxr_read_cell(nuxr_memory_at(&vm->memory, address));
    return NUXR_PAUSED;
}

static NuxrStatus check_write(Nuxr *vm, uint32_t address) {
    if (address % NUXR_CELL_SIZE != 0) return NUXR_UNALIGNED_WRITE;
    if (address >= NUXR_MEMORY_SIZE) return NUXR_WRITE_OUT_OF_BOUNDS;
    if (nuxr_overlaps_image(vm, address, NUXR_CELL_SIZE)) return NUXR_WRITE_INTO_IMAGE;
    return unless(nuxr_memory_writable_at(&vm->memory, address), NUXR_OUT_OF_MEMORY);
}

// The faults that count even if the data stack is too shallow or too full as well.
static NuxrStatus check_before_stack(const Nuxr *vm, NuxrInstruction instruction) {
    switch (instruction.opcode) {
    case NUXR_OP_JMP:
    case NUXR_OP_JZ:
    case NUXR_OP_JNZ: return unless(nuxr_in_image(vm, instruction.operand), NUXR_BAD_TARGET);
    case NUXR_OP_POPR:
    case NUXR_OP_PEEKR: return unless(vm->loop.depth >= 1, NUXR_LOOP_STACK_UNDERFLOW);
    case NUXR_OP_PEEKR2: return unless(vm->loop.depth >= 2, NUXR_LOOP_STACK_UNDERFLOW);
    default: return NUXR_PAUSED;
    }
}

static NuxrStatus check(Nuxr *vm, NuxrInstruction instruction, int32_t *loaded) {
    const NuxrOpcodeInfo *info = nuxr_opcode_info(instruction.opcode);
    uint32_t depth = vm->data.depth;
    NuxrStatus status = check_before_stack(vm, instruction);
    if (status != NUXR_PAUSED) return status;
    if (depth < info->in) return NUXR_STACK_UNDERFLOW;
    if (depth - info->in + info->out > vm->data.capacity) return NUXR_STACK_OVERFLOW;

    int32_t top = depth ? vm->data.values[depth - 1] : 0;
    switch (instruction.opcode) {
    case NUXR_OP_PICK: return unless((uint32_t)top < depth - 1, NUXR_PICK_RANGE);
    case NUXR_OP_ROLL: return unless((uint32_t)top < depth - 1, NUXR_ROLL_RANGE);
    case NUXR_OP_DIV:
    case NUXR_OP_MOD:
    case NUXR_OP_DIVMOD: return unless(top != 0, NUXR_DIVISION_BY_ZERO);
    case NUXR_OP_CALL: return check_call(vm, instruction.operand);
    case NUXR_OP_CALLSTACK: return check_call(vm, top);
    case NUXR_OP_JMPSTACK: return unless(nuxr_in_image(vm, top), NUXR_BAD_TARGET);
    case NUXR_OP_RET: return check_return(vm);
    case NUXR_OP_LOAD: return check_read(vm, instruction.operand, loaded);
    case NUXR_OP_LOADI: return check_read(vm, top, loaded);
    case NUXR_OP_STORE: return check_write(vm, instruction.operand);
    case NUXR_OP_STOREI: return check_write(vm, top);
    case NUXR_OP_PUSHR: return unless(vm->loop.depth < vm->loop.capacity, NUXR_LOOP_STACK_OVERFLOW);
    case NUXR_OP_FRAME: return check_frame(vm, top);
    case NUXR_OP_UNFRAME: return check_unframe(vm, top);
    case NUXR_OP_LOCALGET:
    case NUXR_OP_LOCALSET: return check_local(vm, top);
    default: return NUXR_PAUSED;
    }
}

// ---- Executing

// Moves the first of `count` values to their end.
static void roll(int32_t *values, size_t count) {
    int32_t first = values[0];
    memmove(values, values + 1, (count - 1) * sizeof *values);
    values[count - 1] = first;
}

static void divide(int32_t *values) {
    int32_t quotient = nuxr_compute(NUXR_OP_DIV, values[0], values[1]);
    values[1] = nuxr_compute(NUXR_OP_MOD, values[0], values[1]);
    values[0] = quotient;
}

static void call(Nuxr *vm, uint32_t target) {
    vm->calls[vm->call_depth++] = (NuxrCall){vm->pc, target, vm->frame_pointer, vm->loop.depth};
    vm->pc = target;
}

static void open_frame(Nuxr *vm, int32_t count) {
    int32_t *frame = vm->locals + (vm->frame_pointer + 1);
    vm->data.depth -= count;
    frame[0] = vm->frame_pointer;
    memcpy(frame + 1, vm->data.values + vm->data.depth, count * sizeof *frame);
    vm->frame_pointer += count + 1;
}

static NuxrStatus store(Nuxr *vm, uint32_t address, int32_t value) {
    uint8_t cell[NUXR_CELL_SIZE];
    nuxr_write_cell(cell, value);
    vm->is_storing = true;
    vm->has_stored_to_watched = false;
    nuxr_write(vm, address, cell, sizeof cell);
    NuxrStatus status = NUXR_PAUSED;
    if (nuxr_is_device(address) && vm->devices.store)
        status = vm->devices.store(vm->devices.context, address, value);
    vm->is_storing = false;
    vm->has_yielded = status == NUXR_YIELDED;
    return vm->has_stored_to_watched ? NUXR_WATCHPOINT : status;
}

static NuxrStatus print(const Nuxr *vm, int32_t value, int32_t format) {
    char text[LONGEST_OUTPUT];
    return nuxr_send_output(vm, text, nuxr_format_output(value, format, text)) ? NUXR_PAUSED
                                                                               : NUXR_INTERRUPTED;
}

static NuxrStatus execute(Nuxr *vm, NuxrInstruction instruction, int32_t loaded) {
    const NuxrOpcodeInfo *info = nuxr_opcode_info(instruction.opcode);
    uint32_t operand = instruction.operand;
    ValueStack *loop = &vm->loop;
    // The inputs, deepest first, and then the outputs.
    int32_t *values = vm->data.values + vm->data.depth - info->in;
    vm->data.depth += info->out - info->in;
    vm->pc += instruction.size;
    vm->steps++;
    vm->has_yielded = false;

    switch (instruction.opcode) {
    case NUXR_OP_PUSH: values[0] = (int32_t)operand; break;
    case NUXR_OP_POP: break;
    case NUXR_OP_DUP: values[1] = values[0]; break;
    case NUXR_OP_OVER: values[2] = values[0]; break;
    case NUXR_OP_SWAP:
    case NUXR_OP_ROT: roll(values, info->in); break;
    case NUXR_OP_PICK: values[0] = values[-1 - values[0]]; break;
    case NUXR_OP_ROLL: roll(values - 1 - values[0], values[0] + 1); break;
    case NUXR_OP_DIVMOD: divide(values); break;
    case NUXR_OP_JMP: vm->pc = operand; break;
    case NUXR_OP_JZ: vm->pc = values[0] == 0 ? operand : vm->pc; break;
    case NUXR_OP_JNZ: vm->pc = values[0] != 0 ? operand : vm->pc; break;
    case NUXR_OP_JMPSTACK: vm->pc = values[0]; break;
    case NUXR_OP_CALL: call(vm, operand); break;
    case NUXR_OP_CALLSTACK: call(vm, values[0]); break;
    case NUXR_OP_RET:
        vm->pc = vm->calls[--vm->call_depth].return_address;
        return vm->call_depth < vm->break_below_depth ? NUXR_RETURNED : NUXR_PAUSED;
    case NUXR_OP_LOAD:
    case NUXR_OP_LOADI: values[0] = loaded; break;
    case NUXR_OP_STORE: return store(vm, operand, values[0]);
    case NUXR_OP_STOREI: return store(vm, values[1], values[0]);
    case NUXR_OP_PUSHR: loop->values[loop->depth++] = values[0]; break;
    case NUXR_OP_POPR: values[0] = loop->values[--loop->depth]; break;
    case NUXR_OP_PEEKR: values[0] = loop->values[loop->depth - 1]; break;
    case NUXR_OP_PEEKR2: values[0] = loop->values[loop->depth - 2]; break;
    case NUXR_OP_FRAME: open_frame(vm, values[0]); break;
    case NUXR_OP_UNFRAME: vm->frame_pointer = vm->locals[vm->frame_pointer - values[0]]; break;
    case NUXR_OP_LOCALGET: values[0] = vm->locals[vm->frame_pointer - values[0]]; break;
    case NUXR_OP_LOCALSET: vm->locals[vm->frame_pointer - values[1]] = values[0]; break;
    case NUXR_OP_OUT: return print(vm, values[0], values[1]);
    case NUXR_OP_HALT: vm->halted = true; return NUXR_HALTED;
    case NUXR_OP_YIELD: vm->has_yielded = true; return NUXR_YIELDED;
    default: values[0] = nuxr_compute(instruction.opcode, values[0], values[info->in - 1]); break;
    }
    return NUXR_PAUSED;
}

NuxrStatus nuxr_step(Nuxr *vm) {
    if (vm->halted) return NUXR_HALTED;
    NuxrInstruction instruction;
    int32_t loaded = 0;
    NuxrStatus status = nuxr_fetch(vm, vm->pc, &instruction);
    // PUSH and LOAD look for room before they read their operand.
    if (status == NUXR_OPERAND_CUT_OFF && nuxr_opcode_info(instruction.opcode)->out > 0 &&
        vm->data.depth == vm->data.capacity)
        return NUXR_STACK_OVERFLOW;
    if (status == NUXR_PAUSED) status = check(vm, instruction, &loaded);
    return status == NUXR_PAUSED ? nuxr_status_at_pc(vm, execute(vm, instruction, loaded)) : status;
}
