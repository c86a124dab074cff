#include "server/debug/slots.h"

#include "compiler/pictures/trace.h"
#include "server/debug/values.h"

static const PinnedDepth *pin_of(const Target *target, const Machine *machine) {
    VEC_EACH (pin, &target->pinned_depths) {
        if (pin->time == machine_steps(machine) && pin->address == machine_pc(machine)) return pin;
    }
    return NULL;
}

// The depth of the stack that the map's names describe.
static size_t named_depth(const Target *target, const Machine *machine) {
    const PinnedDepth *pin = pin_of(target, machine);
    return pin ? pin->depth : machine_stack_depth(machine, MACHINE_DATA_STACK);
}

static Text names_now(const Target *target, const Machine *machine) {
    const MapEntry *entry = source_map_stop_at(target->map, machine_pc(machine));
    return text_of(entry && entry->slot_names ? entry->slot_names : "");
}

Text slot_name(const Target *target, const Machine *machine, size_t distance) {
    size_t position = machine_stack_depth(machine, MACHINE_DATA_STACK) - 1 - distance;
    Text names = names_now(target, machine);
    for (size_t above = named_depth(target, machine); above > position && names.length > 0; above--) {
        Text name = value_take_last_name(&names);
        if (above - 1 == position && !text_is(name, "?")) return name;
    }
    return text_of("");
}

bool slot_find(const Target *target, const Machine *machine, Text name, size_t *position) {
    Text names = names_now(target, machine);
    if (names.length == 0 || text_is(name, "?")) return false;
    for (size_t above = named_depth(target, machine); above > 0 && names.length > 0; above--) {
        *position = above - 1;
        if (text_equal_fold(value_take_last_name(&names), name) &&
            above <= machine_stack_depth(machine, MACHINE_DATA_STACK))
            return true;
    }
    return false;
}

size_t slots_with_names(const Target *target, const Machine *machine) {
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK), named = named_depth(target, machine);
    return MAX_PICTURE_SLOTS + (depth > named ? depth - named : 0);
}

void slots_pin_names(Target *target, const Machine *machine) {
    slots_forget_future(target, machine);
    if (pin_of(target, machine)) return;
    vec_push(&target->pinned_depths, (PinnedDepth){machine_steps(machine), machine_pc(machine),
                                                   machine_stack_depth(machine, MACHINE_DATA_STACK)});
}

void slots_forget_future(Target *target, const Machine *machine) {
    while (target->pinned_depths.count > 0 && vec_last(&target->pinned_depths).time > machine_steps(machine))
        target->pinned_depths.count--;
}
