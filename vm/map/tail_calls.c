#include "vm/map/tail_calls.h"

// Real chains are a few words long. These keep a backtrace of a thousand calls quick on any map.
enum { MOST_ROUTINES = 64, MOST_JUMPS = 128, MOST_ENTRIES_READ = 4096 };

// One way in which a routine can be replaced by another. Routines are numbered as in TailCallGraph.
typedef struct {
    const MapEntry *entry;
    uint32_t from, to; // `to` is MAP_NONE for a computed jump, which may lead anywhere
} Jump;

// All that tail calls can reach from routine 0.
typedef struct {
    uint32_t symbols[MOST_ROUTINES];
    bool leads_to_goal[MOST_ROUTINES], is_passed[MOST_ROUTINES];
    Jump jumps[MOST_JUMPS];
    uint32_t routine_count, jump_count;
    bool is_too_large;
} TailCallGraph;

static uint32_t routine_number(TailCallGraph *graph, uint32_t symbol) {
    for (uint32_t i = 0; i < graph->routine_count; i++)
        if (graph->symbols[i] == symbol) return i;
    graph->is_too_large |= graph->routine_count == MOST_ROUTINES;
    if (graph->is_too_large) return 0;
    graph->symbols[graph->routine_count] = symbol;
    return graph->routine_count++;
}

static void add_jump(TailCallGraph *graph, const MapEntry *entry, uint32_t from, uint32_t symbol) {
    uint32_t to = symbol == MAP_NONE ? MAP_NONE : routine_number(graph, symbol);
    graph->is_too_large |= graph->jump_count == MOST_JUMPS;
    if (!graph->is_too_large) graph->jumps[graph->jump_count++] = (Jump){entry, from, to};
}

static void add_jumps(TailCallGraph *graph, const SourceMap *map) {
    uint32_t entries_read = 0;
    for (uint32_t from = 0; from < graph->routine_count && !graph->is_too_large; from++) {
        const MapSymbol *symbol = &map->symbols[graph->symbols[from]];
        const MapEntry *entry = source_map_entry_at(map, symbol->address),
                       *end = map->entries + map->entry_count;
        for (; entry && entry < end && entry->address - symbol->address < symbol->size; entry++) {
            graph->is_too_large |= ++entries_read > MOST_ENTRIES_READ;
            if (graph->is_too_large) return;
            if (!entry->is_tail || entry->kind == MAP_GLUE) continue;
            add_jump(graph, entry, from, entry->targets[0]);
            if (entry->targets[1] != MAP_NONE) add_jump(graph, entry, from, entry->targets[1]);
        }
    }
}

static bool may_lead_to_goal(const TailCallGraph *graph, const Jump *jump) {
    return jump->to == MAP_NONE || graph->leads_to_goal[jump->to];
}

static void mark_ways_to(TailCallGraph *graph, uint32_t goal) {
    graph->leads_to_goal[goal] = true;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (const Jump *jump = graph->jumps; jump < graph->jumps + graph->jump_count; jump++)
            if (!graph->leads_to_goal[jump->from] && may_lead_to_goal(graph, jump))
                has_changed = graph->leads_to_goal[jump->from] = true;
    }
}

// The only entry by which `routine` can have been left for the last time, or NULL. `*next` is where that led,
// or MAP_NONE if it has a choice.
static const MapEntry *only_way_out(const TailCallGraph *graph, uint32_t routine, uint32_t *next) {
    const MapEntry *found = NULL;
    for (const Jump *jump = graph->jumps; jump < graph->jumps + graph->jump_count; jump++) {
        if (jump->from != routine || !may_lead_to_goal(graph, jump)) continue;
        if (jump->to != MAP_NONE && graph->is_passed[jump->to]) continue;
        if (found && found != jump->entry) return NULL;
        *next = found ? MAP_NONE : jump->to;
        found = jump->entry;
    }
    return found;
}

// The only jump by which `routine` can have been entered, or NULL.
static const Jump *only_way_in(const TailCallGraph *graph, uint32_t routine) {
    const Jump *found = NULL;
    for (const Jump *jump = graph->jumps; jump < graph->jumps + graph->jump_count; jump++) {
        if (jump->to != routine && jump->to != MAP_NONE) continue;
        if (found || jump->to == MAP_NONE) return NULL;
        found = jump;
    }
    return found;
}

static uint32_t routine_holding(const SourceMap *map, const MapEntry *entry) {
    uint32_t symbol = entry->symbol;
    for (uint32_t i = entry->inlined_at; i != MAP_NONE; i = map->inlines[i].parent)
        symbol = map->inlines[i].symbol;
    return symbol;
}

void tail_calls_between(const SourceMap *map, uint32_t target, const MapEntry *reached, MapEntryList *calls) {
    const MapSymbol *start = source_map_symbol_at(map, target);
    uint32_t goal_symbol = routine_holding(map, reached);
    if (!start || goal_symbol == MAP_NONE || start == &map->symbols[goal_symbol]) return;

    TailCallGraph graph = {.symbols = {(uint32_t)(start - map->symbols)}, .routine_count = 1};
    add_jumps(&graph, map);
    uint32_t goal = routine_number(&graph, goal_symbol);
    if (graph.is_too_large) return;
    mark_ways_to(&graph, goal);

    // Go on from the start while there is no choice, and then back from the goal.
    uint32_t routine = 0;
    while (routine != goal && routine != MAP_NONE) {
        graph.is_passed[routine] = true;
        const MapEntry *entry = only_way_out(&graph, routine, &routine);
        if (!entry)
            routine = MAP_NONE;
        else
            vec_push(calls, entry);
    }
    if (routine == goal) return;

    const MapEntry *last[MOST_ROUTINES];
    uint32_t count = 0;
    for (const Jump *jump; !graph.is_passed[goal] && (jump = only_way_in(&graph, goal)); goal = jump->from) {
        graph.is_passed[goal] = true;
        if (calls->count == 0 || vec_last(calls) != jump->entry) last[count++] = jump->entry;
    }
    while (count > 0) vec_push(calls, last[--count]);
}

// ---- Whether a routine can start again

// Adds where the routine's tail calls go. False if the map does not know that of each.
static bool add_targets(const SourceMap *map, const MapSymbol *routine, IndexList *targets) {
    const MapEntry *entry = source_map_entry_at(map, routine->address),
                   *end = map->entries + map->entry_count;
    if (!entry) return false;
    for (; entry < end && entry->address - routine->address < routine->size; entry++) {
        if (!entry->is_tail) continue;
        if (entry->targets[0] == MAP_NONE) return false;
        for (size_t i = 0; i < COUNT_OF(entry->targets) && entry->targets[i] != MAP_NONE; i++)
            vec_push(targets, entry->targets[i]);
    }
    return true;
}

bool tail_calls_may_restart(const SourceMap *map, uint32_t symbol) {
    bool *is_seen = mem_zeroed(map->symbol_count, sizeof *is_seen);
    IndexList waiting = {0};
    bool may_restart = !add_targets(map, &map->symbols[symbol], &waiting);
    while (!may_restart && waiting.count > 0) {
        uint32_t next = vec_pop(&waiting);
        if (is_seen[next]) continue;
        is_seen[next] = true;
        may_restart = next == symbol || !add_targets(map, &map->symbols[next], &waiting);
    }
    vec_free(&waiting);
    free(is_seen);
    return may_restart;
}
