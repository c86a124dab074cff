#include "server/debug/inspect/variables.h"

#include <inttypes.h>

#include "server/debug/inspect/pointers.h"
#include "server/debug/inspect/slots.h"

// ---- Each kind

// A name that is missing or taken gains a number, and so stays unique.
static void set_name(Variable *variable, Text name, bool is_unique, uint64_t number) {
    buffer_add_text(&variable->name, name);
    if (name.length == 0 || !is_unique)
        buffer_printf(&variable->name, "%s[%" PRIu64 "]", name.length ? " " : "", number);
}

// After `dup`, two values have one name, which the upper keeps.
static void describe_stack_entry(const StopView *view, VariableScope scope, uint64_t index,
                                 Variable *variable) {
    bool is_data = scope.which == MACHINE_DATA_STACK;
    Text name = is_data ? slot_name(view->target, view->machine, index) : text_of("");
    bool is_unique = name.length > 0;
    for (uint64_t above = 0; is_unique && above < index; above++)
        is_unique = !text_equal(name, slot_name(view->target, view->machine, above));
    set_name(variable, name, is_unique, index);
    variable->cell = (Cell){CELL_STACK, scope.which, scope.count - 1 - index};
}

static void describe_counter(const StopView *view, uint64_t index, Variable *variable) {
    variable->counter = &view->counters.items[index];
    variable->cell = variable->counter->rounds_left;
    buffer_printf(&variable->name, "[%" PRIu64 "] #: on line %" PRIu32, index, variable->counter->line);
}

static void describe_label(const StopView *view, uint64_t index, Variable *variable) {
    const MapSymbol *label = &view->target->map->symbols[view->labels.items[index]];
    buffer_add_string(&variable->name, label->name);
    value_label_cell(view->target, label, &variable->cell);
}

static void describe_local(const Locals *locals, uint64_t index, Variable *variable) {
    const Local *local = &locals->list.items[index];
    set_name(variable, local->name, !local->is_hidden, local->slot);
    variable->cell = locals_cell(locals, local);
    if (local->name.length > 0 && !local->is_hidden)
        buffer_add_text(&variable->expression, local->name);
    else
        buffer_printf(&variable->expression, "%" PRIu32 " LOCAL@", local->slot);
}

static void describe_group_member(const StopView *view, VariableScope scope, uint64_t index,
                                  Variable *variable) {
    const Target *target = view->target;
    const BlockGroup *group = &target->block_groups.items[scope.which];
    if (index >= group->blocks.count) {
        view_find_scope(view, SCOPE_CELLS, index - group->blocks.count + 1, &variable->children);
        buffer_add_text(&variable->name, target->block_groups.items[variable->children.which].module);
        return;
    }
    const MapBlock *block = variable->block = &target->map->blocks[group->blocks.items[index]];
    variable->cell = (Cell){CELL_MEMORY, target->type->data_space, block->address};
    variable->children = scope_of_block(view, block);
    buffer_add_text(&variable->name, name_split(text_of(block->name)).word);
    buffer_printf(&variable->expression, "%s%s", block->name, variable->children.count ? "" : " LOADI");
}

static void describe_cell_of_block(const StopView *view, VariableScope scope, uint64_t index,
                                   Variable *variable) {
    const MachineType *type = view->target->type;
    const MapBlock *block = variable->block = &view->target->map->blocks[scope.which];
    uint64_t offset = index * type->cell_bytes;
    variable->cell = (Cell){CELL_MEMORY, type->data_space, block->address + offset};
    set_name(variable, text_of(""), false, index);
    buffer_printf(&variable->expression, "%s %" PRIu64 " + LOADI", block->name, offset);
}

static Variable describe(const StopView *view, VariableScope scope, const Locals *locals, uint64_t index) {
    const MachineType *type = view->target->type;
    Variable variable = {0};
    switch (scope.kind) {
    case SCOPE_STACK: describe_stack_entry(view, scope, index, &variable); break;
    case SCOPE_LOOPS: describe_counter(view, index, &variable); break;
    case SCOPE_LABELS: describe_label(view, index, &variable); break;
    case SCOPE_LOCALS: describe_local(locals, index, &variable); break;
    case SCOPE_CELLS: describe_group_member(view, scope, index, &variable); break;
    case SCOPE_BLOCK: describe_cell_of_block(view, scope, index, &variable); break;
    case SCOPE_REGISTERS:
        variable.cell = (Cell){CELL_REGISTER, index, 0};
        buffer_add_string(&variable.name, type->registers[index].name);
        break;
    case SCOPE_MEMORY:
        variable.cell = (Cell){CELL_MEMORY, scope.which, (scope.first + index) * type->cell_bytes};
        set_name(&variable, text_of(""), false, variable.cell.offset / type->unit_bytes);
        break;
    }
    return variable;
}

