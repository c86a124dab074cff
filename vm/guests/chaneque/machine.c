// machine.c: runs ChanequeVM.
#include <inttypes.h>

#include "vm/guests/chaneque/chaneque.h"
#include "vm/machine/storage.h"

enum { DEFAULT_STACK_CELLS = 65536, MAX_BLOCK_BYTES = 16 * 1024 * 1024 };
enum { SPACE_IMAGE, SPACE_BLOCK };

typedef struct {
    Machine machine;
    SharedBytes *image;
    CellStack stack;
    Pages block;
    size_t block_size;
} Chaneque;

static void print_line(Chaneque *vm, Buffer *line) {
    buffer_add_char(line, '\n');
    machine_output(&vm->machine, line->data, line->length);
    buffer_free(line);
}

static void print_state(Chaneque *vm, uint32_t next_pc) {
    Buffer line = {0};
    buffer_printf(&line, "pc=%" PRIu32 " mem=%zu stack=[", next_pc, vm->block_size);
    for (size_t i = 0; i < vm->stack.cells.count; i++)
        buffer_printf(&line, "%s%" PRId64, i > 0 ? " " : "", (int64_t)vm->stack.cells.items[i]);
    buffer_add_char(&line, ']');
    print_line(vm, &line);
}

static void print_block(Chaneque *vm) {
    static const char DIGITS[] = "0123456789ABCDEF";
    Buffer line = {0};
    buffer_printf(&line, "mem[%zu]:", vm->block_size);
    for (size_t i = 0; i < vm->block_size; i++) {
        uint8_t byte;
        pages_read(&vm->block, i, &byte, 1);
        buffer_append(&line, (char[]){' ', DIGITS[byte >> 4], DIGITS[byte & 15]}, 3);
    }
    print_line(vm, &line);
}

static void free_block(Chaneque *vm) {
    pages_release(&vm->block);
    vm->block_size = 0;
}

static bool fits(Chaneque *vm, uint64_t offset, uint64_t length, size_t size, const char *what) {
    return range_fits(offset, length, size) ||
           machine_fail_with(&vm->machine, "address out of range",
                             "offset %" PRId64 " and length %" PRId64 ", in %s of size %zu", (int64_t)offset,
                             (int64_t)length, what, size);
}

// Also pops the instruction's operands, `needs` of them, if it can be done.
static bool store(Chaneque *vm, uint64_t offset, const uint8_t *bytes, uint64_t length, unsigned needs) {
    if (!fits(vm, offset, length, vm->block_size, "a block")) return false;
    pages_write(&vm->block, offset, bytes, length);
    machine_note_store(&vm->machine, offset, length);
    vm->stack.cells.count -= needs;
    return true;
}

static bool use_block(Chaneque *vm, ChanequeInstruction instruction) {
    if (vm->block_size == 0) return machine_fail(&vm->machine, "no memory reserved");
    if (instruction.opcode == CHANEQUE_BULK) {
        uint64_t offset = *cell_stack_top(&vm->stack, 1), length = *cell_stack_top(&vm->stack, 0);
        return fits(vm, offset, length, vm->image->size, "an image") &&
               store(vm, 0, vm->image->bytes + offset, length, instruction.needs);
    }
    if (instruction.opcode == CHANEQUE_STORE)
        return store(vm, instruction.operand, &(uint8_t){(uint8_t)*cell_stack_top(&vm->stack, 0)}, 1,
                     instruction.needs);
    if (instruction.opcode == CHANEQUE_INSM) {
        print_block(vm);
        return true;
    }
    uint8_t byte;
    if (!fits(vm, instruction.operand, 1, vm->block_size, "a block")) return false;
    pages_read(&vm->block, instruction.operand, &byte, 1);
    return cell_stack_push(&vm->stack, byte, &vm->machine);
}

