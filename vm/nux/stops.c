// stops.c: where a debugger wants a run to stop.
#include "vm/nux/state.h"

static bool set_mark(Nux *vm, uint32_t address, size_t size, unsigned mark, bool enabled) {
    if (!nux_in_memory(vm, address, size) || !nux_allocate_marks(vm)) return false;
    // Blocks made before now would run straight past the new stop.
    if (enabled && nux_marks(vm, address, size) & (MARK_TRANSLATED | MARK_STORED)) nux_forget_blocks(vm);
    for (uint8_t *at = vm->marks + address; size > 0; at++, size--) *at = enabled ? *at | mark : *at & ~mark;
    return true;
}

bool nux_set_breakpoint(Nux *vm, uint32_t address, bool enabled) {
    return set_mark(vm, address, 1, MARK_BREAKPOINT, enabled);
}

bool nux_has_breakpoint(const Nux *vm, uint32_t address) {
    return address < vm->memory_size && nux_marks(vm, address, 1) & MARK_BREAKPOINT;
}

bool nux_set_watchpoint(Nux *vm, uint32_t address, size_t size, bool enabled) {
    return set_mark(vm, address, size, MARK_WATCHED, enabled);
}

uint32_t nux_watched_store(const Nux *vm) {
    return vm->watched_store;
}

void nux_break_on_return(Nux *vm, size_t depth) {
    vm->break_below_depth = depth < vm->stack_size ? depth : vm->stack_size;
}

NuxStatus nux_status_at_pc(const Nux *vm, NuxStatus status) {
    if (nux_halted(vm)) return NUX_HALTED;
    if (status == NUX_WATCHPOINT || status == NUX_RETURNED) return status;
    return nux_has_breakpoint(vm, vm->pc) ? NUX_BREAKPOINT : status;
}

void nux_clear_stops(Nux *vm) {
    if (vm->marks) set_mark(vm, 0, vm->memory_size, MARK_BREAKPOINT | MARK_WATCHED, false);
    vm->break_below_depth = 0;
}
