// machine.c: runs Neu. The image lies at the end of memory, and the stack grows down from it.
#include <inttypes.h>

#include "vm/guests/neu/neu.h"

enum { SPACE_IMAGE, SPACE_MEMORY };

typedef struct {
    Machine machine;
    uint32_t base, sp; // where the image starts, and the top byte of the stack
    uint8_t memory[NEU_MEMORY_BYTES];
} Neu;

// An instruction under way. Popping erases nothing, so until `sp` is written back a fault has changed
// nothing.
typedef struct {
    Neu *neu;
    uint32_t sp;
    uint64_t next_pc;
} NeuStep;

static uint64_t pop(NeuStep *step, unsigned width) {
    step->sp += width;
    return little_endian_read(step->neu->memory + step->sp - width, width);
}

static void store(Neu *neu, uint64_t address, unsigned width, uint64_t value) {
    little_endian_write(neu->memory + address, width, value);
    machine_note_store(&neu->machine, address, width);
}

static bool push(NeuStep *step, unsigned width, uint64_t value) {
    if (step->sp < width) return machine_fail(&step->neu->machine, "stack overflow");
    step->sp -= width;
    store(step->neu, step->sp, width, value);
    return true;
}

static bool is_data(Neu *neu, uint64_t address, unsigned width) {
    return range_fits(address, width, neu->base) ||
           machine_fail_with(&neu->machine, "address out of range",
                             "address %" PRIu64 ", where memory has %" PRIu32 " bytes", address, neu->base);
}

static bool execute(NeuStep *step, NeuOperation operation, unsigned width, uint64_t operand) {
    Neu *neu = step->neu;
    uint64_t top, second;
    switch (operation) {
    case NEU_PUSH:
    case NEU_PUSH_ZERO: return push(step, width, operand);
    case NEU_LOAD:
        return is_data(neu, operand, width) &&
               push(step, width, little_endian_read(neu->memory + operand, width));
    case NEU_STORE:
        top = pop(step, NEU_ADDRESS_BYTES);
        if (!is_data(neu, top, width)) return false;
        store(neu, top, width, pop(step, width));
        return true;
    case NEU_DECREMENT: return push(step, width, pop(step, width) - 1);
    case NEU_INCREMENT: return push(step, width, pop(step, width) + 1);
    case NEU_SHIFT_LEFT:
    case NEU_SHIFT_RIGHT:
        top = pop(step, 1);
        second = pop(step, width);
        return push(step, width, top >= 64 ? 0 : operation == NEU_SHIFT_LEFT ? second << top : second >> top);
    case NEU_JUMP: step->next_pc = pop(step, NEU_ADDRESS_BYTES); return true;
    case NEU_BREAK: machine_request_stop(&neu->machine, MACHINE_BREAK_OPCODE); return true;
    default: break;
    }

    top = pop(step, width);
    second = pop(step, width);
    switch (operation) {
    case NEU_ADD: return push(step, width, top + second);
    case NEU_SUBTRACT: return push(step, width, top - second);
    case NEU_MULTIPLY: return push(step, width, top * second);
    case NEU_OR: return push(step, width, top | second);
    case NEU_AND: return push(step, width, top & second);
    case NEU_XOR: return push(step, width, top ^ second);
    case NEU_DIVIDE:
    case NEU_REMAINDER:
        if (second == 0) return machine_fail(&neu->machine, "division by zero");
        return push(step, width, operation == NEU_DIVIDE ? top / second : top % second);
    default:
        operand = pop(step, NEU_ADDRESS_BYTES);
        if (operation == NEU_IF_GREATER ? top > second : top < second) step->next_pc = operand;
        return true;
    }
}

static void go_to(Machine *machine, uint64_t pc) {
    machine->progress.halted = pc >= machine->image_end;
    machine->progress.pc = machine->progress.halted ? machine->image_end : (uint32_t)pc;
}

