// backward.c: stepping back and rewinding. A machine only runs forwards, so to find the latest moment of some
// kind is to replay a window of the past and keep the last one seen.
#include "server/debug/motion.h"

// The word before is nearly always within the first window, and a long call costs few more.
enum { FIRST_WINDOW_STEPS = 64, WINDOW_GROWTH = 16 };

static void land(Motion *motion, Phase phase, uint64_t time, StopReason reason) {
    motion->phase = phase;
    motion->landing = time;
    motion->reason = reason;
}

static void conclude(Debugger *debugger);

// Picks the window that ends at `to`, once the eras that cannot hold a place are passed over.
static void open_window(Debugger *debugger, uint64_t to) {
    Motion *motion = debugger->motion;
    Search *search = &motion->search;
    uint64_t start = history_start(debugger->history);
    search->from = search->to = to;
    while (search->to > start) {
        Era era = history_era_before(debugger->history, search->to);
        if (!walk_can_skip(&motion->walk, era)) {
            search->from = search->to - era.start > search->width ? search->to - search->width : era.start;
            break;
        }
        search->from = search->to = era.start;
    }
    if (search->width < CHECKPOINT_STEPS) search->width *= WINDOW_GROWTH;
    motion->phase = PHASE_SEEK;
}

static bool may_find_anything(const Debugger *debugger) {
    const Motion *motion = debugger->motion;
    const Traps *traps = &debugger->breakpoints->traps;
    return motion->goal != GOAL_EARLIER_HIT || traps->addresses.count > 0 || traps->ranges.count > 0 ||
           motion->has_met_break_opcode;
}

// The word that ran last may have stored to a watched cell, and that is a stop before the present one.
static bool is_last_store_past(const Debugger *debugger) {
    const Motion *motion = debugger->motion;
    return motion->goal == GOAL_EARLIER_HIT && debugger->target->has_words && !motion->began_after_store;
}

static void search_before(Debugger *debugger, Visit visit) {
    Motion *motion = debugger->motion;
    motion->last = visit;
    motion->search.has_found = false;
    motion->search.last_outside = 0;
    if (motion->goal != GOAL_LINE_START) motion->search.width = FIRST_WINDOW_STEPS;
    if (motion->goal == GOAL_EARLIER_HIT)
        walk_begin(&motion->walk, PLACES_WORDS, 0, &debugger->breakpoints->traps);
    else if (motion->goal == GOAL_FAULTING_WORD)
        walk_begin(&motion->walk, PLACES_WORDS_AND_CLOSERS, ANY_DEPTH, NULL);
    else if (motion->goal == GOAL_ROUND_START)
        walk_begin(&motion->walk, PLACES_INSTRUCTIONS, visit.depth, NULL);
    else
        walk_begin(&motion->walk, motion_places(motion->granularity), visit.depth + 1, NULL);

    if (visit.time > history_start(debugger->history) && may_find_anything(debugger))
        open_window(debugger, is_last_store_past(debugger) ? visit.time : visit.time - 1);
    else
        conclude(debugger);
}

// The window is all of the past.
static void begin_recount(Debugger *debugger) {
    Motion *motion = debugger->motion;
    motion->goal = GOAL_RECOUNT;
    motion->search.from = history_start(debugger->history);
    motion->search.to = motion->last.time;
    walk_begin(&motion->walk, PLACES_WORDS, 0, &debugger->breakpoints->traps);
    motion->phase = PHASE_SEEK;
}

void backward_begin(Debugger *debugger, Goal goal) {
    Motion *motion = debugger->motion;
    motion->goal = goal;
    if (goal == GOAL_EARLIER_HIT && hits_begin_recount(debugger->breakpoints)) {
        begin_recount(debugger);
        return;
    }
    if (goal == GOAL_FAULTING_WORD) {
        // The fault may be in one of the compiler's helpers, which the frames see through.
        Frames frames = frames_of(debugger->target, debugger_machine(debugger));
        motion->last.entry = frames.count ? frames.items[0].entry : NULL;
        free(frames.items);
        land(motion, PHASE_LAND, motion->last.time, STOP_ON_FAULT);
        if (!motion->last.entry) return;
    }
    search_before(debugger, motion->last);
}

void backward_reach_word(Debugger *debugger, Visit word) {
    Motion *motion = debugger->motion;
    if (motion->granularity != BY_LINE) {
        land(motion, PHASE_LAND, word.time, STOP_AFTER_STEP);
        return;
    }
    motion->goal = GOAL_LINE_START;
    motion->search.width = FIRST_WINDOW_STEPS;
    search_before(debugger, word);
}

// A loop's quotation that ends in a tail call leaves its frame to the callee, whose words are then as deep as
// the next round's. A step back goes over them, as over any other call.
static bool is_within_finished_tail_call(const Motion *motion) {
    const Search *search = &motion->search;
    return motion->granularity != BY_INSTRUCTION && search->found.follows_tail_call &&
           search->found.depth == motion->last.depth && search->last_outside > search->found.time;
}

