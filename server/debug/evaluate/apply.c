#include "server/debug/evaluate/apply.h"

#include "server/debug/inspect/slots.h"

enum { PAGE_BYTES = 4096 };

// One of the copy's stacks, and the part of the machine's that it stands for.
typedef struct {
    size_t stack, first;
    bool keeps_depth;
} StackPart;

static bool is_same(const Machine *copy, const Machine *machine, StackPart part) {
    size_t count = machine_stack_depth(copy, part.stack);
    if (!part.keeps_depth && machine_stack_depth(machine, part.stack) != part.first + count) return false;
    for (size_t i = 0; i < count; i++)
        if (machine_stack_value(machine, part.stack, part.first + i) !=
            machine_stack_value(copy, part.stack, i))
            return false;
    return true;
}

static bool take_stack(const Machine *copy, Machine *machine, StackPart part) {
    size_t count = machine_stack_depth(copy, part.stack);
    if (!part.keeps_depth && !machine_set_stack_depth(machine, part.stack, part.first + count)) return false;
    for (size_t i = 0; i < count; i++) {
        int64_t value = machine_stack_value(copy, part.stack, i);
        if (machine_stack_value(machine, part.stack, part.first + i) != value)
            machine_set_stack_value(machine, part.stack, part.first + i, value);
    }
    return true;
}

static bool take_code(const Evaluation *evaluation, Target *target, Machine *machine) {
    uint32_t origin = evaluation->snippet->origin, size = machine_image_end(evaluation->copy) - origin;
    uint8_t *code = mem_alloc(size);
    machine_read_memory(evaluation->copy, MACHINE_CODE_SPACE, origin, code, size);
    bool has_room = machine_add_code(machine, code, size);
    free(code);
    if (has_room) target_note_typed_code(target, evaluation->snippet->code);
    return has_room;
}

// Writes only the pages that differ, so that the rest stay shared with the checkpoints. A read-only image
// starts on a page, and never differs.
static void take_memory(const Machine *copy, Machine *machine, uint64_t start, uint64_t end) {
    uint8_t ours[PAGE_BYTES], theirs[PAGE_BYTES];
    for (uint64_t at = start; at < end; at += PAGE_BYTES) {
        size_t length = end - at < PAGE_BYTES ? (size_t)(end - at) : PAGE_BYTES;
        machine_read_memory(machine, MACHINE_CODE_SPACE, at, ours, length);
        machine_read_memory(copy, MACHINE_CODE_SPACE, at, theirs, length);
        if (memcmp(ours, theirs, length) != 0)
            machine_write_memory(machine, MACHINE_CODE_SPACE, at, theirs, length);
    }
}

ApplyResult evaluation_apply(const Evaluation *evaluation, Target *target, Machine *machine) {
    const Machine *copy = evaluation->copy;
    const StackPart parts[] = {{MACHINE_DATA_STACK, evaluation->values_not_copied, false},
                               {MACHINE_LOOP_STACK, 0, false},
                               {MACHINE_LOCALS_STACK, 0, true}};
    size_t part_count = target->type->has_locals ? COUNT_OF(parts) : 1;
    bool has_changed = evaluation->has_stored;
    for (size_t i = 0; i < part_count; i++) has_changed |= !is_same(copy, machine, parts[i]);
    if (!has_changed) return APPLY_UNCHANGED;

    // Quotations and strings point into the snippet, so then it stays.
    bool keeps_code = target->type->runs_lux && evaluation->snippet->code->makes_quotations;
    if (keeps_code && !take_code(evaluation, target, machine)) return APPLY_REFUSED;
    slots_remember_depth(target, machine);
    // Only a machine that runs no LUX can lack the room. That has just one stack to take, so nothing is half
    // done.
    for (size_t i = 0; i < part_count; i++)
        if (!take_stack(copy, machine, parts[i])) return APPLY_REFUSED;
    // Kept code may also have changed memory: without pointers, a snippet records where the image now ends,
    // for the program's own checks of quotations.
    if (keeps_code || evaluation->has_stored) {
        take_memory(copy, machine, 0, evaluation->snippet->origin);
        take_memory(copy, machine, machine_image_end(copy), machine_memory_size(machine, MACHINE_CODE_SPACE));
    }
    if (evaluation->has_stored) machine_take_devices(machine, copy);
    return APPLY_CHANGED;
}
