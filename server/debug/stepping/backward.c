#include "server/debug/stepping/backward.h"

// The word before is nearly always within the first window, and a long call costs few more.
enum { FIRST_WINDOW_STEPS = 64, WINDOW_GROWTH = 16 };

// Decides what follows a search, which may be another search.
static void finish_search(Debugger *debugger);

// Picks the window that ends at `to`, once the segments that cannot hold a place are passed over.
static void open_window(Debugger *debugger, uint64_t to) {
    Motion *motion = debugger->motion;
    BackwardSearch *search = &motion->search;
    uint64_t start = history_start(debugger->history);
    search->from = search->to = to;
    while (search->to > start) {
        HistorySegment segment = history_segment_before(debugger->history, search->to);
        if (!walk_can_skip(&motion->walk, segment)) {
            search->from =
                search->to - segment.start > search->width ? search->to - search->width : segment.start;
            break;
        }
        search->from = search->to = segment.start;
    }
    if (search->width < CHECKPOINT_STEPS) search->width *= WINDOW_GROWTH;
    motion->phase = PHASE_SEEK;
}

static bool may_find_anything(const Debugger *debugger) {
    const Motion *motion = debugger->motion;
    const StopPoints *stop_points = &debugger->breakpoints->stop_points;
    return motion->goal != GOAL_EARLIER_HIT || stop_points->addresses.count > 0 ||
           stop_points->ranges.count > 0 || motion->has_met_break_opcode;
}

// The word that ran last may have stored to a watched cell, and that is a stop before the present one.
static bool includes_present_moment(const Debugger *debugger) {
    const Motion *motion = debugger->motion;
    return motion->goal == GOAL_EARLIER_HIT && debugger->target->has_words && !motion->began_after_store;
}

static void search_before(Debugger *debugger, RunMoment moment) {
    Motion *motion = debugger->motion;
    motion->last = moment;
    motion->search.has_found = false;
    motion->search.last_outside = 0;
    if (motion->goal != GOAL_LINE_START) motion->search.width = FIRST_WINDOW_STEPS;
    if (motion->goal == GOAL_EARLIER_HIT)
        walk_begin(&motion->walk, PLACES_WORDS, 0, &debugger->breakpoints->stop_points);
    else if (motion->goal == GOAL_FAULTING_WORD)
        walk_begin(&motion->walk, PLACES_WORDS_AND_CLOSERS, ANY_DEPTH, NULL);
    else if (motion->goal == GOAL_LAST_WORD)
        walk_begin(&motion->walk, PLACES_WORDS, ANY_DEPTH, NULL);
    else if (motion->goal == GOAL_ROUND_START)
        walk_begin(&motion->walk, PLACES_INSTRUCTIONS, moment.depth, NULL);
    else
        walk_begin(&motion->walk, motion_places(motion->granularity), moment.depth + 1, NULL);

    if (moment.time > history_start(debugger->history) && may_find_anything(debugger))
        open_window(debugger, includes_present_moment(debugger) ? moment.time : moment.time - 1);
    else
        finish_search(debugger);
}

// A recount has one window, which is all of the past.
static void begin_recount(Debugger *debugger) {
    Motion *motion = debugger->motion;
    motion->goal = GOAL_RECOUNT;
    motion->search.from = history_start(debugger->history);
    motion->search.to = motion->last.time;
    walk_begin(&motion->walk, PLACES_WORDS, 0, &debugger->breakpoints->stop_points);
    motion->phase = PHASE_SEEK;
}

void backward_begin(Debugger *debugger, MotionGoal goal) {
    Motion *motion = debugger->motion;
    motion->goal = goal;
    if (goal == GOAL_EARLIER_HIT && hits_begin_recount(debugger->breakpoints, motion->last.time)) {
        begin_recount(debugger);
        return;
    }
    if (goal == GOAL_FAULTING_WORD) {
        // The fault may be in one of the compiler's helpers, which the call frames leave out.
        CallFrames frames = call_frames_of(debugger->target, debugger_machine(debugger));
        motion->last.entry = frames.count ? frames.items[0].entry : NULL;
        free(frames.items);
        motion_go_to_time(motion, PHASE_GO_AND_STOP, motion->last.time, STOP_ON_FAULT);
        if (!motion->last.entry) return;
    }
    search_before(debugger, motion->last);
}