static void conclude(Debugger *debugger) {
    Motion *motion = debugger->motion;
    const Search *search = &motion->search;
    if (motion->goal == GOAL_RECOUNT) {
        hits_end_recount(debugger->breakpoints);
        backward_begin(debugger, GOAL_EARLIER_HIT);
    } else if (motion->goal == GOAL_FAULTING_WORD) {
        // A loop that faults after its first round cannot be taken back to its start.
        bool is_same_word = search->has_found && search->found.entry == motion->last.entry;
        land(motion, PHASE_LAND, is_same_word ? search->found.time : motion->last.time, STOP_ON_FAULT);
    } else if (motion->goal == GOAL_LINE_START) {
        if (search->has_found && visit_continues_line(search->found, motion->last))
            search_before(debugger, search->line_start);
        else
            land(motion, PHASE_LAND, motion->last.time, STOP_AFTER_STEP);
    } else if (!search->has_found) {
        Phase phase = motion->granularity == BY_INSTRUCTION ? PHASE_LAND : PHASE_RETURN;
        land(motion, phase, history_start(debugger->history), STOP_AT_START);
    } else if (motion->goal == GOAL_EARLIER_HIT) {
        land(motion, PHASE_LAND, search->found.time,
             debugger->hits.ids.count > 0 ? STOP_AT_BREAKPOINT : STOP_AT_BREAK_OPCODE);
    } else if (motion->goal == GOAL_ROUND_START) {
        land(motion, PHASE_ENTER, search->found.time, STOP_AFTER_STEP);
    } else if (is_within_finished_tail_call(motion)) {
        motion->goal = GOAL_ROUND_START;
        search_before(debugger, search->found);
    } else {
        backward_reach_word(debugger, search->found);
    }
}

static bool is_hit(Debugger *debugger, Stride stride) {
    Motion *motion = debugger->motion;
    Hits *hits = &motion->search.hits;
    bool is_present = history_now(debugger->history) == motion->last.time;
    Arrival arrival = {debugger_machine(debugger), stride, true, is_present ? AT_WRITE : AT_BOTH};
    bool asks_to_stop = hits_find(debugger->breakpoints, arrival, hits);
    motion->slice_was_slow |= hits->has_evaluated;
    if (!asks_to_stop && (is_present || stride.stop != MACHINE_BREAK_OPCODE)) return false;
    Hits latest = *hits;
    *hits = debugger->hits;
    debugger->hits = latest;
    return true;
}

static void look_here(Debugger *debugger, Stride stride) {
    Motion *motion = debugger->motion;
    Search *search = &motion->search;
    if (motion->goal == GOAL_RECOUNT) {
        motion->slice_was_slow |= hits_recount(debugger->breakpoints, debugger_machine(debugger), stride);
        return;
    }
    uint64_t now = history_now(debugger->history);
    if (now > search->last_outside && machine_call_depth(debugger_machine(debugger)) < motion->last.depth)
        search->last_outside = now;
    if (motion->goal == GOAL_EARLIER_HIT ? !is_hit(debugger, stride) : !walk_is_at_place(&motion->walk))
        return;
    Visit here = walk_visit(&motion->walk);
    if (!search->has_found || !visit_continues_line(search->found, here)) search->line_start = here;
    search->has_found = true;
    search->found = here;
}

static void scan(Debugger *debugger) {
    Motion *motion = debugger->motion;
    Search *search = &motion->search;
    uint64_t now = history_now(debugger->history);
    if (now < search->to) {
        uint64_t left = search->to - now;
        Stride stride = walk_advance(&motion->walk, left < STRIDE_STEPS ? left : STRIDE_STEPS);
        motion->slice_was_slow |= stride.stop == MACHINE_PAUSED;
        if (stride.stop != MACHINE_FAULTED && stride.stop != MACHINE_HALTED) {
            look_here(debugger, stride);
            return;
        }
    }
    if (search->has_found || search->from <= history_start(debugger->history))
        conclude(debugger);
    else
        open_window(debugger, search->from);
}

// All that lies after the window has been searched, so a later rewind from its end misses nothing.
void backward_pause(Debugger *debugger) {
    Motion *motion = debugger->motion;
    bool is_searching = motion->phase == PHASE_SEEK || motion->phase == PHASE_SCAN;
    uint64_t searched = motion->search.to < motion->last.time ? motion->search.to + 1 : motion->last.time;
    if (is_searching && motion->goal != GOAL_FAULTING_WORD)
        land(motion, PHASE_RETURN, searched, STOP_ON_PAUSE);
}

void backward_work(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (motion->phase == PHASE_SCAN) {
        scan(debugger);
        return;
    }
    motion->slice_was_slow = true;
    uint64_t time = motion->phase == PHASE_SEEK ? motion->search.from : motion->landing;
    if (!history_seek(debugger->history, time, STRIDE_STEPS)) return;
    if (motion->phase == PHASE_LAND) {
        motion_stop(debugger, motion->reason);
    } else if (motion->phase == PHASE_RETURN) {
        forward_come_to_rest(debugger, motion->reason);
    } else if (motion->phase == PHASE_ENTER) {
        forward_find_tail_call(debugger);
    } else {
        // No window comes before the first moment, so this one must look at it.
        if (time <= history_start(debugger->history)) look_here(debugger, (Stride){0});
        motion->phase = PHASE_SCAN;
    }
}
