// machine.c: making, copying, reading and editing a machine.
#include <stdlib.h>
#include <string.h>

#include "vm/nuxr/header.h"
#include "vm/nuxr/state.h"

// Unlike memmove, takes NULL for no bytes.
static void move_items(void *to, const void *from, size_t count, size_t item_size) {
    if (count) memmove(to, from, count * item_size);
}

// Leaves the stacks' contents unset. The fast path may write one place above the top of the data stack.
static bool allocate_stacks(Nuxr *vm) {
    size_t value_count = (size_t)LOCALS_ROOM + vm->loop.capacity + vm->data.capacity + 1;
    vm->calls = malloc(vm->call_capacity * sizeof(NuxrCall) + value_count * sizeof(int32_t));
    if (!vm->calls) return false;
    vm->locals = (int32_t *)(vm->calls + vm->call_capacity);
    vm->loop.values = vm->locals + LOCALS_ROOM;
    vm->data.values = vm->loop.values + vm->loop.capacity;
    return true;
}

const char *nuxr_check_file(const uint8_t *file, size_t size) {
    NuxrImage image;
    return nuxr_find_image(file, size, &image);
}

Nuxr *nuxr_new(const uint8_t *file, size_t size, size_t stack_size) {
    NuxrImage image;
    if (stack_size > NUXR_MAX_STACK_SIZE || nuxr_find_image(file, size, &image)) return NULL;
    Nuxr *vm = calloc(1, sizeof *vm);
    if (!vm) return NULL;
    vm->pc = vm->image_base = vm->image_end = image.base;
    vm->frame_pointer = -1;
    vm->data.capacity = stack_size ? stack_size : NUXR_DEFAULT_STACK_SIZE;
    vm->loop.capacity = stack_size ? stack_size : NUXR_DEFAULT_LOOP_STACK_SIZE;
    vm->call_capacity = stack_size ? stack_size : NUXR_DEFAULT_RETURN_STACK_SIZE;
    if (!allocate_stacks(vm) || !nuxr_append(vm, image.bytes, image.size)) {
        nuxr_free(vm);
        return NULL;
    }
    memset(vm->locals, 0, NUXR_LOCALS_SIZE * sizeof *vm->locals);
    return vm;
}

void nuxr_free(Nuxr *vm) {
    if (!vm) return;
    nuxr_free_cache(vm);
    nuxr_memory_release(&vm->memory);
    free(vm->calls);
    free(vm->breakpoints.items);
    free(vm->watched.items);
    free(vm);
}

Nuxr *nuxr_copy(Nuxr *vm) {
    Nuxr *copy = malloc(sizeof *copy);
    if (!copy) return NULL;
    *copy = (Nuxr){.memory = vm->memory,
                   .image_base = vm->image_base,
                   .image_end = vm->image_end,
                   .pc = vm->pc,
                   .halted = vm->halted,
                   .has_yielded = vm->has_yielded,
                   .steps = vm->steps,
                   .call_capacity = vm->call_capacity,
                   .data.capacity = vm->data.capacity,
                   .loop.capacity = vm->loop.capacity,
                   .frame_pointer = vm->frame_pointer};
    if (!allocate_stacks(copy)) {
        free(copy);
        return NULL;
    }
    nuxr_memory_retain(&copy->memory);
    nuxr_forget_writable_pages(vm);
    nuxr_set_stack(copy, vm->data.values, vm->data.depth);
    nuxr_set_loop_stack(copy, vm->loop.values, vm->loop.depth);
    nuxr_set_return_stack(copy, vm->calls, vm->call_depth);
    memcpy(copy->locals, vm->locals, NUXR_LOCALS_SIZE * sizeof *vm->locals);
    return copy;
}

// Stack space that was never touched takes no memory, so only what is in use counts.
size_t nuxr_bytes_held(const Nuxr *vm) {
    size_t value_count = (size_t)NUXR_LOCALS_SIZE + vm->loop.depth + vm->data.depth;
    return sizeof *vm + value_count * sizeof(int32_t) + vm->call_depth * sizeof(NuxrCall) +
           nuxr_memory_bytes_held(&vm->memory) + nuxr_cache_bytes_held(vm);
}

void nuxr_set_output(Nuxr *vm, NuxrOutput *output, void *context) {
    vm->output = output;
    vm->output_context = context;
}

void nuxr_set_devices(Nuxr *vm, NuxrDevices devices) {
    vm->devices = devices;
}

// ---- Reading

uint64_t nuxr_steps(const Nuxr *vm) {
    return vm->steps;
}

uint32_t nuxr_pc(const Nuxr *vm) {
    return vm->pc;
}

