// machine.c: the part of the interface that is the same for every machine.
#include <assert.h>

#include "vm/machine/ops.h"

Machine *machine_new(const MachineType *type, const uint8_t *image, size_t image_size,
                     const MachineOptions *options, MachineMessage *reason) {
    const MachineOps *ops = type->ops;
    if (image_size > ops->most_image_bytes) {
        machine_refuse(reason, "the image has %zu bytes, and %s takes at most %zu", image_size, type->title,
                       ops->most_image_bytes);
        return NULL;
    }
    if (image_size == 0 && ops->spins_if_empty) {
        machine_refuse(reason, "the program is empty, so %s would loop for ever", type->title);
        return NULL;
    }
    if (image_size % type->unit_bytes != 0) {
        machine_refuse(reason, "the image ends in the middle of a cell");
        return NULL;
    }
    Machine *machine = mem_zeroed(1, ops->struct_size);
    machine->type = type;
    machine->progress.pc = machine->image_start = type->origin;
    machine->image_end = type->origin + (uint32_t)(image_size / type->unit_bytes);
    if (options) machine->host = options->host;
    if (ops->start(machine, image ? image : (const uint8_t *)"", image_size,
                   options ? options->stack_size : 0)) {
        if (ops->add_screen)
            ops->add_screen(machine, options ? options->screen_width : 0,
                            options ? options->screen_height : 0);
        return machine;
    }
    free(machine);
    const char *problem = ops->check_image ? ops->check_image(image, image_size) : NULL;
    machine_refuse(reason, "%s", problem ? problem : "there is no room for stacks of that size");
    return NULL;
}

Machine *machine_copy(const Machine *machine) {
    const MachineOps *ops = machine->type->ops;
    Machine *copy = memcpy(mem_alloc(ops->struct_size), machine, ops->struct_size);
    memset(&copy->breakpoints, 0, sizeof copy->breakpoints);
    memset(&copy->watchpoints, 0, sizeof copy->watchpoints);
    copy->return_depth = 0;
    if (ops->retain) ops->retain(copy);
    return copy;
}

void machine_free(Machine *machine) {
    if (!machine) return;
    if (machine->type->ops->release) machine->type->ops->release(machine);
    vec_free(&machine->breakpoints);
    vec_free(&machine->watchpoints);
    free(machine);
}

size_t machine_bytes_held(const Machine *machine) {
    const MachineOps *ops = machine->type->ops;
    return ops->struct_size + (ops->bytes_held ? ops->bytes_held(machine) : 0);
}

const MachineType *machine_type(const Machine *machine) {
    return machine->type;
}

void machine_set_host(Machine *machine, MachineHost host) {
    machine->host = host;
}

// ---- Running

static MachineProgress progress_of(const Machine *machine) {
    const MachineOps *ops = machine->type->ops;
    return ops->progress ? ops->progress(machine) : machine->progress;
}

static int compare_addresses(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static bool is_at_breakpoint(const Machine *machine) {
    const IndexList *set = &machine->breakpoints;
    return set->count > 0 &&
           bsearch(&machine->progress.pc, set->items, set->count, sizeof *set->items, compare_addresses);
}

void machine_run_by_steps(Machine *machine, uint64_t budget) {
    void (*step)(Machine *) = machine->type->ops->step;
    for (; budget > 0 && machine->stop == MACHINE_BUDGET_SPENT; budget--) {
        step(machine);
        if (machine->stop == MACHINE_FAULTED) return;
        machine->progress.steps++;
        if (is_at_breakpoint(machine)) machine_request_stop(machine, MACHINE_BREAKPOINT);
    }
}

MachineStop machine_run(Machine *machine, uint64_t budget) {
    const MachineOps *ops = machine->type->ops;
    machine->stop = machine_halted(machine) ? MACHINE_HALTED : MACHINE_BUDGET_SPENT;
    if (machine->stop != MACHINE_HALTED) (ops->run ? ops->run : machine_run_by_steps)(machine, budget);
    return machine->stop;
}

MachineStop machine_step(Machine *machine) {
    return machine_run(machine, 1);
}

uint64_t machine_steps(const Machine *machine) {
    return progress_of(machine).steps;
}

uint64_t machine_effort(const Machine *machine) {
    enum { BYTES_PER_STEP = 16 };
    const MachineOps *ops = machine->type->ops;
    return machine_steps(machine) + machine->bytes_moved / BYTES_PER_STEP +
           (ops->device_effort ? ops->device_effort(machine) : 0);
}

bool machine_halted(const Machine *machine) {
    return progress_of(machine).halted;
}

const MachineFault *machine_fault(const Machine *machine) {
    return machine->stop == MACHINE_FAULTED ? &machine->fault : NULL;
}

static void stops_changed(Machine *machine) {
    if (machine->type->ops->stops_changed) machine->type->ops->stops_changed(machine);
}

void machine_set_breakpoints(Machine *machine, const uint32_t *addresses, size_t count) {
    machine->breakpoints.count = 0;
    for (size_t i = 0; i < count; i++) vec_push(&machine->breakpoints, addresses[i]);
    vec_sort(&machine->breakpoints, compare_addresses);
    stops_changed(machine);
}

void machine_set_watchpoints(Machine *machine, const MachineRange *ranges, size_t count) {
    machine->watchpoints.count = 0;
    for (size_t i = 0; i < count; i++) vec_push(&machine->watchpoints, ranges[i]);
    stops_changed(machine);
}

void machine_break_on_return(Machine *machine, size_t depth) {
    machine->return_depth = depth;
}

MachineRange machine_watched_store(const Machine *machine) {
    return machine->watched_store;
}

// ---- State

uint32_t machine_pc(const Machine *machine) {
    return progress_of(machine).pc;
}

int64_t machine_register(const Machine *machine, size_t index) {
    assert(index < machine->type->register_count);
    if (index == MACHINE_PC_REGISTER) return machine_pc(machine);
    return machine->type->ops->get_register(machine, index);
}

bool machine_set_register(Machine *machine, size_t index, int64_t value) {
    assert(index < machine->type->register_count);
    const MachineSlot *slot = &machine->type->registers[index];
    uint64_t least = slot->kind == MACHINE_SIGNED ? UINT64_MAX << (slot->bits - 1) : 0;
    if (slot->bits < 64 && ((uint64_t)value - least) >> slot->bits != 0) return false;
    return machine->type->ops->set_register(machine, index, (uint64_t)value);
}

size_t machine_stack_depth(const Machine *machine, size_t stack) {
    return stack < machine->type->stack_count ? machine->type->ops->stack_depth(machine, stack) : 0;
}

int64_t machine_stack_value(const Machine *machine, size_t stack, size_t position) {
    assert(position < machine_stack_depth(machine, stack));
    return machine->type->ops->stack_value(machine, stack, position);
}

void machine_set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value) {
    assert(position < machine_stack_depth(machine, stack));
    machine->type->ops->set_stack_value(machine, stack, position, value);
}

