#include "vm/nuxr/draft.h"

#include <assert.h>
#include <string.h>

enum {
    // An exit may move each entry of two stacks aside and then in place, and writes the open calls.
    MAX_OPS_IN_EXIT = 2 * 2 * 2 * STACK_SPAN + MAX_STACK_CHANGE + 4,
    // Beside its two exits, an instruction may move each such entry aside, and fills at most a frame.
    MAX_OPS_IN_INSTRUCTION = 2 * 2 * STACK_SPAN + 2 * MAX_REACH + 8,
};

static void start_stack(DraftStack *stack, OperandSource source) {
    stack->source = source;
    stack->depth = stack->lowest = stack->highest = 0;
}

void draft_forget_exits(PathDraft *draft) {
    draft->exits.count = 1; // so that an `exit` of zero means none
}

void draft_start(PathDraft *draft) {
    draft->path.count = draft->first_op = 0;
    draft->path.last_cell = NO_CELL;
    draft_forget_exits(draft);
    draft->steps = 0;
    draft->next_temporary = FIRST_TEMPORARY_CELL;
    start_stack(&draft->data, SOURCE_data);
    start_stack(&draft->loop, SOURCE_loop);
    draft->call_count = draft->most_calls = draft->link_count = 0;
    draft->frame_cell = draft->highest_cell = 0;
    draft->lowest_cell = 1;
}

static bool is_near_start(const DraftStack *stack) {
    return stack->lowest > -MAX_STACK_CHANGE && stack->depth < MAX_STACK_CHANGE;
}

bool draft_has_room(const PathDraft *draft) {
    int temporaries = draft->next_temporary - FIRST_TEMPORARY_CELL;
    return draft->steps + 2 <= MAX_PATH_STEPS && is_near_start(&draft->data) && is_near_start(&draft->loop) &&
           draft->call_count < MAX_STACK_CHANGE &&
           temporaries + MAX_OPS_IN_INSTRUCTION + MAX_OPS_IN_EXIT <= TEMPORARY_CELL_COUNT &&
           draft->path.count + MAX_OPS_IN_INSTRUCTION + MAX_OPS_IN_EXIT <= MAX_DRAFT_OPS &&
           draft->exits.count + 2 * MAX_OPS_IN_EXIT <= MAX_DRAFT_OPS;
}

Path draft_path(const PathDraft *draft) {
    // The locals' depth is the frame pointer plus one, so cell 1 is the first that a depth of zero has.
    Depths entries = depths_of(-draft->data.lowest, 1 - draft->lowest_cell, -draft->loop.lowest, 0);
    Depths room = depths_of(draft->data.highest, draft->highest_cell, draft->loop.highest, draft->most_calls);
    return (Path){.header = {.steps = draft->steps, .header = {entries, room}},
                  .ops = draft->path.ops + draft->first_op,
                  .exits = draft->exits.ops,
                  .op_count = draft->path.count - draft->first_op,
                  .body_count = draft->body_count - draft->first_op,
                  .exit_count = draft->exits.count,
                  .step_addresses = draft->step_addresses};
}

// ---- Stacks

static SymbolicValue *entry_at(DraftStack *stack, int position) {
    assert(position >= -STACK_SPAN && position < STACK_SPAN);
    return &stack->entries[STACK_SPAN + position];
}

SymbolicValue *draft_peek(DraftStack *stack, int below) {
    int position = stack->depth - 1 - below;
    while (stack->lowest > position) {
        stack->lowest--;
        *entry_at(stack, stack->lowest) = (SymbolicValue){stack->source, stack->lowest, 0};
    }
    return entry_at(stack, position);
}

SymbolicValue draft_pop(DraftStack *stack) {
    SymbolicValue value = *draft_peek(stack, 0);
    stack->depth--;
    return value;
}

void draft_push(DraftStack *stack, SymbolicValue value) {
    *entry_at(stack, stack->depth++) = value;
    if (stack->depth > stack->highest) stack->highest = stack->depth;
}

static bool reads_cell(SymbolicValue value, int cell) {
    return value.source == SOURCE_cell && value.index == cell;
}