// A step back has found the word before. A step by lines goes on to the start of that word's line.
static void reach_word_before(Debugger *debugger, RunMoment word) {
    Motion *motion = debugger->motion;
    if (motion->granularity != BY_LINE) {
        motion_go_to_time(motion, PHASE_GO_AND_STOP, word.time, STOP_AFTER_STEP);
        return;
    }
    motion->goal = GOAL_LINE_START;
    motion->search.width = FIRST_WINDOW_STEPS;
    search_before(debugger, word);
}

// A loop's quotation that ends in a tail call leaves its call frame to the callee, whose words are then as
// deep as the next round's. A step back goes over them, as over any other call.
static bool is_within_finished_tail_call(const Motion *motion) {
    const BackwardSearch *search = &motion->search;
    return motion->granularity != BY_INSTRUCTION && search->found.follows_tail_call &&
           search->found.depth == motion->last.depth && search->last_outside > search->found.time;
}

static void finish_search(Debugger *debugger) {
    Motion *motion = debugger->motion;
    const BackwardSearch *search = &motion->search;
    if (motion->goal == GOAL_RECOUNT) {
        hits_end_recount(debugger->breakpoints);
        backward_begin(debugger, GOAL_EARLIER_HIT);
    } else if (motion->goal == GOAL_FAULTING_WORD) {
        // A loop that faults after its first round cannot be taken back to its start.
        bool is_same_word = search->has_found && search->found.entry == motion->last.entry;
        motion_go_to_time(motion, PHASE_GO_AND_STOP, is_same_word ? search->found.time : motion->last.time,
                          STOP_ON_FAULT);
    } else if (motion->goal == GOAL_LINE_START) {
        if (search->has_found && moment_continues_line(search->found, motion->last))
            search_before(debugger, search->line_start);
        else
            motion_go_to_time(motion, PHASE_GO_AND_STOP, motion->last.time, STOP_AFTER_STEP);
    } else if (!search->has_found) {
        MotionPhase phase =
            motion->granularity == BY_INSTRUCTION ? PHASE_GO_AND_STOP : PHASE_GO_AND_FIND_WORD;
        motion_go_to_time(motion, phase, history_start(debugger->history), STOP_AT_START);
    } else if (motion->goal == GOAL_LAST_WORD) {
        motion_go_to_time(motion, PHASE_GO_AND_STOP, search->found.time, STOP_AT_LAST_WORD);
    } else if (motion->goal == GOAL_EARLIER_HIT) {
        motion_go_to_time(motion, PHASE_GO_AND_STOP, search->found.time,
                          debugger->hits.ids.count > 0 ? STOP_AT_BREAKPOINT : STOP_AT_BREAK_OPCODE);
    } else if (motion->goal == GOAL_ROUND_START) {
        motion_go_to_time(motion, PHASE_GO_TO_ROUND, search->found.time, STOP_AFTER_STEP);
    } else if (is_within_finished_tail_call(motion)) {
        motion->goal = GOAL_ROUND_START;
        search_before(debugger, search->found);
    } else {
        reach_word_before(debugger, search->found);
    }
}

static bool is_hit(Debugger *debugger, RunResult result) {
    Motion *motion = debugger->motion;
    Hits *hits = &motion->search.hits;
    bool is_present = history_now(debugger->history) == motion->last.time;
    Arrival arrival = {debugger_machine(debugger), result, .is_search = true,
                       .heeds_writes_only = is_present};
    bool asks_to_stop = hits_find(debugger->breakpoints, arrival, hits);
    motion->slice_was_slow |= hits->has_evaluated;
    if (!asks_to_stop && (is_present || result.stop != MACHINE_BREAK_OPCODE)) return false;
    // Swap, so that the debugger keeps these hits while the search goes on to look for later ones.
    Hits latest = *hits;
    *hits = debugger->hits;
    debugger->hits = latest;
    return true;
}

