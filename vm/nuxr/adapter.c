#include "vm/nuxr/adapter.h"

#include "vm/cloister/cloister.h"
#include "vm/machine/build.h"
#include "vm/nuxr/adapter_faults.h"
#include "vm/nuxr/adapter_strings.h"
#include "vm/nuxr/header.h"
#include "vm/nuxr/opcodes.h"

typedef struct {
    Machine machine;
    Nuxr *vm;
    Cloister *cloister;
} NuxrAdapter;

static Nuxr *vm_of(const Machine *machine) {
    return ((const NuxrAdapter *)machine)->vm;
}

static Cloister *cloister_of(const Machine *machine) {
    return ((const NuxrAdapter *)machine)->cloister;
}

// ---- Devices and the screen

static bool load_device(void *machine, uint32_t address, int32_t *value) {
    return cloister_load(cloister_of(machine), address, value);
}

static NuxrStatus store_device(void *context, uint32_t address, int32_t value) {
    NuxrAdapter *adapter = context;
    return cloister_store(adapter->cloister, adapter->vm, &adapter->machine.host, address, value);
}

static void add_screen(Machine *machine, uint32_t width, uint32_t height) {
    cloister_free(cloister_of(machine));
    ((NuxrAdapter *)machine)->cloister = cloister_new(width, height);
}

static const MachineScreen *screen(const Machine *machine) {
    return cloister_screen(cloister_of(machine));
}

Canvas *nuxr_adapter_canvas(const Machine *machine) {
    return cloister_canvas(cloister_of(machine));
}

Nuxr *nuxr_adapter_vm(const Machine *machine) {
    return vm_of(machine);
}

static void read_picture(const Machine *machine, uint8_t *rgb) {
    canvas_read_picture(nuxr_adapter_canvas(machine), vm_of(machine), FRONT_BUFFER, rgb);
}

static void take_devices(Machine *machine, const Machine *copy) {
    Cloister *taken = cloister_copy(cloister_of(copy));
    cloister_set_frame_as_in(taken, cloister_of(machine));
    cloister_free(cloister_of(machine));
    ((NuxrAdapter *)machine)->cloister = taken;
}

static uint64_t device_effort(const Machine *machine) {
    return cloister_work(cloister_of(machine));
}

// ---- Making and running

static bool adopt(Machine *machine, Nuxr *vm) {
    ((NuxrAdapter *)machine)->vm = vm;
    if (!vm) return false;
    nuxr_set_output(vm, machine_forward_output, machine);
    nuxr_set_devices(vm, (NuxrDevices){machine, load_device, store_device});
    machine->image_start = nuxr_image_base(vm);
    machine->image_end = nuxr_image_end(vm);
    return true;
}

static bool start(Machine *machine, const uint8_t *file, size_t size, size_t stack_size) {
    return adopt(machine, nuxr_new(file, size, stack_size));
}

static void retain(Machine *copy) {
    if (!adopt(copy, nuxr_copy(vm_of(copy)))) abort(); // out of memory, which ends the process everywhere
    ((NuxrAdapter *)copy)->cloister = cloister_copy(cloister_of(copy));
}

static void release(Machine *machine) {
    nuxr_free(vm_of(machine));
    cloister_free(cloister_of(machine));
}

static size_t bytes_held(const Machine *machine) {
    return nuxr_bytes_held(vm_of(machine)) + cloister_bytes_held(cloister_of(machine));
}

static MachineProgress progress(const Machine *machine) {
    const Nuxr *vm = vm_of(machine);
    return (MachineProgress){nuxr_steps(vm), nuxr_pc(vm), nuxr_halted(vm)};
}

static void report_watchpoint(Machine *machine) {
    size_t size;
    uint32_t address = nuxr_watched_store(vm_of(machine), &size);
    machine_note_store(machine, address, size);
}

static void run(Machine *machine, uint64_t budget) {
    Nuxr *vm = vm_of(machine);
    nuxr_break_on_return(vm, machine->return_depth);
    uint64_t steps_before = nuxr_steps(vm);
    if (budget > 0) cloister_start_frame(cloister_of(machine), &machine->host);
    NuxrStatus status = nuxr_run(vm, budget);
    // If nothing ran, the yield is that of an earlier run, which has ended its frame already.
    if (nuxr_has_yielded(vm) && nuxr_steps(vm) > steps_before) cloister_end_frame(cloister_of(machine));
    switch (status) {
    case NUXR_PAUSED: break;
    case NUXR_INTERRUPTED: machine_request_stop(machine, MACHINE_PAUSED); break;
    case NUXR_YIELDED: machine_request_stop(machine, MACHINE_YIELDED); break;
    case NUXR_BREAKPOINT: machine_request_stop(machine, MACHINE_BREAKPOINT); break;
    case NUXR_RETURNED: machine_request_stop(machine, MACHINE_RETURNED); break;
    case NUXR_WATCHPOINT: report_watchpoint(machine); break;
    case NUXR_HALTED: machine_request_stop(machine, MACHINE_HALTED); break;
    default: nuxr_report_fault(machine, vm, status); break;
    }
}

