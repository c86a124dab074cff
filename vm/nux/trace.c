// trace.c: picks the instructions of a block, through jumps and calls, round loops and past forward branches.
#include "vm/nux/fast.h"

// Following jumps unrolls loops. Past this many steps, one more round saves too little to pay for its ops.
enum { FOLLOW_STEPS = 48 };

static bool may_be_patched(NuxOpcode opcode) {
    return opcode == NUX_OP_PUSH || opcode == NUX_OP_LOAD || opcode == NUX_OP_STORE || opcode == NUX_OP_JMP;
}

static bool is_transfer(NuxOpcode opcode) {
    return opcode == NUX_OP_JMP || opcode == NUX_OP_CALL || opcode == NUX_OP_CALLSTACK ||
           opcode == NUX_OP_RET;
}

static void mark_translated(Nux *vm, uint32_t pc, uint32_t size) {
    nux_mark(vm, pc, size, MARK_TRANSLATED);
    vm->cache->translated[vm->cache->translated_count++] = pc;
}

// Checks the address of a LOAD or STORE once and for all. A STORE's bytes will not be translated from now on.
static bool accept_cell_address(Nux *vm, uint32_t pc, NuxInstruction instruction) {
    uint32_t address = instruction.operand;
    if (!nux_in_memory(vm, address, NUX_CELL_SIZE)) return false;
    if (instruction.opcode == NUX_OP_LOAD) return true;
    bool overwrites_itself = address < pc + instruction.size && pc < address + NUX_CELL_SIZE;
    if (overwrites_itself || nux_marks(vm, address, NUX_CELL_SIZE) & (MARK_TRANSLATED | MARK_WATCHED))
        return false;
    nux_mark(vm, address, NUX_CELL_SIZE, MARK_STORED);
    return true;
}

// False if the instruction at `pc` is the stepper's to run.
static bool accept_instruction(Nux *vm, uint32_t pc, TracedInstruction *item) {
    if (pc >= vm->memory_size || vm->marks[pc] & (MARK_BREAKPOINT | MARK_STORED)) return false;
    NuxInstruction instruction;
    if (nux_decode(vm->memory + pc, vm->memory_size - pc, &instruction) != NUX_PAUSED) return false;
    if (instruction.opcode == NUX_OP_HALT) return false;

    bool is_patched = nux_marks(vm, pc, instruction.size) & MARK_STORED;
    if (is_patched && !may_be_patched(instruction.opcode)) return false;
    bool has_cell = nux_opcode_info(instruction.opcode)->operand == NUX_OPERAND_DATA;
    if (has_cell && !is_patched && !accept_cell_address(vm, pc, instruction)) return false;

    mark_translated(vm, pc, is_patched ? 1 : instruction.size);
    *item = (TracedInstruction){.opcode = instruction.opcode,
                                .operand = is_patched ? pc + 1 : instruction.operand,
                                .pc = pc,
                                .is_patched = is_patched};
    return true;
}

static bool closes_loop(const TracedInstruction *item) {
    return (item->opcode == NUX_OP_JZ || item->opcode == NUX_OP_JNZ) && item->operand <= item->pc;
}

// Makes a branch leave for `next` in the case where it fell through, and gives where it went in the other.
static uint32_t invert(TracedInstruction *branch, uint32_t next) {
    uint32_t destination = branch->operand;
    branch->opcode = branch->opcode == NUX_OP_JZ ? NUX_OP_JNZ : NUX_OP_JZ;
    branch->operand = next;
    return destination;
}

void nux_trace(Nux *vm, Trace *trace) {
    trace->count = trace->steps = 0;
    trace->deepest = trace->highest = 0;
    int32_t depth = 0;
    uint32_t pc = vm->pc;
    uint32_t returns[FOLLOW_STEPS], calls = 0;
    TracedInstruction item;
    while (trace->steps < MAX_BLOCK_STEPS && accept_instruction(vm, pc, &item)) {
        item.steps_before = trace->steps++;
        if (item.opcode == NUX_OP_JMP && !item.is_patched && trace->steps < FOLLOW_STEPS) {
            pc = item.operand;
            continue;
        }
        const NuxOpcodeInfo *info = nux_opcode_info(item.opcode);
        if (info->in - depth > trace->deepest) trace->deepest = info->in - depth;
        depth += info->out - info->in;
        if (depth > trace->highest) trace->highest = depth;
        pc += info->size;
        if (closes_loop(&item) && trace->steps < FOLLOW_STEPS) {
            pc = invert(&item, pc);
        } else if (item.opcode == NUX_OP_CALL && trace->steps < FOLLOW_STEPS) {
            item.is_followed = true;
            returns[calls++] = pc;
            pc = item.operand;
        } else if (item.opcode == NUX_OP_RET && calls > 0) {
            item.is_followed = true;
            pc = returns[--calls];
        }
        trace->items[trace->count++] = item;
        if (is_transfer(item.opcode) && !item.is_followed) return;
    }
    // A JMP that the program does not have, and that so ends on the step count that it finds.
    trace->items[trace->count++] =
        (TracedInstruction){.opcode = NUX_OP_JMP, .operand = pc, .steps_before = trace->steps - 1};
}