// Has every entry that reads the cell `from` read `to` instead. Gives whether there was one.
static bool redirect_entries(PathDraft *draft, int from, int to) {
    DraftStack *stacks[] = {&draft->data, &draft->loop};
    bool is_found = false;
    for (int i = 0; i < 2; i++) {
        for (int position = stacks[i]->lowest; position < stacks[i]->depth; position++) {
            SymbolicValue *entry = entry_at(stacks[i], position);
            if (!reads_cell(*entry, from)) continue;
            entry->index = to;
            is_found = true;
        }
    }
    return is_found;
}

// ---- Ops

static PathOp *add_op(OpList *list, PathAction action, SymbolicValue left) {
    OperandSource source = reads_cell(left, list->last_cell) ? SOURCE_last : left.source;
    assert(list->count < MAX_DRAFT_OPS); // draft_has_room has seen to it
    PathOp *op = &list->ops[list->count++];
    *op = (PathOp){.kind = OP_KIND(source, action), .left = (int16_t)left.index, .addend = left.addend};
    return op;
}

static PathOp *last_op_if(OpList *list, PathAction action) {
    return list->count > 0 && action_of(&list->ops[list->count - 1]) == action ? &list->ops[list->count - 1]
                                                                               : NULL;
}

static SymbolicValue write_to(OpList *list, PathOp *op, int cell) {
    op->to = (int16_t)cell;
    list->last_cell = cell;
    return (SymbolicValue){SOURCE_cell, cell, 0};
}

static SymbolicValue move_to(OpList *list, SymbolicValue value, int cell) {
    return write_to(list, add_op(list, ACTION_move, value), cell);
}

PathOp *draft_emit(PathDraft *draft, PathAction action, SymbolicValue left) {
    return add_op(&draft->path, action, left);
}

PathOp *draft_emit_binary(PathDraft *draft, PathAction action, SymbolicValue left, SymbolicValue right) {
    if (!is_constant(right) && (right.source != SOURCE_cell || right.addend != 0))
        right = move_to(&draft->path, right, draft->next_temporary++);
    PathOp *op = draft_emit(draft, is_constant(right) ? action + 1 : action, left);
    op->right = is_constant(right) ? right.addend : right.index;
    return op;
}

SymbolicValue draft_result(PathDraft *draft, PathOp *op) {
    return write_to(&draft->path, op, draft->next_temporary++);
}

static PathOp *producer_of(PathDraft *draft, SymbolicValue value) {
    if (value.source != SOURCE_cell || value.index < FIRST_TEMPORARY_CELL || value.addend != 0) return NULL;
    PathOp *last = &draft->path.ops[draft->path.count - 1];
    return last->to == value.index ? last : NULL;
}

PathOp *draft_unshared_producer(PathDraft *draft, SymbolicValue value) {
    PathOp *producer = producer_of(draft, value);
    return producer && !redirect_entries(draft, value.index, value.index) ? producer : NULL;
}

// ---- Locals

SymbolicValue draft_get_local(PathDraft *draft, int cell) {
    if (cell < draft->lowest_cell) draft->lowest_cell = cell;
    if (cell > draft->highest_cell) draft->highest_cell = cell;
    return (SymbolicValue){SOURCE_cell, cell, 0};
}

// The stacks may still stand for the local's old value, which then moves to a temporary cell.
static void prepare_to_overwrite(PathDraft *draft, int cell) {
    SymbolicValue old = draft_get_local(draft, cell);
    if (redirect_entries(draft, cell, draft->next_temporary))
        move_to(&draft->path, old, draft->next_temporary++);
}

static int *find_link(PathDraft *draft, int cell) {
    for (int *link = draft->links; link < draft->links + draft->link_count; link++)
        if (*link == cell) return link;
    return NULL;
}

void draft_set_local(PathDraft *draft, int cell, SymbolicValue value) {
    int *link = find_link(draft, cell);
    if (link) *link = draft->links[--draft->link_count];
    prepare_to_overwrite(draft, cell);
    PathOp *producer = producer_of(draft, value);
    if (!producer) {
        move_to(&draft->path, value, cell);
        return;
    }
    write_to(&draft->path, producer, cell);
    redirect_entries(draft, value.index, cell);
}

