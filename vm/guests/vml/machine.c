// machine.c: runs VML's instructions.
#include <math.h>

#include "vm/guests/vml/vml.h"

enum { DEFAULT_STACK_CELLS = 1 << 20 };
enum { SPACE_IMAGE, SPACE_RAM };
enum { FIRST_REGISTER = 1, FIRST_FLAG = FIRST_REGISTER + VML_REGISTERS };

static bool load(Vml *vml, uint64_t address, size_t width, uint64_t *value) {
    uint8_t bytes[sizeof *value];
    if (!vml_read_ram(vml, address, bytes, width)) return false;
    *value = little_endian_read(bytes, width);
    return true;
}

static bool store(Vml *vml, uint64_t address, size_t width, uint64_t value) {
    uint8_t bytes[sizeof value];
    little_endian_write(bytes, width, value);
    return vml_write_ram(vml, address, bytes, width);
}

static void set_flags(Vml *vml, bool is_equal, bool is_less, bool is_greater) {
    vml->flags[VML_ZERO] = is_equal;
    vml->flags[VML_LESS] = is_less;
    vml->flags[VML_GREATER] = is_greater;
}

static int64_t to_integer(double value) {
    if (isnan(value)) return 0;
    return value >= 0x1p63 ? INT64_MAX : value <= -0x1p63 ? INT64_MIN : (int64_t)value;
}

static bool copy_string(Vml *vml, uint64_t source, uint64_t target) {
    Buffer text = {0};
    bool done =
        vml_read_string(vml, false, source, &text) && vml_write_ram(vml, target, text.data, text.length);
    buffer_free(&text);
    return done;
}

static bool compare_strings(Vml *vml, bool are_in_ram, uint64_t x, uint64_t y) {
    Buffer left = {0}, right = {0};
    bool done = vml_read_string(vml, are_in_ram, x, &left) && vml_read_string(vml, are_in_ram, y, &right);
    bool are_equal = done && text_equal(buffer_text(&left), buffer_text(&right));
    buffer_free(&left);
    buffer_free(&right);
    if (done && !are_in_ram) set_flags(vml, are_equal, false, false);
    if (!are_in_ram || !are_equal) return done;
    if (!cell_stack_push(&vml->stacks[MACHINE_DATA_STACK], 1, &vml->machine)) return false;
    vml->flags[VML_ZERO] = true;
    return true;
}

static bool return_from_call(Vml *vml, uint32_t *pc) {
    CellStack *returns = &vml->stacks[MACHINE_RETURN_STACK];
    if (returns->cells.count == 0) return machine_fail(&vml->machine, "return stack underflow");
    *pc = (uint32_t)vec_pop(&returns->cells);
    if (returns->cells.count < vml->machine.return_depth)
        machine_request_stop(&vml->machine, MACHINE_RETURNED);
    return true;
}