bool nuxr_halted(const Nuxr *vm) {
    return vm->halted;
}

uint32_t nuxr_image_base(const Nuxr *vm) {
    return vm->image_base;
}

uint32_t nuxr_image_end(const Nuxr *vm) {
    return vm->image_end;
}

size_t nuxr_stack_size(const Nuxr *vm) {
    return vm->data.capacity;
}

const int32_t *nuxr_stack(const Nuxr *vm, size_t *depth) {
    *depth = vm->data.depth;
    return vm->data.values;
}

const int32_t *nuxr_loop_stack(const Nuxr *vm, size_t *depth) {
    *depth = vm->loop.depth;
    return vm->loop.values;
}

const NuxrCall *nuxr_return_stack(const Nuxr *vm, size_t *depth) {
    *depth = vm->call_depth;
    return vm->calls;
}

const int32_t *nuxr_locals(const Nuxr *vm) {
    return vm->locals;
}

int32_t nuxr_frame_pointer(const Nuxr *vm) {
    return vm->frame_pointer;
}

bool nuxr_read(const Nuxr *vm, uint32_t address, void *bytes, size_t size) {
    if (!nuxr_in_memory(address, size)) return false;
    nuxr_memory_read(&vm->memory, address, bytes, size);
    return true;
}

const uint8_t *nuxr_peek_page(const Nuxr *vm, uint32_t address, size_t *size) {
    *size = PAGE_BYTES - address % PAGE_BYTES;
    return nuxr_memory_at(&vm->memory, address);
}

// ---- Editing

void nuxr_set_pc(Nuxr *vm, uint32_t address) {
    vm->pc = address;
    vm->halted = false;
}

bool nuxr_push(Nuxr *vm, int32_t value) {
    if (vm->data.depth == vm->data.capacity) return false;
    vm->data.values[vm->data.depth++] = value;
    return true;
}

bool nuxr_pop(Nuxr *vm, int32_t *value) {
    if (vm->data.depth == 0) return false;
    vm->data.depth--;
    if (value) *value = vm->data.values[vm->data.depth];
    return true;
}

static bool set_values(ValueStack *stack, const int32_t *values, size_t depth) {
    if (depth > stack->capacity) return false;
    move_items(stack->values, values, depth, sizeof *values);
    stack->depth = depth;
    return true;
}

bool nuxr_set_stack(Nuxr *vm, const int32_t *values, size_t depth) {
    return set_values(&vm->data, values, depth);
}

bool nuxr_set_loop_stack(Nuxr *vm, const int32_t *values, size_t depth) {
    return set_values(&vm->loop, values, depth);
}

bool nuxr_set_return_stack(Nuxr *vm, const NuxrCall *calls, size_t depth) {
    if (depth > vm->call_capacity) return false;
    move_items(vm->calls, calls, depth, sizeof *calls);
    vm->call_depth = depth;
    return true;
}

bool nuxr_set_local(Nuxr *vm, size_t index, int32_t value) {
    if (index >= NUXR_LOCALS_SIZE) return false;
    vm->locals[index] = value;
    return true;
}

bool nuxr_set_frame_pointer(Nuxr *vm, int32_t frame_pointer) {
    if (frame_pointer < -1 || frame_pointer >= NUXR_LOCALS_SIZE) return false;
    vm->frame_pointer = frame_pointer;
    return true;
}

bool nuxr_write(Nuxr *vm, uint32_t address, const void *bytes, size_t size) {
    if (!nuxr_in_memory(address, size) || nuxr_overlaps_image(vm, address, size)) return false;
    nuxr_forget_pages(vm, address, size);
    if (!nuxr_memory_write(&vm->memory, address, bytes, size)) return false;
    if (vm->is_storing && !vm->has_stored_to_watched && nuxr_ranges_overlap(&vm->watched, address, size)) {
        vm->has_stored_to_watched = true;
        vm->watched_store = (AddressRange){address, address + size};
    }
    return true;
}

bool nuxr_clear(Nuxr *vm, uint32_t address, size_t size) {
    if (!nuxr_in_memory(address, size) || nuxr_overlaps_image(vm, address, size)) return false;
    nuxr_forget_pages(vm, address, size);
    return nuxr_memory_clear(&vm->memory, address, size);
}

bool nuxr_append(Nuxr *vm, const void *bytes, size_t size) {
    nuxr_free_cache(vm); // its tables end with the image
    if (!nuxr_in_memory(vm->image_end, size) || !nuxr_memory_write(&vm->memory, vm->image_end, bytes, size))
        return false;
    vm->image_end += size;
    return true;
}