bool draft_note_link(PathDraft *draft, int cell) {
    draft_get_local(draft, cell);
    if (find_link(draft, cell)) return false;
    if (draft->link_count < MAX_LINKS) draft->links[draft->link_count++] = cell;
    return true;
}

void draft_make_link(PathDraft *draft, int cell) {
    if (!draft_note_link(draft, cell)) return;
    prepare_to_overwrite(draft, cell);
    PathOp *last = last_op_if(&draft->path, ACTION_move);
    if (last && last->to != cell)
        last->kind += ACTION_move_and_link - ACTION_move;
    else
        last = draft_emit(draft, ACTION_link, constant_value(0));
    last->right = cell;
    if (draft->path.last_cell == cell) draft->path.last_cell = NO_CELL;
}

// ---- Exits, and the end of the path

// An exit that is being written. It works on copies of the stacks, since the path may go on.
typedef struct {
    OpList *list;
    int next_temporary;
    DraftStack data, loop;
} ExitWriter;

// Whether writing the stacks back overwrites the entry that `value` reads.
static bool is_overwritten(ExitWriter *writer, SymbolicValue value) {
    if (value.source != SOURCE_data && value.source != SOURCE_loop) return false;
    DraftStack *stack = value.source == SOURCE_data ? &writer->data : &writer->loop;
    if (value.index >= stack->depth) return false;
    const SymbolicValue *entry = entry_at(stack, value.index);
    return entry->source != value.source || entry->index != value.index || entry->addend != 0;
}

static SymbolicValue keep_safe(ExitWriter *writer, SymbolicValue value) {
    return is_overwritten(writer, value) ? move_to(writer->list, value, writer->next_temporary++) : value;
}

static bool reads_own_place(DraftStack *stack, int position) {
    const SymbolicValue *entry = entry_at(stack, position);
    return entry->source == stack->source && entry->index == position;
}

static void keep_entries_safe(ExitWriter *writer, DraftStack *stack) {
    for (int position = stack->lowest; position < stack->depth; position++)
        if (!reads_own_place(stack, position))
            *entry_at(stack, position) = keep_safe(writer, *entry_at(stack, position));
}

static void put_entries(ExitWriter *writer, DraftStack *stack, PathAction put) {
    for (int position = stack->lowest; position < stack->depth; position++) {
        SymbolicValue entry = *entry_at(stack, position);
        if (!reads_own_place(stack, position) || entry.addend != 0)
            add_op(writer->list, put, entry)->to = (int16_t)position;
    }
}

static void add_exit(const PathDraft *draft, OpList *list, PathAction ending, SymbolicValue address) {
    ExitWriter writer = {list, draft->next_temporary, draft->data, draft->loop};
    for (int i = 0; i < draft->call_count; i++) {
        PathOp *op = add_op(list, ACTION_put_call, draft->calls[i].target);
        op->to = (int16_t)i;
        op->call = draft->calls[i].call;
    }
    if (!is_constant(address)) address = move_to(list, address, writer.next_temporary++);
    keep_entries_safe(&writer, &writer.data);
    keep_entries_safe(&writer, &writer.loop);
    put_entries(&writer, &writer.loop, ACTION_put_loop);
    int first_put = list->count;
    put_entries(&writer, &writer.data, ACTION_put_data);
    // The ending takes the place of the last put. If none is needed, it writes just above the top.
    if (list->count == first_put)
        add_op(list, ACTION_put_data, constant_value(0))->to = (int16_t)writer.data.depth;
    PathOp *end = &list->ops[list->count - 1];
    end->kind += (is_constant(address) ? ending : ending - 1) - ACTION_put_data;
    end->right = is_constant(address) ? address.addend : address.index;
    end->steps = draft->steps;
    end->end.change = depths_of(draft->data.depth, draft->frame_cell, draft->loop.depth, draft->call_count);
}

int draft_exit(PathDraft *draft, PathAction ending, SymbolicValue address) {
    int first = draft->exits.count;
    draft->exits.last_cell = NO_CELL;
    add_exit(draft, &draft->exits, ending, address);
    return first;
}

void draft_end(PathDraft *draft, PathAction ending, SymbolicValue address) {
    draft->body_count = draft->path.count;
    add_exit(draft, &draft->path, ending, address);
}