static bool execute(Vml *vml, VmlInstruction instruction, uint32_t *pc) {
    Machine *machine = &vml->machine;
    CellStack *stack = &vml->stacks[MACHINE_DATA_STACK];
    uint64_t *x = &vml->registers[instruction.x], y = vml->registers[instruction.y], d = instruction.operand;
    double left = vml_double(*x), right = vml_double(y);
    switch (instruction.opcode) {
    case VML_MOV:
    case VML_ADR: *x = d; break;
    case VML_CPY: *x = y; break;
    case VML_LDR: return load(vml, d, 1, x);
    case VML_STR: return store(vml, d, 1, *x);
    case VML_INDL: return load(vml, d + y, 1, x);
    case VML_INDS: return store(vml, d + y, 1, *x);
    case VML_LEI:
    case VML_LST:
    case VML_LTT:
    case VML_LSF: return load(vml, y, 1U << (instruction.opcode - VML_LEI), x);
    case VML_SEI:
    case VML_SST:
    case VML_STT:
    case VML_SSF: return store(vml, y, 1U << (instruction.opcode - VML_SEI), *x);
    case VML_PUSH: return cell_stack_push(stack, *x, machine);
    case VML_POP:
        if (!cell_stack_holds(stack, 1, machine)) return false;
        *x = vec_pop(&stack->cells);
        break;

    case VML_IADD: *x += y; break;
    case VML_ISUB: *x -= y; break;
    case VML_IMUL: *x *= y; break;
    case VML_IDIV:
        if (y == 0) return machine_fail(machine, "division by zero");
        *x /= y;
        break;
    case VML_SHL: *x <<= y % 64; break;
    case VML_SHR: *x >>= y % 64; break;
    case VML_AND: *x &= y; break;
    case VML_OR: *x |= y; break;
    case VML_NEG: *x = ~*x; break;
    case VML_DADD: *x = vml_bits(left + right); break;
    case VML_DSUB: *x = vml_bits(left - right); break;
    case VML_DMUL: *x = vml_bits(left * right); break;
    case VML_DDIV: *x = vml_bits(left / right); break;
    case VML_POW: *x = vml_bits(pow(left, right)); break;
    case VML_ROOT: *x = vml_bits(pow(left, 1 / right)); break;
    case VML_ICST: *x = vml_bits((double)(int64_t)*x); break;
    case VML_DCST: *x = (uint64_t)to_integer(left); break;

    case VML_ICMP: set_flags(vml, *x == y, *x < y, y < *x); break;
    case VML_DCMP: set_flags(vml, left == right, left < right, right < left); break;
    case VML_BEQ: *pc = vml->flags[VML_ZERO] ? (uint32_t)d : *pc; break;
    case VML_BNE: *pc = vml->flags[VML_ZERO] ? *pc : (uint32_t)d; break;
    case VML_BGT: *pc = vml->flags[VML_GREATER] ? (uint32_t)d : *pc; break;
    case VML_BLT: *pc = vml->flags[VML_LESS] ? (uint32_t)d : *pc; break;
    case VML_JMP: *pc = (uint32_t)d; break;
    case VML_JSR:
        if (!cell_stack_push(&vml->stacks[MACHINE_RETURN_STACK], *pc, machine))
            return machine_fail_with(machine, "stack overflow", "too many calls have not returned");
        *pc = (uint32_t)d;
        break;
    case VML_RET: return return_from_call(vml, pc);
    case VML_HALT: machine_halt(machine); break;

    case VML_SYS: return vml_system_call(vml, d);
    case VML_CALL: return vml_system_call(vml, *x);
    case VML_BUFC: return copy_string(vml, *x, y);
    case VML_BSEQ: return compare_strings(vml, true, *x, y);
    case VML_LSEQ: return compare_strings(vml, false, *x, y);
    case VML_GAP: break; // never decoded
    }
    return true;
}

static bool is_past_end(const Machine *machine) {
    return !range_fits(machine->progress.pc, VML_HEAD_BYTES, machine->image_end);
}

static void step(Machine *machine) {
    Vml *vml = (Vml *)machine;
    VmlInstruction instruction;
    const char *fault = vml_decode(vml->image, machine->progress.pc, &instruction);
    if (fault) {
        machine_fail(machine, fault);
        return;
    }
    uint32_t pc = machine->progress.pc + vml_length(instruction.opcode);
    if (!execute(vml, instruction, &pc)) return;
    machine->progress.pc = pc;
    if (is_past_end(machine)) machine_halt(machine);
}

static bool start(Machine *machine, const uint8_t *image, size_t size, size_t stack_size) {
    Vml *vml = (Vml *)machine;
    vml->image = shared_new(image, size);
    vml->byte_kinds = vml_classify_bytes(vml->image);
    vml->stacks[0].limit = vml->stacks[1].limit = stack_size ? stack_size : DEFAULT_STACK_CELLS;
    machine->progress.halted = is_past_end(machine);
    return true;
}

static void retain(Machine *copy) {
    Vml *vml = (Vml *)copy;
    shared_retain(vml->image);
    shared_retain(vml->byte_kinds);
    for (size_t i = 0; i < COUNT_OF(vml->stacks); i++) cell_stack_retain(&vml->stacks[i]);
    pages_retain(&vml->ram);
}

static void release(Machine *machine) {
    Vml *vml = (Vml *)machine;
    shared_release(vml->image);
    shared_release(vml->byte_kinds);
    for (size_t i = 0; i < COUNT_OF(vml->stacks); i++) vec_free(&vml->stacks[i].cells);
    pages_release(&vml->ram);
}

