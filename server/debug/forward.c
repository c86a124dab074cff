// forward.c: continuing, and stepping over, into and out.
#include "server/debug/motion.h"

// More glue than any word has but a long string. Code that has no source is paused where it is.
enum { REST_STEPS = 50000 };

static void aim(Debugger *debugger, Goal goal, Places places, size_t below) {
    Motion *motion = debugger->motion;
    bool heeds_breakpoints = goal < GOAL_REST && !debugger->options.never_stops;
    motion->goal = goal;
    motion->phase = PHASE_FORWARD;
    walk_begin(&motion->walk, places, below, heeds_breakpoints ? &debugger->breakpoints->traps : NULL);
}

// A tail call hands its frame to the callee, so to step over it is to wait for that frame's return.
static void step_over_last(Motion *motion) {
    Visit from = motion->last;
    bool is_tail = from.entry && from.entry->is_tail && motion->granularity != BY_INSTRUCTION;
    motion->walk.awaits_tail_return = is_tail && from.depth > 0;
    motion->walk.below = motion->walk.awaits_tail_return ? from.depth : from.depth + 1;
}

static void approach_callee(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (motion->last.entry != motion->callee.entry) {
        aim(debugger, GOAL_CALLER, PLACES_WORDS, ANY_DEPTH);
        step_over_last(motion);
    } else if (motion->callee.quotation != MAP_NONE && !motion->callee.entry->is_tail) {
        aim(debugger, GOAL_QUOTATION, PLACES_WORDS, motion->last.depth + 2);
    } else {
        aim(debugger, GOAL_PLACE, PLACES_WORDS, ANY_DEPTH);
    }
}

// At a place of the walk: whether the move ends here. If not, it is aimed at the next.
static bool is_goal(Debugger *debugger) {
    Motion *motion = debugger->motion;
    Visit here = walk_visit(&motion->walk);
    if (motion->goal == GOAL_QUOTATION)
        return here.depth <= motion->last.depth || !here.entry ||
               here.entry->symbol == motion->callee.quotation;
    bool follows_line = motion->goal == GOAL_NEW_LINE || motion->goal == GOAL_CALLER;
    if (!follows_line || !visit_continues_line(motion->last, here)) return true;

    motion->last = here;
    if (motion->goal == GOAL_CALLER)
        approach_callee(debugger);
    else if (motion->walk.below != ANY_DEPTH)
        step_over_last(motion);
    return false;
}

// Counts the breakpoints here, and passes on what they log.
static bool meet_breakpoints(Debugger *debugger, Stride stride) {
    if (debugger->options.never_stops) return false;
    Hits *hits = &debugger->hits;
    bool asks_to_stop =
        hits_find(debugger->breakpoints, (Arrival){debugger_machine(debugger), stride, false, AT_BOTH}, hits);
    if (hits->log.length > 0) {
        motion_print(debugger, CHANNEL_CONSOLE, buffer_text(&hits->log));
        buffer_truncate(&hits->log, 0);
    }
    debugger->motion->slice_was_slow |= hits->has_evaluated;
    return asks_to_stop;
}

// A data breakpoint's stop showed the word that stored, so the next stop may be at this very moment.
static void leave_store(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (!motion->began_after_store) return;
    bool is_past_last = motion->last.address != machine_pc(debugger_machine(debugger));
    if (meet_breakpoints(debugger, (Stride){0}))
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else if (is_past_last && walk_is_at_place(&motion->walk) && is_goal(debugger))
        motion_stop(debugger, STOP_AFTER_STEP);
}

void forward_begin(Debugger *debugger, Move move) {
    Motion *motion = debugger->motion;
    bool is_step = move == MOVE_OVER || move == MOVE_INTO;
    Goal goal = is_step && motion->granularity == BY_LINE ? GOAL_NEW_LINE : GOAL_PLACE;
    size_t below = is_step ? ANY_DEPTH : move == MOVE_OUT ? motion->last.depth : 0;
    aim(debugger, goal, motion_places(motion->granularity), below);
    if (move == MOVE_OVER) step_over_last(motion);
    leave_store(debugger);
}

