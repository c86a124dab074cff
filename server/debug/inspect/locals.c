// locals.c: finds out which values in the machine are which locals.
// The machine has one stack for all locals. A local frame in it is the frame pointer that was saved, and then
// its values. The map says which local frames are open at each word, and the return stack says where the
// stack of locals ended at each call. So each call owns a part of it, against which the map's frames are
// checked. In this file a "frame" is a local frame, unless it is called a call frame.
#include "server/debug/inspect/locals.h"

typedef struct {
    const SourceMap *map;
    const Machine *machine;
    Locals locals;
    int64_t top; // the highest position that has not been listed
} LocalsSearch;

// A call that has not returned, or the top-level code.
typedef struct {
    const MapEntry *entry; // that it is running; may be NULL
    int64_t top, base;     // its frame pointer now, and when it was called
    uint32_t target;       // where the call went
} OpenCall;

// Level 0 is the innermost.
static OpenCall open_call_at(const SourceMap *map, const Machine *machine, size_t level) {
    OpenCall found = {.top = machine_register(machine, MACHINE_FRAME_REGISTER), .base = -1};
    uint32_t address = machine_pc(machine);
    if (level > 0) {
        MachineCall made = machine_call(machine, level - 1);
        found.top = made.frame_pointer;
        address = made.return_address - 1;
    }
    if (level < machine_call_depth(machine)) {
        MachineCall received = machine_call(machine, level);
        found.base = received.frame_pointer;
        found.target = received.target;
    }
    found.entry = source_map_entry_at(map, address);
    return found;
}

// ---- Checking the map against the machine

// A value can look like this by chance, so it only tells where a frame does not start.
static bool may_start_local_frame(const Machine *machine, int64_t position) {
    return position >= 0 && (size_t)position < machine_stack_depth(machine, MACHINE_LOCALS_STACK) &&
           machine_stack_value(machine, MACHINE_LOCALS_STACK, (size_t)position) == position - 1;
}

// Whether a frame was open where the routine was written, as those around a quotation are.
static bool is_inherited(const SourceMap *map, const MapEntry *entry, uint32_t frame) {
    if (entry->symbol == MAP_NONE || map->symbols[entry->symbol].kind != MAP_QUOTATION) return false;
    const MapEntry *first = source_map_entry_at(map, map->symbols[entry->symbol].address);
    uint32_t open = first ? first->locals : MAP_NONE;
    while (open != MAP_NONE && open != frame) open = map->locals[open].parent;
    return open == frame;
}

// A quotation's call owns the frames around it only after a tail call, which leaves numbered ones open.
static bool may_own(const SourceMap *map, const OpenCall *call, uint32_t frame) {
    if (!is_inherited(map, call->entry, frame)) return true;
    return !map->locals[frame].is_named && call->target != map->symbols[call->entry->symbol].address;
}

// Adds the map's frames that fit at the top of the call's part of the stack, newest first.
static void match_from_top(const LocalsSearch *search, const OpenCall *call, IndexList *frames) {
    const SourceMap *map = search->map;
    int64_t top = call->top;
    for (uint32_t frame = call->entry->locals; frame != MAP_NONE; frame = map->locals[frame].parent) {
        int64_t start = top - map->locals[frame].size;
        if (start <= call->base || !may_start_local_frame(search->machine, start) ||
            !may_own(map, call, frame))
            return;
        vec_push(frames, frame);
        top = start - 1;
    }
}

// If the frames would also fit lower down, those at the top may be what a callee left behind.
static bool fit_only_at_top(const LocalsSearch *search, const OpenCall *call, const IndexList *frames) {
    int64_t start = call->top + 1, lowest = call->base + 1;
    VEC_EACH (frame, frames) start -= search->map->locals[*frame].size + 1;
    if (frames->count == 0) return true;
    int64_t length = search->map->locals[vec_last(frames)].size + 1;
    for (; lowest < start; lowest++)
        if (may_start_local_frame(search->machine, lowest) &&
            may_start_local_frame(search->machine, lowest + length))
            return false;
    return true;
}

// ---- Listing

static void add_local(LocalsSearch *search, int64_t position, Text name) {
    Locals *locals = &search->locals;
    if (text_is(name, "?")) name.length = 0;
    vec_push(&locals->list, (Local){name, (uint32_t)(locals->frame_pointer - position),
                                    name.length > 0 && locals_lookup(locals, name)});
}

