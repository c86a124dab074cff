// step.c: the plain interpreter, which defines what the machine does.
// Invariant: an instruction is checked in full before it changes anything.
#include "vm/nux/arithmetic.h"
#include "vm/nux/state.h"

// Gives NUX_PAUSED if the instruction can run, else its fault.
static NuxStatus check(const Nux *vm, NuxInstruction instruction) {
    NuxOpcode opcode = instruction.opcode;
    const NuxOpcodeInfo *info = nux_opcode_info(opcode);
    if (vm->depth < info->in) return NUX_STACK_UNDERFLOW;
    if (info->operand == NUX_OPERAND_DATA && !nux_in_memory(vm, instruction.operand, NUX_CELL_SIZE))
        return NUX_ADDRESS_OUT_OF_BOUNDS;
    if (vm->depth - info->in + info->out > vm->stack_size) return NUX_STACK_OVERFLOW;

    int32_t top = vm->depth ? vm->stack[vm->depth - 1] : 0;
    if ((opcode == NUX_OP_DIV || opcode == NUX_OP_MOD) && top == 0) return NUX_DIVISION_BY_ZERO;
    if ((opcode == NUX_OP_CALL || opcode == NUX_OP_CALLSTACK) && vm->return_depth == vm->stack_size)
        return NUX_RETURN_STACK_OVERFLOW;
    if (opcode == NUX_OP_CALLSTACK && !nux_is_callable(vm, top)) return NUX_INVALID_CALL_ADDRESS;
    if (opcode == NUX_OP_RET && vm->return_depth == 0) return NUX_RETURN_STACK_UNDERFLOW;
    return NUX_PAUSED;
}

static void exchange(int32_t *a, int32_t *b) {
    int32_t old = *a;
    *a = *b;
    *b = old;
}

static void call(Nux *vm, uint32_t address) {
    vm->returns[vm->return_depth++] = vm->pc;
    vm->pc = address;
}

static NuxStatus store(Nux *vm, uint32_t address, int32_t value) {
    nux_write_cell(vm->memory + address, value);
    unsigned marks = nux_marks(vm, address, NUX_CELL_SIZE);
    if (marks & MARK_TRANSLATED) {
        nux_forget_blocks(vm);
        nux_mark(vm, address, NUX_CELL_SIZE, MARK_STORED); // so that a loop pays for this only once
    }
    if (!(marks & MARK_WATCHED)) return NUX_PAUSED;
    vm->watched_store = address;
    return NUX_WATCHPOINT;
}

static NuxStatus print(const Nux *vm, int32_t value, int32_t format) {
    char text[LONGEST_OUTPUT];
    return nux_send_output(vm, text, nux_format_output(value, format, text)) ? NUX_PAUSED : NUX_INTERRUPTED;
}

static NuxStatus execute(Nux *vm, NuxInstruction instruction) {
    const NuxOpcodeInfo *info = nux_opcode_info(instruction.opcode);
    uint32_t operand = instruction.operand;
    int32_t *values = vm->stack + vm->depth - info->in; // the inputs, deepest first, and then the outputs
    vm->depth += info->out - info->in;
    vm->pc += instruction.size;
    vm->steps++;

    switch (instruction.opcode) {
    case NUX_OP_PUSH: values[0] = (int32_t)operand; break;
    case NUX_OP_POP: break;
    case NUX_OP_DUP: values[1] = values[0]; break;
    case NUX_OP_SWAP: exchange(&values[0], &values[1]); break;
    case NUX_OP_ROLL: values[2] = values[0]; break;
    case NUX_OP_ROT:
        exchange(&values[0], &values[1]);
        exchange(&values[1], &values[2]);
        break;
    case NUX_OP_ADD:
    case NUX_OP_SUB:
    case NUX_OP_MUL:
    case NUX_OP_DIV:
    case NUX_OP_MOD:
    case NUX_OP_AND:
    case NUX_OP_OR:
    case NUX_OP_XOR:
    case NUX_OP_SHL:
    case NUX_OP_EQ:
    case NUX_OP_LT:
    case NUX_OP_GT: values[0] = nux_compute(instruction.opcode, values[0], values[1]); break;
    case NUX_OP_INC:
    case NUX_OP_DEC:
    case NUX_OP_NEG:
    case NUX_OP_NOT: values[0] = nux_compute(instruction.opcode, values[0], 0); break;
    case NUX_OP_JMP: vm->pc = operand; break;
    case NUX_OP_JZ: vm->pc = values[0] == 0 ? operand : vm->pc; break;
    case NUX_OP_JNZ: vm->pc = values[0] != 0 ? operand : vm->pc; break;
    case NUX_OP_CALL: call(vm, operand); break;
    case NUX_OP_CALLSTACK: call(vm, values[0]); break;
    case NUX_OP_RET:
        vm->pc = vm->returns[--vm->return_depth];
        return vm->return_depth < vm->break_below_depth ? NUX_RETURNED : NUX_PAUSED;
    case NUX_OP_LOAD: values[0] = (int32_t)nux_read_cell(vm->memory + operand); break;
    case NUX_OP_STORE: return store(vm, operand, values[0]);
    case NUX_OP_OUT: return print(vm, values[0], values[1]);
    case NUX_OP_HALT: vm->halted = true; break;
    }
    return NUX_PAUSED;
}

NuxStatus nux_step(Nux *vm) {
    if (nux_halted(vm)) return NUX_HALTED;
    NuxInstruction instruction;
    NuxStatus status = nux_decode(vm->memory + vm->pc, vm->memory_size - vm->pc, &instruction);
    if (status == NUX_PAUSED) status = check(vm, instruction);
    return status == NUX_PAUSED ? nux_status_at_pc(vm, execute(vm, instruction)) : status;
}
