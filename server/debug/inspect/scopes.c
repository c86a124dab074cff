#include "server/debug/inspect/scopes.h"

enum { MAX_MEMORY_ROWS = 100 }; // in one list, be they cells or parts

// A machine with a loop stack keeps a loop's count on top of it, whenever the loop calls its quotation.
static void add_stacked_counter(StopView *view, const MapFrame *call_frame) {
    const Machine *machine = view->machine;
    size_t level = machine_call_depth(machine) - call_frame->return_depth;
    if (level == 0 || call_frame->is_replaced) return;
    MachineCall call = machine_call(machine, level - 1);
    const MapLoop *loop = source_map_loop_at(view->target->map, call.return_address - 1);
    if (!loop || !loop->is_counted || loop->cell_count == 0 || call.loop_depth < loop->cell_count ||
        call.loop_depth > machine_stack_depth(machine, MACHINE_LOOP_STACK))
        return;
    LoopCounter counter = {{CELL_STACK, MACHINE_LOOP_STACK, call.loop_depth - 1},
                           .line = call_frame->span.line};
    if (loop->cell_count > 1)
        counter.rounds = machine_stack_value(machine, MACHINE_LOOP_STACK, call.loop_depth - 2);
    vec_push(&view->counters, counter);
}

static void add_counter(StopView *view, const MapFrame *call_frame) {
    const MachineType *type = view->target->type;
    if (type->has_locals) {
        add_stacked_counter(view, call_frame);
    } else if (call_frame->counter_cell != MAP_NONE) {
        Cell left = {CELL_MEMORY, type->data_space, call_frame->counter_cell}, all = left;
        all.offset += type->cell_bytes;
        vec_push(&view->counters, (LoopCounter){left, cell_read(view->machine, all), call_frame->span.line});
    }
}

StopView view_of(const Target *target, const Machine *machine, CallFrames call_frames) {
    StopView view = {.target = target, .machine = machine, .call_frames = call_frames};
    for (size_t i = 0; i < call_frames.count; i++) add_counter(&view, &call_frames.items[i]);
    for (uint32_t i = 0; i < target->map->symbol_count; i++) {
        Cell cell;
        if (value_label_cell(target, &target->map->symbols[i], &cell)) vec_push(&view.labels, i);
    }
    return view;
}

void view_free(StopView *view) {
    free(view->call_frames.items);
    vec_free(&view->counters);
    vec_free(&view->labels);
    *view = (StopView){0};
}

VariableScope scope_of_block(const StopView *view, const MapBlock *block) {
    uint64_t cell_bytes = view->target->type->cell_bytes, cells = (block->size + cell_bytes - 1) / cell_bytes;
    return (VariableScope){.kind = SCOPE_BLOCK,
                           .which = (size_t)(block - view->target->map->blocks),
                           .count = cells > 1 ? cells : 0};
}

uint64_t scope_part_size(const StopView *view, VariableScope scope) {
    const MachineType *type = view->target->type;
    if (scope.kind != SCOPE_MEMORY || type->cell_bytes == type->unit_bytes || scope.count <= MAX_MEMORY_ROWS)
        return 0;
    uint64_t size = MAX_MEMORY_ROWS;
    while (size * MAX_MEMORY_ROWS < scope.count) size *= MAX_MEMORY_ROWS;
    return size;
}

static size_t scopes_of_kind(const StopView *view, ScopeKind kind) {
    const Target *target = view->target;
    switch (kind) {
    case SCOPE_LOOPS:
    case SCOPE_REGISTERS:
    case SCOPE_LABELS: break;
    case SCOPE_STACK: return target->type->stack_count;
    case SCOPE_MEMORY: return target->type->space_count;
    case SCOPE_LOCALS: return view->call_frames.count;
    case SCOPE_CELLS: return target->block_groups.count;
    case SCOPE_BLOCK: return target->map->block_count;
    }
    return 1;
}

static uint64_t count_variables(const StopView *view, ScopeKind kind, size_t which) {
    const Target *target = view->target;
    const BlockGroups *groups = &target->block_groups;
    switch (kind) {
    case SCOPE_STACK: return machine_stack_depth(view->machine, which);
    case SCOPE_LOOPS: return view->counters.count;
    case SCOPE_REGISTERS: return target->type->register_count;
    case SCOPE_LABELS: return view->labels.count;
    case SCOPE_MEMORY: return machine_memory_size(view->machine, which) / target->type->cell_bytes;
    case SCOPE_CELLS: return groups->items[which].blocks.count + (which == 0 ? groups->count - 1 : 0);
    case SCOPE_BLOCK: return scope_of_block(view, &target->map->blocks[which]).count;
    case SCOPE_LOCALS: break;
    }
    Locals locals = locals_of(target, view->machine, &view->call_frames.items[which]);
    uint64_t count = locals.list.count;
    locals_free(&locals);
    return count;
}

bool view_find_scope(const StopView *view, ScopeKind kind, size_t which, VariableScope *scope) {
    if (which >= scopes_of_kind(view, kind)) return false;
    *scope = (VariableScope){.kind = kind, .which = which, .count = count_variables(view, kind, which)};
    return true;
}

// The stacks that every run uses are shown even while empty, so that the list keeps its shape.
static void add_scope(const StopView *view, ScopeKind kind, size_t which, ScopeList *scopes) {
    VariableScope scope;
    if (!view_find_scope(view, kind, which, &scope)) return;
    if (scope.count > 0 || (kind == SCOPE_STACK && which <= MACHINE_RETURN_STACK)) vec_push(scopes, scope);
}

void view_add_scopes(const StopView *view, size_t call_frame, ScopeList *scopes) {
    const MachineType *type = view->target->type;
    add_scope(view, SCOPE_LOCALS, call_frame, scopes);
    add_scope(view, SCOPE_STACK, MACHINE_DATA_STACK, scopes);
    add_scope(view, SCOPE_LOOPS, 0, scopes);
    add_scope(view, SCOPE_CELLS, 0, scopes);
    for (size_t i = MACHINE_DATA_STACK + 1; i < type->stack_count; i++)
        add_scope(view, SCOPE_STACK, i, scopes);
    add_scope(view, SCOPE_LABELS, 0, scopes);
    add_scope(view, SCOPE_REGISTERS, 0, scopes);
    for (size_t i = 0; i < type->space_count; i++) add_scope(view, SCOPE_MEMORY, i, scopes);
}

const char *scope_name(const StopView *view, VariableScope scope) {
    switch (scope.kind) {
    case SCOPE_STACK: return view->target->type->stacks[scope.which].name;
    case SCOPE_LOOPS: return "Loop counters";
    case SCOPE_REGISTERS: return "Registers";
    case SCOPE_LABELS: return "Labelled cells";
    case SCOPE_MEMORY: return view->target->type->spaces[scope.which].name;
    case SCOPE_LOCALS: return "Locals";
    case SCOPE_CELLS: return "Cells";
    case SCOPE_BLOCK: break;
    }
    return view->target->map->blocks[scope.which].name;
}