static void stops_changed(Machine *machine) {
    Nuxr *vm = vm_of(machine);
    nuxr_clear_stops(vm);
    VEC_EACH (address, &machine->breakpoints) nuxr_set_breakpoint(vm, *address, true);
    VEC_EACH (range, &machine->watchpoints) {
        if (range->offset >= NUXR_MEMORY_SIZE) continue;
        uint64_t room = NUXR_MEMORY_SIZE - range->offset;
        nuxr_set_watchpoint(vm, (uint32_t)range->offset, range->length < room ? range->length : room, true);
    }
}

// ---- Registers and stacks

static int64_t get_register(const Machine *machine, size_t index) {
    if (index == SCREEN_FRAME_REGISTER) return (int64_t)screen(machine)->frame;
    return nuxr_frame_pointer(vm_of(machine));
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    if (index == SCREEN_FRAME_REGISTER) return false;
    if (index == MACHINE_FRAME_REGISTER) return nuxr_set_frame_pointer(vm_of(machine), (int32_t)value);
    nuxr_set_pc(vm_of(machine), (uint32_t)value);
    return true;
}

// Of any stack but the return stack.
static const int32_t *values_of(const Nuxr *vm, size_t stack, size_t *depth) {
    if (stack == MACHINE_DATA_STACK) return nuxr_stack(vm, depth);
    if (stack == MACHINE_LOOP_STACK) return nuxr_loop_stack(vm, depth);
    *depth = (size_t)nuxr_frame_pointer(vm) + 1;
    return nuxr_locals(vm);
}

static size_t stack_depth(const Machine *machine, size_t stack) {
    size_t depth;
    if (stack == MACHINE_RETURN_STACK)
        nuxr_return_stack(vm_of(machine), &depth);
    else
        values_of(vm_of(machine), stack, &depth);
    return depth;
}

static MachineCall call(const Machine *machine, size_t position) {
    size_t depth;
    NuxrCall entry = nuxr_return_stack(vm_of(machine), &depth)[position];
    return (MachineCall){entry.return_address, true, entry.target, entry.frame_pointer, entry.loop_depth};
}

static int64_t stack_value(const Machine *machine, size_t stack, size_t position) {
    size_t depth;
    if (stack == MACHINE_RETURN_STACK) return call(machine, position).return_address;
    return values_of(vm_of(machine), stack, &depth)[position];
}

// Cuts the stack or fills it with zeros to `depth`, and sets the entry at `position` if there is one.
static bool rewrite_calls(Nuxr *vm, size_t depth, size_t position, uint32_t return_address) {
    size_t old_depth, loop_depth;
    const NuxrCall *old = nuxr_return_stack(vm, &old_depth);
    nuxr_loop_stack(vm, &loop_depth);
    NuxrCall added = {.frame_pointer = nuxr_frame_pointer(vm), .loop_depth = (uint32_t)loop_depth};
    NuxrCall *calls = mem_zeroed(depth + 1, sizeof *calls);
    for (size_t i = 0; i < depth; i++) calls[i] = i < old_depth ? old[i] : added;
    if (position < depth) calls[position].return_address = return_address;
    bool fits = nuxr_set_return_stack(vm, calls, depth);
    free(calls);
    return fits;
}

static bool resize_values(Nuxr *vm, size_t stack, size_t depth) {
    size_t old_depth;
    const int32_t *old = values_of(vm, stack, &old_depth);
    int32_t *values = mem_zeroed(depth + 1, sizeof *values);
    for (size_t i = 0; i < depth && i < old_depth; i++) values[i] = old[i];
    bool fits = (stack == MACHINE_DATA_STACK ? nuxr_set_stack : nuxr_set_loop_stack)(vm, values, depth);
    free(values);
    return fits;
}

