#include "vm/map/backtrace.h"

#include "base/vec.h"
#include "vm/map/tail_calls.h"
#include "vm/nux/opcodes.h"

typedef struct {
    const SourceMap *map;
    VEC(MapFrame) frames; // outermost first, until the end
    uint32_t *latest_run; // by loop: one more than the index of the last frame that runs it, or 0
    uint32_t loop_stack_top;
} BacktraceBuilder;

static const MapSymbol *symbol_of(const SourceMap *map, uint32_t index) {
    return index == MAP_NONE ? NULL : &map->symbols[index];
}

static void reverse(MapFrame *frames, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        MapFrame frame = frames[i];
        frames[i] = frames[count - 1 - i];
        frames[count - 1 - i] = frame;
    }
}

// A loop's own cells belong to its innermost run. Each run saved the cells of the one before it.
static void find_counter(BacktraceBuilder *builder, const MapLoop *loop) {
    uint32_t *latest = &builder->latest_run[loop - builder->map->loops];
    if (loop->is_counted) {
        if (loop->is_reentrant && *latest)
            builder->frames.items[*latest - 1].counter_cell = builder->loop_stack_top;
        vec_last(&builder->frames).counter_cell = loop->cells;
    }
    if (loop->is_reentrant) builder->loop_stack_top += loop->cell_count * NUX_CELL_SIZE;
    *latest = builder->frames.count;
}

// `inside` is an address within the instruction that the frame is running.
static void add_frames(BacktraceBuilder *builder, uint32_t address, uint32_t inside, size_t return_depth) {
    const SourceMap *map = builder->map;
    const MapEntry *entry = source_map_entry_at(map, inside);
    MapFrame frame = {
        .address = address, .return_depth = return_depth, .entry = entry, .counter_cell = MAP_NONE};
    if (entry) frame.symbol = symbol_of(map, entry->symbol), frame.span = entry->span;
    if (frame.symbol && frame.symbol->kind == MAP_RUNTIME) return;

    uint32_t first = builder->frames.count;
    vec_push(&builder->frames, frame);
    for (uint32_t i = entry ? entry->inlined_at : MAP_NONE; i != MAP_NONE; i = map->inlines[i].parent) {
        frame.symbol = symbol_of(map, map->inlines[i].symbol), frame.span = map->inlines[i].span;
        vec_push(&builder->frames, frame);
    }
    reverse(builder->frames.items + first, builder->frames.count - first);

    const MapLoop *loop = source_map_loop_at(map, inside);
    if (loop) find_counter(builder, loop);
}

// Adds the frames that tail calls have replaced on the way from `target` to the address `inside`.
static void add_replaced_frames(BacktraceBuilder *builder, uint32_t target, uint32_t inside,
                                size_t return_depth) {
    const MapEntry *reached = source_map_entry_at(builder->map, inside);
    MapEntryList calls = {0};
    if (reached) tail_calls_between(builder->map, target, reached, &calls);
    uint32_t first = builder->frames.count;
    VEC_EACH (call, &calls) add_frames(builder, (*call)->address, (*call)->address, return_depth);
    for (uint32_t i = first; i < builder->frames.count; i++) builder->frames.items[i].is_replaced = true;
    vec_free(&calls);
}

MapFrame *source_map_backtrace(const SourceMap *map, uint32_t pc, const uint32_t *returns,
                               const uint32_t *targets, size_t return_count, size_t *frame_count) {
    BacktraceBuilder builder = {.map = map, .loop_stack_top = map->loop_stack};
    builder.latest_run = mem_zeroed(map->loop_count + 1, sizeof *builder.latest_run);
    for (size_t i = 0; i <= return_count; i++) {
        uint32_t address = i < return_count ? returns[i] : pc, inside = i < return_count ? address - 1 : pc;
        if (targets && i > 0) add_replaced_frames(&builder, targets[i - 1], inside, i);
        add_frames(&builder, address, inside, i);
    }
    free(builder.latest_run);

    reverse(builder.frames.items, builder.frames.count);
    *frame_count = builder.frames.count;
    return builder.frames.items;
}
