// stops.c: where a debugger wants a run to stop.
#include "vm/nuxr/state.h"

static bool set_stop(AddressSet *set, uint32_t address, size_t size, bool enabled) {
    return nuxr_in_memory(address, size) &&
           nuxr_ranges_change(set, (AddressRange){address, address + size}, enabled);
}

bool nuxr_set_breakpoint(Nuxr *vm, uint32_t address, bool enabled) {
    if (enabled) nuxr_forget_blocks_through(vm, address);
    return set_stop(&vm->breakpoints, address, 1, enabled);
}

bool nuxr_set_watchpoint(Nuxr *vm, uint32_t address, size_t size, bool enabled) {
    if (nuxr_in_memory(address, size)) nuxr_forget_pages(vm, address, size);
    return set_stop(&vm->watched, address, size, enabled);
}

uint32_t nuxr_watched_store(const Nuxr *vm, size_t *size) {
    *size = vm->watched_store.end - vm->watched_store.start;
    return vm->watched_store.start;
}

bool nuxr_has_yielded(const Nuxr *vm) {
    return vm->has_yielded;
}

void nuxr_break_on_return(Nuxr *vm, size_t depth) {
    vm->break_below_depth = depth < vm->call_capacity ? depth : vm->call_capacity;
}

void nuxr_clear_stops(Nuxr *vm) {
    vm->breakpoints.count = vm->watched.count = 0;
    vm->break_below_depth = 0;
}

NuxrStatus nuxr_status_at_pc(const Nuxr *vm, NuxrStatus status) {
    if (status == NUXR_HALTED || status == NUXR_WATCHPOINT || status == NUXR_RETURNED) return status;
    return vm->breakpoints.count > 0 && nuxr_ranges_overlap(&vm->breakpoints, vm->pc, 1) ? NUXR_BREAKPOINT
                                                                                         : status;
}
