// locals.c: the machine has one array for all locals. A frame in it is the frame pointer that was saved, and
// then its values. The map says which frames are open at each word, and the return stack says where the array
// ended at each call. So each call owns a stretch of the array, against which the map's frames are checked.
#include "server/debug/locals.h"

typedef struct {
    const SourceMap *map;
    const Machine *machine;
    Locals locals;
    int64_t top; // the highest position that has not been listed
} Finder;

// A call that has not returned, or the top-level code.
typedef struct {
    const MapEntry *entry; // that it is running; may be NULL
    int64_t top, base;     // its frame pointer now, and when it was called
    uint32_t target;       // where the call went
} Activation;

// Level 0 is the innermost.
static Activation activation_at(const SourceMap *map, const Machine *machine, size_t level) {
    Activation found = {.top = machine_register(machine, MACHINE_FRAME_REGISTER), .base = -1};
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
static bool may_start_frame(const Machine *machine, int64_t position) {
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
static bool may_own(const SourceMap *map, const Activation *call, uint32_t frame) {
    if (!is_inherited(map, call->entry, frame)) return true;
    return !map->locals[frame].is_named && call->target != map->symbols[call->entry->symbol].address;
}

// Adds the map's frames that fit at the top of the call's stretch, newest first.
static void match_from_top(const Finder *finder, const Activation *call, IndexList *frames) {
    const SourceMap *map = finder->map;
    int64_t top = call->top;
    for (uint32_t frame = call->entry->locals; frame != MAP_NONE; frame = map->locals[frame].parent) {
        int64_t start = top - map->locals[frame].size;
        if (start <= call->base || !may_start_frame(finder->machine, start) || !may_own(map, call, frame))
            return;
        vec_push(frames, frame);
        top = start - 1;
    }
}

// If the frames would also fit lower down, those at the top may be what a callee left behind.
static bool fit_only_at_top(const Finder *finder, const Activation *call, const IndexList *frames) {
    int64_t start = call->top + 1, lowest = call->base + 1;
    VEC_EACH (frame, frames) start -= finder->map->locals[*frame].size + 1;
    if (frames->count == 0) return true;
    int64_t length = finder->map->locals[vec_last(frames)].size + 1;
    for (; lowest < start; lowest++)
        if (may_start_frame(finder->machine, lowest) && may_start_frame(finder->machine, lowest + length))
            return false;
    return true;
}

// ---- Listing

static void add_local(Finder *finder, int64_t position, Text name) {
    Locals *locals = &finder->locals;
    if (text_is(name, "?")) name.length = 0;
    vec_push(&locals->list, (Local){name, (uint32_t)(locals->frame_pointer - position),
                                    name.length > 0 && locals_lookup(locals, name)});
}

// Named slots come as they are written, and numbered ones from slot 0.
static void add_frame(Finder *finder, const MapLocals *frame) {
    Text names = text_of(frame->names ? frame->names : "");
    VEC(Text) by_slot = {0};
    while (by_slot.count < frame->size) vec_push(&by_slot, value_take_last_name(&names));
    for (uint32_t i = 0; i < frame->size; i++) {
        uint32_t slot = frame->is_named ? frame->size - 1 - i : i;
        add_local(finder, finder->top - slot, by_slot.items[slot]);
    }
    vec_free(&by_slot);
    finder->top -= frame->size + 1;
}

// Lists the frames that the call has opened. Returns the newest of the map's that is still to be found.
static uint32_t add_own_frames(Finder *finder, const Activation *call) {
    if (!call->entry) return MAP_NONE;
    IndexList frames = {0};
    match_from_top(finder, call, &frames);
    if (!fit_only_at_top(finder, call, &frames)) frames.count = 0;
    VEC_EACH (frame, &frames) add_frame(finder, &finder->map->locals[*frame]);
    uint32_t wanted = frames.count ? finder->map->locals[vec_last(&frames)].parent : call->entry->locals;
    vec_free(&frames);
    return wanted;
}

// Moves out to the call that has `frame` open, past any that merely handed a quotation on.
static bool find_opener(const Finder *finder, uint32_t frame, size_t *level, Activation *call) {
    while (*level < machine_call_depth(finder->machine) && call->base == finder->top) {
        *call = activation_at(finder->map, finder->machine, ++*level);
        if (call->entry && call->entry->locals == frame) return true;
    }
    return false;
}

static void add_lost_names(Finder *finder, uint32_t frame) {
    for (; frame != MAP_NONE; frame = finder->map->locals[frame].parent) {
        const MapLocals *lost = &finder->map->locals[frame];
        Text names = text_of(lost->is_named && lost->names ? lost->names : "");
        while (names.length > 0) vec_push(&finder->locals.lost_names, value_take_last_name(&names));
    }
}

static void add_all(Finder *finder, size_t level, Activation call) {
    int64_t own_base = call.base;
    uint32_t wanted = add_own_frames(finder, &call);
    while (wanted != MAP_NONE && is_inherited(finder->map, call.entry, wanted) &&
           find_opener(finder, wanted, &level, &call))
        wanted = add_own_frames(finder, &call);
    add_lost_names(finder, wanted);
    // What the map does not explain. The lowest position holds a saved frame pointer, and others may.
    for (int64_t position = finder->top; position > own_base + 1; position--)
        add_local(finder, position, text_of(""));
}

// A frame that a tail call replaced has no locals, and the map has none for those that were inlined into.
static bool has_own_entry(const MapFrame *frame) {
    return !frame->is_replaced &&
           (!frame->entry || frame->entry->span.byte_offset == frame->span.byte_offset);
}

Locals locals_of(const Target *target, const Machine *machine, const MapFrame *frame) {
    if (!target->type->has_locals) return (Locals){.frame_pointer = -1};
    size_t level = frame ? machine_call_depth(machine) - frame->return_depth : 0;
    Activation call = activation_at(target->map, machine, level);
    Finder finder = {target->map, machine, {.frame_pointer = (int32_t)call.top}, call.top};
    // A callee may have closed more frames than it opened.
    bool is_open = call.top < (int64_t)machine_stack_depth(machine, MACHINE_LOCALS_STACK);
    if (!is_open) finder.locals.frame_pointer = (int32_t)activation_at(target->map, machine, 0).top;
    if (is_open && (!frame || has_own_entry(frame)))
        add_all(&finder, level, call);
    else if (frame && frame->entry)
        add_lost_names(&finder, frame->entry->locals);
    return finder.locals;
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