static void step(Machine *machine) {
    Neu *neu = (Neu *)machine;
    uint32_t pc = machine->progress.pc, depth = neu->base - neu->sp;
    const uint8_t *code = neu->memory + neu->base + pc;
    NeuInstruction instruction;
    if (!neu_decode(code[0], &instruction)) {
        machine_fail(machine, "unknown opcode");
    } else if (instruction.length > machine->image_end - pc) {
        machine_fail_with(machine, "pc out of range", "the image ends inside an operand");
    } else if (instruction.popped_bytes > depth) {
        machine_fail_with(machine, MACHINE_STACK_UNDERFLOW, "bytes needed: %u, on the stack: %" PRIu32,
                          instruction.popped_bytes, depth);
    } else {
        NeuStep work = {neu, neu->sp, pc + instruction.length};
        uint64_t operand = little_endian_read(code + 1, instruction.length - 1);
        if (!execute(&work, instruction.operation, instruction.width, operand)) return;
        neu->sp = work.sp;
        go_to(machine, work.next_pc);
        if (machine->progress.halted) machine_halt(machine);
    }
}

static bool start(Machine *machine, const uint8_t *image, size_t size, size_t stack_size) {
    (void)stack_size;
    Neu *neu = (Neu *)machine;
    neu->base = neu->sp = NEU_MEMORY_BYTES - (uint32_t)size;
    memcpy(neu->memory + neu->base, image, size);
    go_to(machine, 0);
    return true;
}

static int64_t get_register(const Machine *machine, size_t index) {
    (void)index;
    return ((const Neu *)machine)->sp;
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    Neu *neu = (Neu *)machine;
    if (value > (index == MACHINE_PC_REGISTER ? machine->image_end : neu->base)) return false;
    if (index == MACHINE_PC_REGISTER)
        go_to(machine, value);
    else
        neu->sp = (uint32_t)value;
    return true;
}

static size_t stack_depth(const Machine *machine, size_t stack) {
    (void)stack;
    const Neu *neu = (const Neu *)machine;
    return neu->base - neu->sp;
}

static int64_t stack_value(const Machine *machine, size_t stack, size_t position) {
    (void)stack;
    const Neu *neu = (const Neu *)machine;
    return neu->memory[neu->base - 1 - position];
}

static void set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    (void)stack;
    Neu *neu = (Neu *)machine;
    neu->memory[neu->base - 1 - position] = (uint8_t)value;
}

static bool set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    (void)stack;
    Neu *neu = (Neu *)machine;
    if (depth > neu->base) return false;
    uint32_t sp = neu->base - (uint32_t)depth;
    if (sp < neu->sp) memset(neu->memory + sp, 0, neu->sp - sp);
    neu->sp = sp;
    return true;
}

static uint64_t memory_size(const Machine *machine, size_t space) {
    return space == SPACE_IMAGE ? machine->image_end : ((const Neu *)machine)->base;
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    const Neu *neu = (const Neu *)machine;
    memcpy(bytes, neu->memory + (space == SPACE_IMAGE ? neu->base : 0) + offset, length);
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    memcpy(((Neu *)machine)->memory + offset, bytes, length);
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    const Neu *neu = (const Neu *)machine;
    neu_disassemble(neu->memory + neu->base + address, machine->image_end - address, instruction);
}

static const MachineFormat FORMATS[] = {
    {.extension = ".n", .ops = &RAW_IMAGE},
    {.extension = ".nb", .language = "neu", .is_source = true, .ops = &NEU_ASSEMBLY},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(Neu),
    .most_image_bytes = NEU_MOST_IMAGE_BYTES,
    .last_opcode = 0x49,
    .comment = "//",
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .start = start,
    .step = step,
    .get_register = get_register,
    .set_register = set_register,
    .stack_depth = stack_depth,
    .stack_value = stack_value,
    .set_stack_value = set_stack_value,
    .set_stack_depth = set_stack_depth,
    .memory_size = memory_size,
    .read_memory = read_memory,
    .write_memory = write_memory,
    .disassemble = disassemble,
};

static const MachineSlot REGISTERS[] = {{"pc", 16, MACHINE_ADDRESS}, {"sp", 16, MACHINE_UNSIGNED}};
static const MachineSlot STACKS[] = {{"Data stack", 8, MACHINE_UNSIGNED}};
static const MachineSpace SPACES[] = {{"Image", false}, {"Memory", true}};

const MachineType NEU_MACHINE = {
    .name = "neu",
    .title = "Neu",
    .unit_bytes = 1,
    .cell_bytes = 1,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .stacks = STACKS,
    .stack_count = COUNT_OF(STACKS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .data_space = SPACE_MEMORY,
    .ops = &OPS,
};