bool machine_set_stack_depth(Machine *machine, size_t stack, size_t depth) {
    return stack < machine->type->stack_count && machine->type->ops->set_stack_depth(machine, stack, depth);
}

size_t machine_call_depth(const Machine *machine) {
    return machine_stack_depth(machine, MACHINE_RETURN_STACK);
}

uint32_t machine_return_address(const Machine *machine, size_t level) {
    return (uint32_t)machine_stack_value(machine, MACHINE_RETURN_STACK,
                                         machine_call_depth(machine) - 1 - level);
}

MachineCall machine_call(const Machine *machine, size_t level) {
    const MachineOps *ops = machine->type->ops;
    if (!ops->call) return (MachineCall){.return_address = machine_return_address(machine, level)};
    assert(level < machine_call_depth(machine));
    return ops->call(machine, machine_call_depth(machine) - 1 - level);
}

uint64_t machine_memory_size(const Machine *machine, size_t space) {
    assert(space < machine->type->space_count);
    return machine->type->ops->memory_size(machine, space);
}

static size_t length_within(const Machine *machine, size_t space, uint64_t offset, size_t length) {
    uint64_t size = machine_memory_size(machine, space);
    if (offset >= size) return 0;
    return length < size - offset ? length : (size_t)(size - offset);
}

size_t machine_read_memory(const Machine *machine, size_t space, uint64_t offset, uint8_t *bytes,
                           size_t length) {
    length = length_within(machine, space, offset, length);
    if (length > 0) machine->type->ops->read_memory(machine, space, (size_t)offset, bytes, length);
    return length;
}

size_t machine_write_memory(Machine *machine, size_t space, uint64_t offset, const uint8_t *bytes,
                            size_t length) {
    length = length_within(machine, space, offset, length);
    if (length == 0 || !machine->type->spaces[space].writable) return 0;
    if (machine->type->is_image_read_only && offset < machine->image_end &&
        offset + length > machine->image_start)
        return 0;
    machine->type->ops->write_memory(machine, (size_t)offset, bytes, length);
    return length;
}

void machine_take_devices(Machine *machine, const Machine *copy) {
    if (machine->type->ops->take_devices) machine->type->ops->take_devices(machine, copy);
}

uint32_t machine_image_start(const Machine *machine) {
    return machine->image_start;
}

bool machine_add_code(Machine *machine, const uint8_t *code, size_t size) {
    const MachineOps *ops = machine->type->ops;
    if (!ops->add_code || !ops->add_code(machine, code, size)) return false;
    machine->image_end += (uint32_t)size;
    return true;
}

void machine_encode_constant_routine(const MachineType *type, int32_t value,
                                     uint8_t code[MACHINE_CONSTANT_ROUTINE_BYTES]) {
    assert(type->runs_lux && !type->has_pointers);
    type->ops->encode_constant_routine(value, code);
}

uint32_t machine_image_end(const Machine *machine) {
    return machine->image_end;
}

bool machine_disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    if (address >= machine_memory_size(machine, MACHINE_CODE_SPACE) / machine->type->unit_bytes) return false;
    *instruction = (MachineInstruction){.length = 1};
    machine->type->ops->disassemble(machine, address, instruction);
    return true;
}
