#include "server/debug/stepping/walk.h"

#include "vm/map/tail_calls.h"

// Setting a stop point makes the fast path translate its code afresh, which a short loop does not repay.
enum { RUNS_BEFORE_LOOP_EXIT_BREAKPOINT = 256 };

void walk_set_stop_points(Walk *walk, const StopPoints *stop_points) {
    stop_points_copy(&walk->stop_points, stop_points ? stop_points : &(StopPoints){0});
    walk->loop_exit_address = MAP_NONE;
    history_set_stop_points(walk->history, &walk->stop_points);
}

void walk_begin(Walk *walk, PlaceKind places, size_t depth_limit, const StopPoints *stop_points) {
    walk->places = walk->target->has_words ? places : PLACES_INSTRUCTIONS;
    walk->depth_limit = depth_limit;
    walk->awaits_tail_return = false;
    walk->runs_before_loop_exit_breakpoint = RUNS_BEFORE_LOOP_EXIT_BREAKPOINT;
    walk_set_stop_points(walk, stop_points);
}

void walk_free(Walk *walk) {
    stop_points_free(&walk->stop_points);
}

RunMoment walk_moment(const Walk *walk) {
    const Machine *machine = history_machine(walk->history);
    uint32_t address = machine_pc(machine);
    const SourceMap *map = walk->target->map;
    RunMoment moment = {machine_steps(machine), address, machine_call_depth(machine),
                        source_map_entry_at(map, address), false};
    if (moment.depth > 0 && moment.entry && moment.entry->symbol != MAP_NONE && !map->is_optimized) {
        MachineCall call = machine_call(machine, 0);
        moment.follows_tail_call =
            call.is_detailed && call.target != map->symbols[moment.entry->symbol].address;
    }
    return moment;
}

bool walk_is_at_place(Walk *walk) {
    const Machine *machine = history_machine(walk->history);
    if (machine_call_depth(machine) >= walk->depth_limit) return false;
    if (walk->places != PLACES_INSTRUCTIONS) {
        const MapEntry *entry = source_map_stop_at(walk->target->map, machine_pc(machine));
        if (!entry || (walk->places == PLACES_WORDS && target_is_closer(walk->target, entry))) return false;
    }
    walk->runs_before_loop_exit_breakpoint = RUNS_BEFORE_LOOP_EXIT_BREAKPOINT;
    return true;
}

// True if `address` is within a loop, and there is now a breakpoint at its exit.
static bool break_at_loop_exit(Walk *walk, uint32_t address) {
    if (walk->places == PLACES_INSTRUCTIONS) return false;
    const MapEntry *loop = target_running_combinator(walk->target, address);
    if (!loop) return false;
    uint32_t end = loop->address + loop->size;
    if (walk->loop_exit_address == end) return true;
    if (walk->runs_before_loop_exit_breakpoint > 0) {
        walk->runs_before_loop_exit_breakpoint--;
        return false;
    }
    if (walk->loop_exit_address != MAP_NONE) walk->stop_points.addresses.count--;
    vec_push(&walk->stop_points.addresses, end);
    walk->loop_exit_address = end;
    history_set_stop_points(walk->history, &walk->stop_points);
    return true;
}

static RunResult run_until_return(Walk *walk, uint64_t budget) {
    RunResult result = history_run(walk->history, budget, walk->depth_limit);
    if (walk->awaits_tail_return && machine_call_depth(history_machine(walk->history)) < walk->depth_limit) {
        walk->awaits_tail_return = false;
        walk->depth_limit++;
    }
    return result;
}

RunResult walk_advance(Walk *walk, uint64_t budget) {
    const Machine *machine = history_machine(walk->history);
    size_t depth = machine_call_depth(machine);
    if (depth >= walk->depth_limit) return run_until_return(walk, budget);
    if (depth + 1 == walk->depth_limit && break_at_loop_exit(walk, machine_pc(machine)))
        return history_run(walk->history, budget, depth);
    return history_run(walk->history, 1, 0);
}

static const MapEntry *combinator_at_depth(const Walk *walk, const Machine *machine, size_t depth) {
    return target_running_combinator(walk->target, history_address_at_depth(machine, depth));
}

static bool may_restart(Walk *walk, uint32_t symbol) {
    const MapSymbol *routine = &walk->target->map->symbols[symbol];
    if (walk->last_asked_routine != routine)
        walk->may_restart = tail_calls_may_restart(walk->target->map, symbol);
    walk->last_asked_routine = routine;
    return walk->may_restart;
}

// A call frame goes back to an earlier word only by tail calls that lead round to its routine. Without those,
// if it lives through a segment and is in the same combinator at both ends, it has been there throughout.
bool walk_can_skip(Walk *walk, HistorySegment segment) {
    if (walk->depth_limit == 0 || !segment.last) return false;
    if (segment.lowest_depth >= walk->depth_limit) return true;
    if (segment.lowest_depth + 1 != walk->depth_limit || walk->places == PLACES_INSTRUCTIONS) return false;
    const MapEntry *entry = combinator_at_depth(walk, segment.first, segment.lowest_depth);
    return entry && entry->symbol != MAP_NONE && !may_restart(walk, entry->symbol) &&
           entry == combinator_at_depth(walk, segment.last, segment.lowest_depth);
}

bool moment_continues_line(RunMoment earlier, RunMoment later) {
    const MapEntry *a = earlier.entry, *b = later.entry;
    return a && b && earlier.depth == later.depth && earlier.address < later.address &&
           a->symbol == b->symbol && a->span.file == b->span.file && a->span.line == b->span.line;
}