// Named slots come as they are written, and numbered ones from slot 0.
static void add_local_frame(LocalsSearch *search, const MapLocals *frame) {
    Text names = text_of(frame->names ? frame->names : "");
    VEC(Text) by_slot = {0};
    while (by_slot.count < frame->size) vec_push(&by_slot, value_take_last_name(&names));
    for (uint32_t i = 0; i < frame->size; i++) {
        uint32_t slot = frame->is_named ? frame->size - 1 - i : i;
        add_local(search, search->top - slot, by_slot.items[slot]);
    }
    vec_free(&by_slot);
    search->top -= frame->size + 1;
}

// Lists the frames that the call has opened. Returns the newest of the map's that is still to be found.
static uint32_t add_own_local_frames(LocalsSearch *search, const OpenCall *call) {
    if (!call->entry) return MAP_NONE;
    IndexList frames = {0};
    match_from_top(search, call, &frames);
    if (!fit_only_at_top(search, call, &frames)) frames.count = 0;
    VEC_EACH (frame, &frames) add_local_frame(search, &search->map->locals[*frame]);
    uint32_t wanted = frames.count ? search->map->locals[vec_last(&frames)].parent : call->entry->locals;
    vec_free(&frames);
    return wanted;
}

// Moves out to the call that has `frame` open, past any that merely handed a quotation on.
static bool find_opener(const LocalsSearch *search, uint32_t frame, size_t *level, OpenCall *call) {
    while (*level < machine_call_depth(search->machine) && call->base == search->top) {
        *call = open_call_at(search->map, search->machine, ++*level);
        if (call->entry && call->entry->locals == frame) return true;
    }
    return false;
}

static void add_lost_names(LocalsSearch *search, uint32_t frame) {
    for (; frame != MAP_NONE; frame = search->map->locals[frame].parent) {
        const MapLocals *lost = &search->map->locals[frame];
        Text names = text_of(lost->is_named && lost->names ? lost->names : "");
        while (names.length > 0) vec_push(&search->locals.lost_names, value_take_last_name(&names));
    }
}

static void add_all(LocalsSearch *search, size_t level, OpenCall call) {
    int64_t own_base = call.base;
    uint32_t wanted = add_own_local_frames(search, &call);
    while (wanted != MAP_NONE && is_inherited(search->map, call.entry, wanted) &&
           find_opener(search, wanted, &level, &call))
        wanted = add_own_local_frames(search, &call);
    add_lost_names(search, wanted);
    // What the map does not explain. The lowest position holds a saved frame pointer, and others may.
    for (int64_t position = search->top; position > own_base + 1; position--)
        add_local(search, position, text_of(""));
}

// A call frame that a tail call replaced has no locals, and the map has none for those that were inlined
// into.
static bool has_own_entry(const MapFrame *call_frame) {
    return !call_frame->is_replaced &&
           (!call_frame->entry || call_frame->entry->span.byte_offset == call_frame->span.byte_offset);
}

Locals locals_of(const Target *target, const Machine *machine, const MapFrame *call_frame) {
    if (!target->type->has_locals) return (Locals){.frame_pointer = -1};
    size_t level = call_frame ? machine_call_depth(machine) - call_frame->return_depth : 0;
    OpenCall call = open_call_at(target->map, machine, level);
    LocalsSearch search = {target->map, machine, {.frame_pointer = (int32_t)call.top}, call.top};
    // A callee may have closed more frames than it opened.
    bool is_open = call.top < (int64_t)machine_stack_depth(machine, MACHINE_LOCALS_STACK);
    if (!is_open) search.locals.frame_pointer = (int32_t)open_call_at(target->map, machine, 0).top;
    if (is_open && (!call_frame || has_own_entry(call_frame)))
        add_all(&search, level, call);
    else if (call_frame && call_frame->entry)
        add_lost_names(&search, call_frame->entry->locals);
    return search.locals;
}

void locals_free(Locals *locals) {
    vec_free(&locals->list);
    vec_free(&locals->lost_names);
}

const Local *locals_lookup(const Locals *locals, Text name) {
    VEC_EACH (local, &locals->list) {
        if (name.length > 0 && text_equal_fold(local->name, name)) return local;
    }
    return NULL;
}

bool locals_have_lost(const Locals *locals, Text name) {
    VEC_EACH (lost, &locals->lost_names) {
        if (text_equal_fold(*lost, name)) return true;
    }
    return false;
}

Cell locals_cell(const Locals *locals, const Local *local) {
    return (Cell){CELL_STACK, MACHINE_LOCALS_STACK, (uint64_t)locals->frame_pointer - local->slot};
}
