#include "server/debug/inspect/slots.h"

#include "compiler/pictures/trace.h"
#include "server/debug/inspect/values.h"

static const DepthBeforeEdit *remembered_depth(const Target *target, const Machine *machine) {
    VEC_EACH (earlier, &target->depths_before_edits) {
        if (earlier->time == machine_steps(machine) && earlier->address == machine_pc(machine))
            return earlier;
    }
    return NULL;
}

// The depth of the stack that the map's names describe.
static size_t named_depth(const Target *target, const Machine *machine) {
    const DepthBeforeEdit *earlier = remembered_depth(target, machine);
    return earlier ? earlier->depth : machine_stack_depth(machine, MACHINE_DATA_STACK);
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

void slots_remember_depth(Target *target, const Machine *machine) {
    slots_forget_future(target, machine);
    if (remembered_depth(target, machine)) return;
    vec_push(&target->depths_before_edits,
             (DepthBeforeEdit){machine_steps(machine), machine_pc(machine),
                               machine_stack_depth(machine, MACHINE_DATA_STACK)});
}

void slots_forget_future(Target *target, const Machine *machine) {
    while (target->depths_before_edits.count > 0 &&
           vec_last(&target->depths_before_edits).time > machine_steps(machine))
        target->depths_before_edits.count--;
}