static uint64_t combine(ChanequeOpcode opcode, uint64_t x, uint64_t y) {
    int64_t left = (int64_t)x, right = (int64_t)y;
    switch (opcode) {
    case CHANEQUE_ADD: return x + y;
    case CHANEQUE_SUB: return x - y;
    case CHANEQUE_MUL: return x * y;
    case CHANEQUE_DIV: return right == -1 ? -x : (uint64_t)(left / right);
    case CHANEQUE_MOD: return right == -1 ? 0 : (uint64_t)(left % right);
    case CHANEQUE_AND: return x & y;
    case CHANEQUE_OR: return x | y;
    case CHANEQUE_XOR: return x ^ y;
    case CHANEQUE_NEQ: return x != y;
    case CHANEQUE_EQ: return x == y;
    case CHANEQUE_LT: return left < right;
    case CHANEQUE_LE: return left <= right;
    case CHANEQUE_GT: return left > right;
    default: return left >= right;
    }
}

static bool calculate(Chaneque *vm, ChanequeOpcode opcode) {
    uint64_t *x = cell_stack_top(&vm->stack, 1), y = x[1];
    if (y == 0 && (opcode == CHANEQUE_DIV || opcode == CHANEQUE_MOD))
        return machine_fail(&vm->machine, "division by zero");
    *x = combine(opcode, *x, y);
    vm->stack.cells.count--;
    return true;
}

// Moves the top cell under `count - 1` others, if there are that many.
static void bury(CellStack *stack, size_t count) {
    if (stack->cells.count < count) return;
    uint64_t *cells = cell_stack_top(stack, count - 1), top = cells[count - 1];
    memmove(cells + 1, cells, (count - 1) * sizeof *cells);
    cells[0] = top;
}

static bool jump(Chaneque *vm, uint64_t target, uint32_t *next_pc) {
    if (!range_fits(target, CHANEQUE_WORD_BYTES, vm->image->size))
        return machine_fail(&vm->machine, "jump out of range");
    *next_pc = (uint32_t)target;
    return true;
}

static bool execute(Chaneque *vm, ChanequeInstruction instruction, uint32_t *next_pc) {
    CellStack *stack = &vm->stack;
    uint64_t n = instruction.operand;
    switch (instruction.opcode) {
    case CHANEQUE_NOP: break;
    case CHANEQUE_HAL:
        free_block(vm);
        machine_halt(&vm->machine);
        break;
    case CHANEQUE_CLSSTACK: stack->cells.count = 0; break;
    case CHANEQUE_PSTATE: print_state(vm, *next_pc); break;
    case CHANEQUE_PUSH: return cell_stack_push(stack, n, &vm->machine);
    case CHANEQUE_POP: stack->cells.count -= stack->cells.count > 0; break;
    case CHANEQUE_SWAP: bury(stack, 2); break;
    case CHANEQUE_ROT3: bury(stack, 3); break;
    case CHANEQUE_NOT: *cell_stack_top(stack, 0) ^= UINT64_MAX; break;
    case CHANEQUE_JNZ: return *cell_stack_top(stack, 0) == 0 || jump(vm, n, next_pc);
    case CHANEQUE_JZ: return *cell_stack_top(stack, 0) != 0 || jump(vm, n, next_pc);
    case CHANEQUE_JMP:
    case CHANEQUE_OLD_JMP: return jump(vm, n, next_pc);
    case CHANEQUE_RESV:
        if (!range_fits(vm->block_size, n, MAX_BLOCK_BYTES))
            return machine_fail_with(&vm->machine, "out of memory", "the block holds at most %d MiB",
                                     MAX_BLOCK_BYTES >> 20);
        vm->block_size += n;
        break;
    case CHANEQUE_FREE: free_block(vm); break;
    case CHANEQUE_BULK:
    case CHANEQUE_LOAD:
    case CHANEQUE_STORE:
    case CHANEQUE_INSM: return use_block(vm, instruction);
    default: return calculate(vm, instruction.opcode);
    }
    return true;
}