static size_t bytes_held(const Machine *machine) {
    const Vml *vml = (const Vml *)machine;
    return shared_bytes_held(vml->image) + shared_bytes_held(vml->byte_kinds) +
           cell_stack_bytes_held(&vml->stacks[0]) + cell_stack_bytes_held(&vml->stacks[1]) +
           pages_bytes_held(&vml->ram);
}

static int64_t get_register(const Machine *machine, size_t index) {
    const Vml *vml = (const Vml *)machine;
    return index >= FIRST_FLAG ? vml->flags[index - FIRST_FLAG]
                               : (int64_t)vml->registers[index - FIRST_REGISTER];
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    Vml *vml = (Vml *)machine;
    if (index >= FIRST_FLAG) {
        vml->flags[index - FIRST_FLAG] = value;
    } else if (index >= FIRST_REGISTER) {
        vml->registers[index - FIRST_REGISTER] = value;
    } else {
        machine->progress.pc = (uint32_t)value;
        machine->progress.halted = is_past_end(machine);
    }
    return true;
}

static size_t stack_depth(const Machine *machine, size_t stack) {
    return ((const Vml *)machine)->stacks[stack].cells.count;
}

static int64_t stack_value(const Machine *machine, size_t stack, size_t position) {
    return (int64_t)((const Vml *)machine)->stacks[stack].cells.items[position];
}

static void set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    ((Vml *)machine)->stacks[stack].cells.items[position] =
        stack == MACHINE_RETURN_STACK ? (uint32_t)value : (uint64_t)value;
}

static bool set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    return cell_stack_resize(&((Vml *)machine)->stacks[stack], depth);
}

static uint64_t memory_size(const Machine *machine, size_t space) {
    return space == SPACE_IMAGE ? machine->image_end : VML_RAM_BYTES;
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    const Vml *vml = (const Vml *)machine;
    if (space == SPACE_IMAGE)
        memcpy(bytes, vml->image->bytes + offset, length);
    else
        pages_read(&vml->ram, offset, bytes, length);
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    pages_write(&((Vml *)machine)->ram, offset, bytes, length);
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    vml_disassemble((const Vml *)machine, address, instruction);
}

static const MachineFormat FORMATS[] = {
    {.extension = ".bin", .is_common = true, .ops = &RAW_IMAGE},
    {.extension = ".s", .language = "vml-asm", .is_source = true, .is_common = true, .ops = &VML_ASSEMBLY},
    {.extension = ".vml", .language = "vml", .is_source = true, .ops = &VML_LANGUAGE},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(Vml),
    .most_image_bytes = MAX_IMAGE_BYTES,
    .last_opcode = VML_CALL,
    .comment = ";",
    .writes_hex = true,
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .start = start,
    .retain = retain,
    .release = release,
    .bytes_held = bytes_held,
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

// clang-format off
#define GENERAL(number) {"r" #number, 64, MACHINE_UNSIGNED}
static const MachineSlot REGISTERS[] = {
    {"pc", 32, MACHINE_ADDRESS},
    GENERAL(0), GENERAL(1), GENERAL(2),  GENERAL(3),  GENERAL(4),  GENERAL(5),  GENERAL(6),  GENERAL(7),
    GENERAL(8), GENERAL(9), GENERAL(10), GENERAL(11), GENERAL(12), GENERAL(13), GENERAL(14), GENERAL(15),
    {"Z", 1, MACHINE_UNSIGNED}, {"LT", 1, MACHINE_UNSIGNED}, {"GT", 1, MACHINE_UNSIGNED},
};
// clang-format on
static const MachineSlot STACKS[] = {{"Data stack", 64, MACHINE_UNSIGNED},
                                     {"Return stack", 32, MACHINE_ADDRESS}};
static const MachineSpace SPACES[] = {{"Image", false}, {"RAM", true}};

const MachineType VML_MACHINE = {
    .name = "vml",
    .title = "VML",
    .unit_bytes = 1,
    .cell_bytes = 8,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .stacks = STACKS,
    .stack_count = COUNT_OF(STACKS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .data_space = SPACE_RAM,
    .ops = &OPS,
};