// ---- Lists

void variables_add(const StopView *view, VariableScope scope, uint64_t first, uint64_t end,
                   VariableList *variables) {
    Locals locals = {0};
    if (scope.kind == SCOPE_LOCALS)
        locals = locals_of(view->target, view->machine, &view->call_frames.items[scope.which]);
    for (uint64_t i = first; i < end; i++) vec_push(variables, describe(view, scope, &locals, i));
    locals_free(&locals);
}

void variables_add_parts(const StopView *view, VariableScope scope, VariableList *variables) {
    const MachineType *type = view->target->type;
    uint64_t size = scope_part_size(view, scope), units = type->cell_bytes / type->unit_bytes;
    for (uint64_t done = 0; done < scope.count; done += size) {
        VariableScope part = scope;
        part.is_part = true;
        part.first += done;
        part.count = scope.count - done < size ? scope.count - done : size;
        Variable variable = {.children = part};
        buffer_printf(&variable.name, "[%" PRIu64 "..%" PRIu64 "]", part.first * units,
                      (part.first + part.count) * units - 1);
        vec_push(variables, variable);
    }
}

void variable_free(Variable *variable) {
    buffer_free(&variable->name);
    buffer_free(&variable->expression);
}

void variables_free(VariableList *variables) {
    VEC_EACH (variable, variables) variable_free(variable);
    vec_free(variables);
}

bool variable_find(const StopView *view, VariableScope scope, const char *name, Variable *variable) {
    // A scope can be huge, so do not list all of it. A name such as `[12]` gives its own position.
    uint64_t first = 0, end = scope.count;
    if (name[0] == '[' && scope.kind != SCOPE_LOCALS) {
        const MachineType *type = view->target->type;
        first = strtoull(name + 1, NULL, 10);
        if (scope.kind == SCOPE_MEMORY) first = first * type->unit_bytes / type->cell_bytes - scope.first;
        if (first < end) end = first + 1;
    } else if (scope.kind == SCOPE_MEMORY || scope.kind == SCOPE_BLOCK) {
        return false;
    } else if (scope.kind == SCOPE_STACK && end > slots_with_names(view->target, view->machine)) {
        end = slots_with_names(view->target, view->machine);
    }
    // The Neovim plugin writes the position before a stack entry's name, as in "[1] width".
    bool is_stack_position = scope.kind == SCOPE_STACK && name[0] == '[' && strstr(name, "] ");
    VariableList candidates = {0};
    variables_add(view, scope, first, end, &candidates);
    bool is_found = false;
    VEC_EACH (candidate, &candidates) {
        if (is_found || !(is_stack_position || text_is(buffer_text(&candidate->name), name))) continue;
        is_found = true;
        *variable = *candidate;
        *candidate = (Variable){0};
    }
    variables_free(&candidates);
    return is_found;
}

// ---- Values

bool variable_has_cell(const Variable *variable) {
    return variable->children.count == 0 || variable->block;
}

static void add_rounds(const LoopCounter *counter, int64_t left, Buffer *out) {
    buffer_printf(out, "%" PRId64 " (left", left);
    if (counter->rounds > 0)
        buffer_printf(out, "; round %" PRId64 " of %" PRId64, counter->rounds - left + 1, counter->rounds);
    buffer_add_char(out, ')');
}

void variable_add_value(const StopView *view, const Variable *variable, Buffer *out) {
    const Machine *machine = view->machine;
    uint64_t children = variable->children.count;
    if (variable->children.is_part) return; // its name says all
    if (!variable_has_cell(variable))
        buffer_printf(out, "%" PRIu64 " %s", children, children == 1 ? "block" : "blocks");
    else if (children > 0)
        pointer_add_block(machine, variable->block, out);
    else if (variable->counter)
        add_rounds(variable->counter, cell_read(machine, variable->cell), out);
    else
        value_add(view->target, machine, cell_slot(view->target->type, variable->cell),
                  cell_read(machine, variable->cell), out);
}