static void step(Machine *machine) {
    Chaneque *vm = (Chaneque *)machine;
    uint32_t pc = machine->progress.pc;
    ChanequeInstruction instruction;
    const char *fault = chaneque_decode(vm->image->bytes + pc, vm->image->size - pc, &instruction);
    if (fault) {
        machine_fail_with(machine, fault, "%s", pc == vm->image->size ? "a program must end with `hal`" : "");
        return;
    }
    pc += instruction.length;
    if (cell_stack_holds(&vm->stack, instruction.needs, machine) && execute(vm, instruction, &pc))
        machine->progress.pc = pc;
}

static bool start(Machine *machine, const uint8_t *image, size_t size, size_t stack_size) {
    Chaneque *vm = (Chaneque *)machine;
    vm->image = shared_new(image, size);
    vm->stack.limit = stack_size ? stack_size : DEFAULT_STACK_CELLS;
    return true;
}

static void retain(Machine *copy) {
    Chaneque *vm = (Chaneque *)copy;
    shared_retain(vm->image);
    cell_stack_retain(&vm->stack);
    pages_retain(&vm->block);
}

static void release(Machine *machine) {
    Chaneque *vm = (Chaneque *)machine;
    shared_release(vm->image);
    vec_free(&vm->stack.cells);
    pages_release(&vm->block);
}

static size_t bytes_held(const Machine *machine) {
    const Chaneque *vm = (const Chaneque *)machine;
    return shared_bytes_held(vm->image) + cell_stack_bytes_held(&vm->stack) + pages_bytes_held(&vm->block);
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    (void)index;
    if (value > machine->image_end) return false;
    machine->progress.pc = (uint32_t)value;
    machine->progress.halted = false;
    return true;
}

static size_t stack_depth(const Machine *machine, size_t stack) {
    (void)stack;
    return ((const Chaneque *)machine)->stack.cells.count;
}

static int64_t stack_value(const Machine *machine, size_t stack, size_t position) {
    (void)stack;
    return (int64_t)((const Chaneque *)machine)->stack.cells.items[position];
}

static void set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    (void)stack;
    ((Chaneque *)machine)->stack.cells.items[position] = (uint64_t)value;
}

static bool set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    (void)stack;
    return cell_stack_resize(&((Chaneque *)machine)->stack, depth);
}

static uint64_t memory_size(const Machine *machine, size_t space) {
    return space == SPACE_IMAGE ? machine->image_end : ((const Chaneque *)machine)->block_size;
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    const Chaneque *vm = (const Chaneque *)machine;
    if (space == SPACE_IMAGE)
        memcpy(bytes, vm->image->bytes + offset, length);
    else
        pages_read(&vm->block, offset, bytes, length);
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    pages_write(&((Chaneque *)machine)->block, offset, bytes, length);
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    const SharedBytes *image = ((const Chaneque *)machine)->image;
    chaneque_disassemble(image->bytes + address, image->size - address, address, instruction);
}

static const MachineFormat FORMATS[] = {
    {.extension = ".chb", .ops = &RAW_IMAGE},
    {.extension = ".cha", .language = "chaneque", .is_source = true, .ops = &CHANEQUE_ASSEMBLY},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(Chaneque),
    .most_image_bytes = MAX_IMAGE_BYTES,
    .last_opcode = CHANEQUE_INSM,
    .comment = ";",
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .start = start,
    .retain = retain,
    .release = release,
    .bytes_held = bytes_held,
    .step = step,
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

static const MachineSlot REGISTERS[] = {{"pc", 32, MACHINE_ADDRESS}};
static const MachineSlot STACKS[] = {{"Data stack", 64, MACHINE_SIGNED}};
static const MachineSpace SPACES[] = {{"Image", false}, {"Block", true}};

const MachineType CHANEQUE_MACHINE = {
    .name = "chaneque",
    .title = "ChanequeVM",
    .unit_bytes = 1,
    .cell_bytes = 1,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .stacks = STACKS,
    .stack_count = COUNT_OF(STACKS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .data_space = SPACE_BLOCK,
    .ops = &OPS,
};
