#include "vm/nux/adapter.h"

#include "vm/machine/build.h"
#include "vm/nux/opcodes.h"

enum { CELL_BYTES = 4 };

typedef struct {
    Machine machine;
    Nux *vm;
} NuxAdapter;

static Nux *vm_of(const Machine *machine) {
    return ((const NuxAdapter *)machine)->vm;
}

Nux *nux_adapter_vm(Machine *machine) {
    return machine->type == &NUX_MACHINE ? vm_of(machine) : NULL;
}

static bool adopt(Machine *machine, Nux *vm) {
    ((NuxAdapter *)machine)->vm = vm;
    if (vm) nux_set_output(vm, machine_forward_output, machine);
    return vm != NULL;
}

static bool start(Machine *machine, const uint8_t *image, size_t size, size_t stack_size) {
    return adopt(machine, nux_new(image, size, stack_size));
}

static void retain(Machine *copy) {
    if (!adopt(copy, nux_copy(vm_of(copy)))) abort(); // out of memory, which ends the process everywhere
}

static void release(Machine *machine) {
    nux_free(vm_of(machine));
}

static MachineProgress progress(const Machine *machine) {
    const Nux *vm = vm_of(machine);
    return (MachineProgress){nux_steps(vm), nux_pc(vm), nux_halted(vm)};
}

static void run(Machine *machine, uint64_t budget) {
    Nux *vm = vm_of(machine);
    nux_break_on_return(vm, machine->return_depth);
    NuxStatus status = budget == 1 ? nux_step(vm) : nux_run(vm, budget);
    if (nux_is_fault(status))
        machine_fail(machine, nux_status_text(status));
    else if (status == NUX_HALTED)
        machine_request_stop(machine, MACHINE_HALTED);
    else if (status == NUX_WATCHPOINT)
        machine_note_store(machine, nux_watched_store(vm), CELL_BYTES);
    else if (status == NUX_RETURNED)
        machine_request_stop(machine, MACHINE_RETURNED);
    else if (status == NUX_BREAKPOINT)
        machine_request_stop(machine, MACHINE_BREAKPOINT);
    else if (status == NUX_INTERRUPTED)
        machine_request_stop(machine, MACHINE_PAUSED);
}

static uint64_t memory_size(const Machine *machine, size_t space) {
    (void)space;
    size_t size;
    nux_memory(vm_of(machine), &size);
    return size;
}

static void stops_changed(Machine *machine) {
    Nux *vm = vm_of(machine);
    uint64_t size = memory_size(machine, 0);
    nux_clear_stops(vm);
    VEC_EACH (address, &machine->breakpoints) nux_set_breakpoint(vm, *address, true);
    VEC_EACH (range, &machine->watchpoints) {
        if (range->offset >= size) continue;
        uint64_t room = size - range->offset;
        nux_set_watchpoint(vm, (uint32_t)range->offset, range->length < room ? range->length : room, true);
    }
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    (void)index;
    nux_set_pc(vm_of(machine), (uint32_t)value);
    return true;
}

// Either stack, as plain bits.
static const uint32_t *cells_of(const Machine *machine, size_t stack, size_t *depth) {
    if (stack == MACHINE_RETURN_STACK) return nux_return_stack(vm_of(machine), depth);
    return (const uint32_t *)nux_stack(vm_of(machine), depth);
}

static size_t stack_depth(const Machine *machine, size_t stack) {
    size_t depth;
    cells_of(machine, stack, &depth);
    return depth;
}

// As a copy holds it: stack space that was never touched takes no memory.
static size_t bytes_held(const Machine *machine) {
    size_t cells = stack_depth(machine, MACHINE_DATA_STACK) + stack_depth(machine, MACHINE_RETURN_STACK);
    return memory_size(machine, 0) + cells * CELL_BYTES;
}

static int64_t stack_value(const Machine *machine, size_t stack, size_t position) {
    size_t depth;
    uint32_t cell = cells_of(machine, stack, &depth)[position];
    return stack == MACHINE_RETURN_STACK ? (int64_t)cell : (int32_t)cell;
}

// The stack, cut or filled with zeros to `depth`, for store_cells.
static uint32_t *copy_cells(const Machine *machine, size_t stack, size_t depth) {
    size_t old_depth;
    const uint32_t *old = cells_of(machine, stack, &old_depth);
    uint32_t *cells = mem_zeroed(depth + 1, sizeof *cells);
    for (size_t i = 0; i < depth && i < old_depth; i++) cells[i] = old[i];
    return cells;
}

static bool store_cells(Machine *machine, size_t stack, uint32_t *cells, size_t depth) {
    bool stored = stack == MACHINE_RETURN_STACK
                      ? nux_set_return_stack(vm_of(machine), cells, depth)
                      : nux_set_stack(vm_of(machine), (const int32_t *)cells, depth);
    free(cells);
    return stored;
}

// In place, or to fill a stack would take the square of its depth.
static void set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    size_t depth;
    ((uint32_t *)cells_of(machine, stack, &depth))[position] = (uint32_t)value;
}

static bool set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    return depth <= nux_stack_size(vm_of(machine)) &&
           store_cells(machine, stack, copy_cells(machine, stack, depth), depth);
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    (void)space;
    size_t size;
    memcpy(bytes, nux_memory(vm_of(machine), &size) + offset, length);
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    nux_write(vm_of(machine), (uint32_t)offset, bytes, length);
}

static bool add_code(Machine *machine, const uint8_t *code, size_t size) {
    return nux_append(vm_of(machine), code, size);
}

static void encode_constant_routine(int32_t value, uint8_t *code) {
    *code++ = NUX_OP_PUSH;
    for (int shift = 24; shift >= 0; shift -= 8) *code++ = (uint8_t)((uint32_t)value >> shift);
    *code = NUX_OP_RET;
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    size_t size;
    const uint8_t *memory = nux_memory(vm_of(machine), &size);
    instruction->length = (uint32_t)nux_disassemble(memory + address, size - address, instruction->text);
    instruction->is_data = instruction->text[0] == '.';
}

static const MachineFormat FORMATS[] = {
    {.extension = ".bin", .is_common = true, .ops = &RAW_IMAGE},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(NuxAdapter),
    .most_image_bytes = NUX_MAX_IMAGE_SIZE,
    .last_opcode = 0x1F,
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .start = start,
    .retain = retain,
    .release = release,
    .bytes_held = bytes_held,
    .run = run,
    .progress = progress,
    .stops_changed = stops_changed,
    .set_register = set_register,
    .stack_depth = stack_depth,
    .stack_value = stack_value,
    .set_stack_value = set_stack_value,
    .set_stack_depth = set_stack_depth,
    .add_code = add_code,
    .encode_constant_routine = encode_constant_routine,
    .memory_size = memory_size,
    .read_memory = read_memory,
    .write_memory = write_memory,
    .disassemble = disassemble,
};

static const MachineSlot REGISTERS[] = {{"pc", 32, MACHINE_ADDRESS}};
static const MachineSlot STACKS[] = {{"Data stack", 32, MACHINE_SIGNED},
                                     {"Return stack", 32, MACHINE_ADDRESS}};
static const MachineSpace SPACES[] = {{"Memory", true}};

const MachineType NUX_MACHINE = {
    .name = "nux",
    .title = "NUX",
    .origin = NUX_IMAGE_BASE,
    .unit_bytes = 1,
    .cell_bytes = CELL_BYTES,
    .big_endian = true,
    .runs_lux = true,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .stacks = STACKS,
    .stack_count = COUNT_OF(STACKS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .ops = &OPS,
};