static void set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    Nuxr *vm = vm_of(machine);
    size_t depth;
    if (stack == MACHINE_LOCALS_STACK)
        nuxr_set_local(vm, position, (int32_t)value);
    else if (stack == MACHINE_RETURN_STACK)
        rewrite_calls(vm, stack_depth(machine, stack), position, (uint32_t)value);
    else // in place, or to fill a stack would take the square of its depth
        ((int32_t *)values_of(vm, stack, &depth))[position] = (int32_t)value;
}

static bool set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    Nuxr *vm = vm_of(machine);
    if (depth > (stack == MACHINE_LOCALS_STACK ? NUXR_LOCALS_SIZE : nuxr_stack_size(vm))) return false;
    if (stack == MACHINE_RETURN_STACK) return rewrite_calls(vm, depth, depth, 0);
    if (stack != MACHINE_LOCALS_STACK) return resize_values(vm, stack, depth);
    for (size_t i = stack_depth(machine, stack); i < depth; i++) nuxr_set_local(vm, i, 0);
    return nuxr_set_frame_pointer(vm, (int32_t)depth - 1);
}

// ---- Memory

static uint64_t memory_size(const Machine *machine, size_t space) {
    (void)machine, (void)space;
    return NUXR_MEMORY_SIZE;
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    (void)space;
    nuxr_read(vm_of(machine), (uint32_t)offset, bytes, length);
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    nuxr_write(vm_of(machine), (uint32_t)offset, bytes, length);
}

static bool add_code(Machine *machine, const uint8_t *code, size_t size) {
    return nuxr_append(vm_of(machine), code, size);
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    uint8_t code[1 + NUXR_CELL_SIZE];
    size_t left = (address < machine->image_end ? machine->image_end : NUXR_MEMORY_SIZE) - address;
    size_t size = left < sizeof code ? left : sizeof code;
    nuxr_read(vm_of(machine), address, code, size);
    instruction->length = (uint32_t)nuxr_disassemble(code, size, instruction->text);
    instruction->is_data = instruction->text[0] == '.';
}

static const MachineFormat FORMATS[] = {
    {.extension = ".bin", .is_common = true, .ops = &RAW_IMAGE},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(NuxrAdapter),
    .most_image_bytes = NUXR_HEADER_SIZE + NUXR_MEMORY_SIZE - NUXR_HEADLESS_BASE,
    .last_opcode = NUXR_OPCODE_COUNT - 1,
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .recognise_image = nuxr_recognise_file,
    .check_image = nuxr_check_file,
    .start = start,
    .retain = retain,
    .release = release,
    .bytes_held = bytes_held,
    .run = run,
    .progress = progress,
    .stops_changed = stops_changed,
    .get_register = get_register,
    .set_register = set_register,
    .stack_depth = stack_depth,
    .stack_value = stack_value,
    .set_stack_value = set_stack_value,
    .set_stack_depth = set_stack_depth,
    .call = call,
    .add_code = add_code,
    .guess_data = nuxr_guess_strings,
    .add_screen = add_screen,
    .screen = screen,
    .read_picture = read_picture,
    .take_devices = take_devices,
    .device_effort = device_effort,
    .memory_size = memory_size,
    .read_memory = read_memory,
    .write_memory = write_memory,
    .disassemble = disassemble,
};

static const MachineSlot REGISTERS[] = {
    [MACHINE_PC_REGISTER] = {"pc", 32, MACHINE_ADDRESS},
    [MACHINE_FRAME_REGISTER] = {"fp", 32, MACHINE_SIGNED},
    [SCREEN_FRAME_REGISTER] = {"frame", 64, MACHINE_SIGNED},
};
static const MachineSlot STACKS[] = {
    [MACHINE_DATA_STACK] = {"Data stack", 32, MACHINE_SIGNED},
    [MACHINE_RETURN_STACK] = {"Return stack", 32, MACHINE_ADDRESS},
    [MACHINE_LOOP_STACK] = {"Loop stack", 32, MACHINE_SIGNED},
    [MACHINE_LOCALS_STACK] = {"Locals stack", 32, MACHINE_SIGNED},
};
static const MachineSpace SPACES[] = {{"Memory", true}};

const MachineType NUXR_MACHINE = {
    .name = "nuxr",
    .title = "NUXR",
    .origin = NUXR_GRAPHICAL_BASE,
    .unit_bytes = 1,
    .cell_bytes = NUXR_CELL_SIZE,
    .big_endian = true,
    .runs_lux = true,
    .has_pointers = true,
    .has_locals = true,
    .is_image_read_only = true,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .stacks = STACKS,
    .stack_count = COUNT_OF(STACKS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .ops = &OPS,
};
