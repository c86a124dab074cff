#include "server/debug/scopes.h"

#include <inttypes.h>

#include "compiler/pictures/trace.h"

static void add_scope(View *view, ScopeKind kind, size_t which, const char *name, uint64_t count) {
    if (count > 0 || kind == SCOPE_STACK) vec_push(&view->scopes, (Scope){kind, which, name, count});
}

static void find_members(View *view) {
    for (uint32_t i = 0; i < view->frames.count; i++) {
        uint32_t address = view->frames.items[i].counter_cell;
        if (address != MAP_NONE)
            vec_push(&view->counters, (Member){{CELL_MEMORY, view->target->type->data_space, address}, i});
    }
    for (uint32_t i = 0; i < view->target->map->symbol_count; i++) {
        Cell cell;
        if (value_label_cell(view->target, &view->target->map->symbols[i], &cell))
            vec_push(&view->labels, (Member){cell, i});
    }
}

View view_of(const Target *target, const Machine *machine) {
    const MachineType *type = target->type;
    View view = {.target = target, .machine = machine, .frames = frames_of(target, machine)};
    find_members(&view);
    for (size_t i = 0; i < type->stack_count; i++) {
        add_scope(&view, SCOPE_STACK, i, type->stacks[i].name, machine_stack_depth(machine, i));
        if (i == MACHINE_DATA_STACK) add_scope(&view, SCOPE_LOOPS, 0, "Loop counters", view.counters.count);
    }
    add_scope(&view, SCOPE_LABELS, 0, "Labelled cells", view.labels.count);
    add_scope(&view, SCOPE_REGISTERS, 0, "Registers", type->register_count);
    for (size_t i = 0; i < type->space_count; i++)
        add_scope(&view, SCOPE_MEMORY, i, type->spaces[i].name,
                  machine_memory_size(machine, i) / type->cell_bytes);
    return view;
}

void view_free(View *view) {
    free(view->frames.items);
    vec_free(&view->scopes);
    vec_free(&view->counters);
    vec_free(&view->labels);
    *view = (View){0};
}

Cell scope_cell(const View *view, const Scope *scope, uint64_t index) {
    switch (scope->kind) {
    case SCOPE_STACK: return (Cell){CELL_STACK, scope->which, scope->count - 1 - index};
    case SCOPE_LOOPS: return view->counters.items[index].cell;
    case SCOPE_REGISTERS: return (Cell){CELL_REGISTER, index, 0};
    case SCOPE_LABELS: return view->labels.items[index].cell;
    case SCOPE_MEMORY: break;
    }
    return (Cell){CELL_MEMORY, scope->which, index * view->target->type->cell_bytes};
}

// After `dup`, two values have one name: the upper keeps it, and the lower gains its position.
static void add_slot_name(const View *view, const Scope *scope, uint64_t index, Buffer *out) {
    bool is_data = scope->which == MACHINE_DATA_STACK;
    Text name = is_data ? value_slot_name(view->target, view->machine, index) : text_of("");
    bool is_unique = name.length > 0;
    for (uint64_t above = 0; is_unique && above < index; above++)
        is_unique = !text_equal(name, value_slot_name(view->target, view->machine, above));
    buffer_add_text(out, name);
    if (!is_unique) buffer_printf(out, "%s[%" PRIu64 "]", name.length ? " " : "", index);
}

static void add_counter_name(const View *view, uint64_t index, Buffer *out) {
    const MapFrame *frame = &view->frames.items[view->counters.items[index].index];
    buffer_printf(out, "[%" PRIu64 "] #: on line %" PRIu32, index, frame->span.line);
}

void scope_add_name(const View *view, const Scope *scope, uint64_t index, Buffer *out) {
    const Target *target = view->target;
    switch (scope->kind) {
    case SCOPE_STACK: add_slot_name(view, scope, index, out); break;
    case SCOPE_LOOPS: add_counter_name(view, index, out); break;
    case SCOPE_REGISTERS: buffer_add_string(out, target->type->registers[index].name); break;
    case SCOPE_LABELS:
        buffer_add_string(out, target->map->symbols[view->labels.items[index].index].name);
        break;
    case SCOPE_MEMORY:
        buffer_printf(out, "[%" PRIu64 "]", index * target->type->cell_bytes / target->type->unit_bytes);
    }
}

void scope_add_value(const View *view, const Scope *scope, uint64_t index, Buffer *out) {
    const MachineType *type = view->target->type;
    Cell cell = scope_cell(view, scope, index);
    int64_t value = cell_read(view->machine, cell);
    if (scope->kind != SCOPE_LOOPS) {
        value_add(view->target, cell_slot(type, cell), value, out);
        return;
    }
    cell.offset += type->cell_bytes;
    int64_t rounds = cell_read(view->machine, cell);
    buffer_printf(out, "%" PRId64 " (left; round %" PRId64 " of %" PRId64 ")", value, rounds - value + 1,
                  rounds);
}

bool scope_find(const View *view, const Scope *scope, const char *name, uint64_t *index) {
    // A scope can be huge, but then a name tells its position.
    uint64_t first = 0, end = scope->count;
    if (name[0] == '[') {
        const MachineType *type = view->target->type;
        first = strtoull(name + 1, NULL, 10);
        if (scope->kind == SCOPE_MEMORY) first = first * type->unit_bytes / type->cell_bytes;
        if (first < end) end = first + 1;
    } else if (scope->kind == SCOPE_MEMORY) {
        return false;
    } else if (scope->kind == SCOPE_STACK && end > MAX_PICTURE_SLOTS) {
        end = MAX_PICTURE_SLOTS;
    }
    Buffer own = {0};
    for (*index = first; *index < end; ++*index) {
        buffer_truncate(&own, 0);
        scope_add_name(view, scope, *index, &own);
        if (text_is(buffer_text(&own), name)) break;
    }
    buffer_free(&own);
    return *index < end;
}