static void examine_moment(Debugger *debugger, RunResult result) {
    Motion *motion = debugger->motion;
    BackwardSearch *search = &motion->search;
    if (motion->goal == GOAL_RECOUNT) {
        motion->slice_was_slow |= hits_recount(debugger->breakpoints, debugger_machine(debugger), result);
        return;
    }
    uint64_t now = history_now(debugger->history);
    if (now > search->last_outside && machine_call_depth(debugger_machine(debugger)) < motion->last.depth)
        search->last_outside = now;
    if (motion->goal == GOAL_EARLIER_HIT ? !is_hit(debugger, result) : !walk_is_at_place(&motion->walk))
        return;
    RunMoment here = walk_moment(&motion->walk);
    if (!search->has_found || !moment_continues_line(search->found, here)) search->line_start = here;
    search->has_found = true;
    search->found = here;
}

static void scan(Debugger *debugger) {
    Motion *motion = debugger->motion;
    BackwardSearch *search = &motion->search;
    uint64_t now = history_now(debugger->history);
    if (now < search->to) {
        uint64_t left = search->to - now;
        RunResult result = walk_advance(&motion->walk, left < MAX_STEPS_PER_RUN ? left : MAX_STEPS_PER_RUN);
        motion->slice_was_slow |= result.stop == MACHINE_PAUSED;
        if (result.stop != MACHINE_FAULTED && result.stop != MACHINE_HALTED) {
            examine_moment(debugger, result);
            return;
        }
    }
    if (search->has_found || search->from <= history_start(debugger->history))
        finish_search(debugger);
    else
        open_window(debugger, search->from);
}

// All that lies after the window has been searched, so a later rewind from its end misses nothing.
void backward_pause(Debugger *debugger) {
    Motion *motion = debugger->motion;
    bool is_searching = motion->phase == PHASE_SEEK || motion->phase == PHASE_SCAN;
    uint64_t searched = motion->search.to < motion->last.time ? motion->search.to + 1 : motion->last.time;
    if (is_searching && motion->goal != GOAL_FAULTING_WORD && motion->goal != GOAL_LAST_WORD)
        motion_go_to_time(motion, PHASE_GO_AND_FIND_WORD, searched, STOP_ON_PAUSE);
}

// The replay cannot pass `last`, which is one of its places. That bounds it even if the map is wrong.
static void find_tail_call(Debugger *debugger) {
    Motion *motion = debugger->motion;
    motion->slice_was_slow |= walk_advance(&motion->walk, MAX_STEPS_PER_RUN).stop == MACHINE_PAUSED;
    if (!walk_is_at_place(&motion->walk)) return;
    RunMoment here = walk_moment(&motion->walk);
    if (here.entry->is_tail || here.time >= motion->last.time) reach_word_before(debugger, here);
}

static void seek(Debugger *debugger) {
    Motion *motion = debugger->motion;
    motion->slice_was_slow = true;
    uint64_t time = motion->phase == PHASE_SEEK ? motion->search.from : motion->destination;
    if (!history_seek(debugger->history, time, MAX_STEPS_PER_RUN)) return;
    if (motion->phase == PHASE_GO_AND_STOP) {
        motion_stop(debugger, motion->reason);
    } else if (motion->phase == PHASE_GO_AND_FIND_WORD) {
        motion_stop_at_word(debugger, motion->reason);
    } else if (motion->phase == PHASE_GO_TO_ROUND) {
        walk_begin(&motion->walk, PLACES_WORDS, motion->last.depth + 1, NULL);
        motion->phase = PHASE_FIND_TAIL_CALL;
    } else {
        // No window comes before the first moment, so this one must look at it.
        if (time <= history_start(debugger->history)) examine_moment(debugger, (RunResult){0});
        motion->phase = PHASE_SCAN;
    }
}

void backward_work(Debugger *debugger) {
    if (debugger->motion->phase == PHASE_SCAN)
        scan(debugger);
    else if (debugger->motion->phase == PHASE_FIND_TAIL_CALL)
        find_tail_call(debugger);
    else
        seek(debugger);
}
