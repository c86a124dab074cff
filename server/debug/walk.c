#include "server/debug/walk.h"

#include "vm/map/tail_calls.h"

// Setting a trap makes the fast path translate its code afresh, which a short loop does not repay.
enum { STRIDES_BEFORE_FENCE = 256 };

void walk_set_traps(Walk *walk, const Traps *traps) {
    traps_copy(&walk->traps, traps ? traps : &(Traps){0});
    walk->fence = MAP_NONE;
    history_set_traps(walk->history, &walk->traps);
}

void walk_begin(Walk *walk, Places places, size_t below, const Traps *traps) {
    walk->places = walk->target->has_words ? places : PLACES_INSTRUCTIONS;
    walk->below = below;
    walk->awaits_tail_return = false;
    walk->patience = STRIDES_BEFORE_FENCE;
    walk_set_traps(walk, traps);
}

void walk_free(Walk *walk) {
    traps_free(&walk->traps);
}

Visit walk_visit(const Walk *walk) {
    const Machine *machine = history_machine(walk->history);
    uint32_t address = machine_pc(machine);
    const SourceMap *map = walk->target->map;
    Visit visit = {machine_steps(machine), address, machine_call_depth(machine),
                   source_map_entry_at(map, address), false};
    if (visit.depth > 0 && visit.entry && visit.entry->symbol != MAP_NONE && !map->is_optimized) {
        MachineCall call = machine_call(machine, 0);
        visit.follows_tail_call =
            call.is_detailed && call.target != map->symbols[visit.entry->symbol].address;
    }
    return visit;
}

bool walk_is_at_place(Walk *walk) {
    const Machine *machine = history_machine(walk->history);
    if (machine_call_depth(machine) >= walk->below) return false;
    if (walk->places != PLACES_INSTRUCTIONS) {
        const MapEntry *entry = source_map_stop_at(walk->target->map, machine_pc(machine));
        if (!entry || (walk->places == PLACES_WORDS && target_is_closer(walk->target, entry))) return false;
    }
    walk->patience = STRIDES_BEFORE_FENCE;
    return true;
}

// A loop comes back to its own frame between rounds, so its end is where to wait for it.
static bool fence_loop(Walk *walk, uint32_t address) {
    if (walk->places == PLACES_INSTRUCTIONS) return false;
    const MapEntry *loop = target_running_combinator(walk->target, address);
    if (!loop) return false;
    uint32_t end = loop->address + loop->size;
    if (walk->fence == end) return true;
    if (walk->patience > 0) {
        walk->patience--;
        return false;
    }
    if (walk->fence != MAP_NONE) walk->traps.addresses.count--;
    vec_push(&walk->traps.addresses, end);
    walk->fence = end;
    history_set_traps(walk->history, &walk->traps);
    return true;
}

static Stride run_until_return(Walk *walk, uint64_t budget) {
    Stride stride = history_run(walk->history, budget, walk->below);
    if (walk->awaits_tail_return && machine_call_depth(history_machine(walk->history)) < walk->below) {
        walk->awaits_tail_return = false;
        walk->below++;
    }
    return stride;
}

Stride walk_advance(Walk *walk, uint64_t budget) {
    const Machine *machine = history_machine(walk->history);
    size_t depth = machine_call_depth(machine);
    if (depth >= walk->below) return run_until_return(walk, budget);
    if (depth + 1 == walk->below && fence_loop(walk, machine_pc(machine)))
        return history_run(walk->history, budget, depth);
    return history_run(walk->history, 1, 0);
}

// The combinator that the frame with `depth` calls below it is in the middle of, or NULL.
static const MapEntry *combinator_of_frame(const Target *target, const Machine *machine, size_t depth) {
    size_t calls = machine_call_depth(machine);
    if (calls == depth) return target_running_combinator(target, machine_pc(machine));
    return target_running_combinator(target, machine_return_address(machine, calls - depth - 1) - 1);
}

static bool may_restart(Walk *walk, uint32_t symbol) {
    const MapSymbol *routine = &walk->target->map->symbols[symbol];
    if (walk->judged_routine != routine)
        walk->may_restart = tail_calls_may_restart(walk->target->map, symbol);
    walk->judged_routine = routine;
    return walk->may_restart;
}

// A frame goes back to an earlier word only by tail calls that lead round to its routine. Without those, if
// it lives through an era and is in the same combinator at both ends, it has been there throughout.
bool walk_can_skip(Walk *walk, Era era) {
    if (walk->below == 0 || !era.last) return false;
    if (era.lowest_depth >= walk->below) return true;
    if (era.lowest_depth + 1 != walk->below || walk->places == PLACES_INSTRUCTIONS) return false;
    const MapEntry *entry = combinator_of_frame(walk->target, era.first, era.lowest_depth);
    return entry && entry->symbol != MAP_NONE && !may_restart(walk, entry->symbol) &&
           entry == combinator_of_frame(walk->target, era.last, era.lowest_depth);
}

bool visit_continues_line(Visit earlier, Visit later) {
    const MapEntry *a = earlier.entry, *b = later.entry;
    return a && b && earlier.depth == later.depth && earlier.address < later.address &&
           a->symbol == b->symbol && a->span.file == b->span.file && a->span.line == b->span.line;
}
