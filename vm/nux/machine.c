// machine.c: making, copying, reading and editing a machine.
#include "vm/nux/state.h"

#include <stdlib.h>
#include <string.h>

// Unlike memmove, takes NULL for no bytes.
static void move_bytes(void *to, const void *from, size_t size) {
    if (size) memmove(to, from, size);
}

Nux *nux_new(const uint8_t *image, size_t size, size_t stack_size) {
    if (size > NUX_MAX_IMAGE_SIZE || stack_size > NUX_MAX_STACK_SIZE) return NULL;
    Nux *vm = calloc(1, sizeof *vm);
    if (!vm) return NULL;
    vm->pc = NUX_IMAGE_BASE;
    vm->memory_size = NUX_IMAGE_BASE + size;
    vm->stack_size = stack_size ? stack_size : NUX_DEFAULT_STACK_SIZE;
    vm->memory = calloc(vm->memory_size, 1);
    // One allocation holds the return stack, the spare slot and the data stack.
    vm->returns = malloc((2 * vm->stack_size + 1) * sizeof *vm->returns);
    if (!vm->memory || !vm->returns) {
        nux_free(vm);
        return NULL;
    }
    vm->stack = (int32_t *)vm->returns + vm->stack_size + 1;
    vm->stack[-1] = 0;
    move_bytes(vm->memory + NUX_IMAGE_BASE, image, size);
    return vm;
}

void nux_free(Nux *vm) {
    if (!vm) return;
    nux_free_cache(vm);
    free(vm->memory);
    free(vm->returns);
    free(vm->marks);
    free(vm);
}

void nux_set_output(Nux *vm, NuxOutput *output, void *context) {
    vm->output = output;
    vm->output_context = context;
}

uint64_t nux_steps(const Nux *vm) {
    return vm->steps;
}

uint32_t nux_pc(const Nux *vm) {
    return vm->pc;
}

bool nux_halted(const Nux *vm) {
    return vm->halted || vm->pc >= vm->memory_size;
}

size_t nux_stack_size(const Nux *vm) {
    return vm->stack_size;
}

const int32_t *nux_stack(const Nux *vm, size_t *depth) {
    *depth = vm->depth;
    return vm->stack;
}

const uint32_t *nux_return_stack(const Nux *vm, size_t *depth) {
    *depth = vm->return_depth;
    return vm->returns;
}

const uint8_t *nux_memory(const Nux *vm, size_t *size) {
    *size = vm->memory_size;
    return vm->memory;
}

void nux_set_pc(Nux *vm, uint32_t address) {
    vm->pc = address;
    vm->halted = false;
}

bool nux_push(Nux *vm, int32_t value) {
    if (vm->depth == vm->stack_size) return false;
    vm->stack[vm->depth++] = value;
    return true;
}

bool nux_pop(Nux *vm, int32_t *value) {
    if (vm->depth == 0) return false;
    vm->depth--;
    if (value) *value = vm->stack[vm->depth];
    return true;
}

bool nux_set_stack(Nux *vm, const int32_t *values, size_t depth) {
    if (depth > vm->stack_size) return false;
    move_bytes(vm->stack, values, depth * sizeof *values);
    vm->depth = depth;
    return true;
}

bool nux_set_return_stack(Nux *vm, const uint32_t *addresses, size_t depth) {
    if (depth > vm->stack_size) return false;
    move_bytes(vm->returns, addresses, depth * sizeof *addresses);
    vm->return_depth = depth;
    return true;
}

bool nux_write(Nux *vm, uint32_t address, const void *bytes, size_t size) {
    if (!nux_in_memory(vm, address, size)) return false;
    if (nux_marks(vm, address, size) & MARK_TRANSLATED) nux_forget_blocks(vm);
    move_bytes(vm->memory + address, bytes, size);
    return true;
}

static bool grow(uint8_t **bytes, size_t old_size, size_t size) {
    uint8_t *grown = realloc(*bytes, size);
    if (!grown) return false;
    memset(grown + old_size, 0, size - old_size);
    *bytes = grown;
    return true;
}

static bool resize_memory(Nux *vm, size_t size) {
    if (size != vm->memory_size) nux_free_cache(vm);
    if (size > vm->memory_size) {
        if (!grow(&vm->memory, vm->memory_size, size)) return false;
        if (vm->marks && !grow(&vm->marks, vm->memory_size, size)) return false;
    }
    vm->memory_size = size;
    return true;
}

bool nux_append(Nux *vm, const void *bytes, size_t size) {
    uint32_t end = vm->memory_size;
    if (size > NUX_MAX_IMAGE_SIZE - (end - NUX_IMAGE_BASE)) return false;
    return resize_memory(vm, end + size) && nux_write(vm, end, bytes, size);
}

Nux *nux_copy(const Nux *vm) {
    Nux *copy = nux_new(NULL, 0, vm->stack_size);
    if (copy && nux_restore(copy, vm)) return copy;
    nux_free(copy);
    return NULL;
}

bool nux_restore(Nux *vm, const Nux *checkpoint) {
    if (checkpoint->depth > vm->stack_size || checkpoint->return_depth > vm->stack_size) return false;
    if (!resize_memory(vm, checkpoint->memory_size)) return false;
    nux_forget_blocks(vm);
    move_bytes(vm->memory, checkpoint->memory, checkpoint->memory_size);
    nux_set_stack(vm, checkpoint->stack, checkpoint->depth);
    nux_set_return_stack(vm, checkpoint->returns, checkpoint->return_depth);
    vm->pc = checkpoint->pc;
    vm->halted = checkpoint->halted;
    vm->steps = checkpoint->steps;
    return true;
}