void forward_find_tail_call(Debugger *debugger) {
    aim(debugger, GOAL_TAIL_CALL, PLACES_WORDS, debugger->motion->last.depth + 1);
}

void forward_begin_into(Debugger *debugger, Callee callee) {
    debugger->motion->callee = callee;
    approach_callee(debugger);
    leave_store(debugger);
}

void forward_come_to_rest(Debugger *debugger, StopReason reason) {
    Motion *motion = debugger->motion;
    motion->reason = reason;
    motion->rest_by = history_now(debugger->history) + REST_STEPS;
    // An empty loop has no word to stop at but its `]`.
    aim(debugger, GOAL_REST, reason == STOP_ON_PAUSE ? PLACES_WORDS_AND_CLOSERS : PLACES_WORDS, ANY_DEPTH);
    if (walk_is_at_place(&motion->walk)) motion_stop(debugger, reason);
}

void forward_start(Debugger *debugger, bool stop_on_entry) {
    hits_begin_run(debugger->breakpoints);
    bool is_at_breakpoint = meet_breakpoints(debugger, (Stride){0});
    if (machine_halted(debugger_machine(debugger)))
        motion_end(debugger, false);
    else if (stop_on_entry)
        forward_come_to_rest(debugger, STOP_AT_START);
    else if (is_at_breakpoint)
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else
        forward_begin(debugger, MOVE_CONTINUE);
}

static void meet_fault(Debugger *debugger) {
    Motion *motion = debugger->motion;
    debugger->fault = *machine_fault(debugger_machine(debugger));
    motion->last = walk_visit(&motion->walk);
    bool is_mid_word =
        debugger->target->has_words && !source_map_stop_at(debugger->target->map, motion->last.address);
    if (debugger->options.never_stops)
        motion_end(debugger, true);
    else if (is_mid_word && motion->granularity != BY_INSTRUCTION)
        backward_begin(debugger, GOAL_FAULTING_WORD);
    else
        motion_stop(debugger, STOP_ON_FAULT);
}

// The move stays as it is, and tries the read again. A pause has nowhere better to rest than here.
static void wait_for_input(Debugger *debugger) {
    debugger->motion->slice_was_slow = true;
    if (debugger->motion->goal == GOAL_REST) motion_stop(debugger, debugger->motion->reason);
}

// The move began at `last`, which bounds the search if the map is not to be trusted.
static void look_for_tail_call(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (!walk_is_at_place(&motion->walk)) return;
    Visit here = walk_visit(&motion->walk);
    if (here.entry->is_tail || here.time >= motion->last.time) backward_reach_word(debugger, here);
}

void forward_work(Debugger *debugger) {
    Motion *motion = debugger->motion;
    Stride stride = walk_advance(&motion->walk, STRIDE_STEPS);
    bool is_resting = motion->goal == GOAL_REST;
    motion->has_met_break_opcode |= stride.stop == MACHINE_BREAK_OPCODE;
    if (debugger->options.world.input->is_wanted)
        wait_for_input(debugger);
    else if (stride.stop == MACHINE_FAULTED)
        meet_fault(debugger);
    else if (stride.stop == MACHINE_HALTED)
        motion_end(debugger, false);
    else if (motion->goal == GOAL_TAIL_CALL)
        look_for_tail_call(debugger);
    else if (meet_breakpoints(debugger, stride) && motion->reason != STOP_AT_START)
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else if (stride.stop == MACHINE_BREAK_OPCODE && !debugger->options.never_stops)
        motion_stop(debugger, STOP_AT_BREAK_OPCODE);
    else if ((walk_is_at_place(&motion->walk) && is_goal(debugger)) ||
             (is_resting && history_now(debugger->history) >= motion->rest_by))
        motion_stop(debugger, motion->reason);
}
