#include "server/debug/stepping/forward.h"

#include "server/debug/stepping/backward.h"

// The callee of a tail call takes over its caller's call frame, so stepping over it means waiting for that to
// return.
static void step_over_last(Motion *motion) {
    RunMoment from = motion->last;
    bool is_tail = from.entry && from.entry->is_tail && motion->granularity != BY_INSTRUCTION;
    motion->walk.awaits_tail_return = is_tail && from.depth > 0;
    motion->walk.depth_limit = motion->walk.awaits_tail_return ? from.depth : from.depth + 1;
}

static void approach_callee(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (motion->last.entry != motion->callee.entry) {
        motion_go_forward(debugger, GOAL_CALLER, PLACES_WORDS, ANY_DEPTH);
        step_over_last(motion);
    } else if (motion->callee.quotation != MAP_NONE && !motion->callee.entry->is_tail) {
        motion_go_forward(debugger, GOAL_QUOTATION, PLACES_WORDS, motion->last.depth + 2);
    } else {
        motion_go_forward(debugger, GOAL_PLACE, PLACES_WORDS, ANY_DEPTH);
    }
}

// The machine is at one of the walk's places. True if the move ends here; otherwise sets it up to go on.
static bool is_goal(Debugger *debugger) {
    Motion *motion = debugger->motion;
    RunMoment here = walk_moment(&motion->walk);
    if (motion->goal == GOAL_QUOTATION)
        return here.depth <= motion->last.depth || !here.entry ||
               here.entry->symbol == motion->callee.quotation;
    bool follows_line = motion->goal == GOAL_NEW_LINE || motion->goal == GOAL_CALLER;
    if (!follows_line || !moment_continues_line(motion->last, here)) return true;

    motion->last = here;
    if (motion->goal == GOAL_CALLER)
        approach_callee(debugger);
    else if (motion->walk.depth_limit != ANY_DEPTH)
        step_over_last(motion);
    return false;
}

// Counts the breakpoints here, and passes on what they log.
static bool meet_breakpoints(Debugger *debugger, RunResult result) {
    if (debugger->options.never_stops) return false;
    Hits *hits = &debugger->hits;
    bool asks_to_stop = hits_find(debugger->breakpoints,
                                  (Arrival){.machine = debugger_machine(debugger), .result = result}, hits);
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
    if (meet_breakpoints(debugger, (RunResult){0}))
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else if (is_past_last && walk_is_at_place(&motion->walk) && is_goal(debugger))
        motion_stop(debugger, STOP_AFTER_STEP);
}

void forward_begin(Debugger *debugger, MoveKind move) {
    Motion *motion = debugger->motion;
    bool is_step = move == MOVE_OVER || move == MOVE_INTO;
    MotionGoal goal = is_step && motion->granularity == BY_LINE ? GOAL_NEW_LINE : GOAL_PLACE;
    size_t depth_limit = is_step ? ANY_DEPTH : move == MOVE_OUT ? motion->last.depth : 0;
    motion_go_forward(debugger, goal, motion_places(motion->granularity), depth_limit);
    if (move == MOVE_OVER) step_over_last(motion);
    leave_store(debugger);
}

void forward_begin_into(Debugger *debugger, Callee callee) {
    debugger->motion->callee = callee;
    approach_callee(debugger);
    leave_store(debugger);
}

void forward_start(Debugger *debugger, bool stop_on_entry) {
    hits_begin_run(debugger->breakpoints);
    bool is_at_breakpoint = meet_breakpoints(debugger, (RunResult){0});
    if (machine_halted(debugger_machine(debugger)))
        motion_end(debugger, false);
    else if (stop_on_entry)
        motion_stop_at_word(debugger, STOP_AT_START);
    else if (is_at_breakpoint)
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else
        forward_begin(debugger, MOVE_CONTINUE);
}

// A word may have taken its operands before it faults. Going back to its start lets the user see and mend
// them.
void forward_meet_fault(Debugger *debugger) {
    Motion *motion = debugger->motion;
    debugger->fault = *machine_fault(debugger_machine(debugger));
    motion->last = walk_moment(&motion->walk);
    bool is_mid_word =
        debugger->target->has_words && !source_map_stop_at(debugger->target->map, motion->last.address);
    if (debugger->options.never_stops)
        motion_end(debugger, true);
    else if (is_mid_word && motion->granularity != BY_INSTRUCTION)
        backward_begin(debugger, GOAL_FAULTING_WORD);
    else
        motion_stop(debugger, STOP_ON_FAULT);
}

// The move stays as it is, and tries the read again. A pause cannot get to the next word, so it stops here.
static void wait_for_input(Debugger *debugger) {
    debugger->motion->slice_was_slow = true;
    if (debugger->motion->goal == GOAL_NEAREST_WORD) motion_stop(debugger, debugger->motion->reason);
}

static bool should_stop_at_end(const Debugger *debugger) {
    return debugger->options.stops_at_end && !debugger->options.never_stops;
}

void forward_work(Debugger *debugger) {
    Motion *motion = debugger->motion;
    RunResult result = walk_advance(&motion->walk, MAX_STEPS_PER_RUN);
    bool seeks_nearest_word = motion->goal == GOAL_NEAREST_WORD;
    motion->has_met_break_opcode |= result.stop == MACHINE_BREAK_OPCODE;
    if (debugger->options.io.input->is_wanted)
        wait_for_input(debugger);
    else if (result.stop == MACHINE_FAULTED)
        forward_meet_fault(debugger);
    else if (result.stop == MACHINE_HALTED && should_stop_at_end(debugger))
        motion_stop(debugger, STOP_AT_END);
    else if (result.stop == MACHINE_HALTED)
        motion_end(debugger, false);
    else if (meet_breakpoints(debugger, result) && motion->reason != STOP_AT_START)
        motion_stop(debugger, STOP_AT_BREAKPOINT);
    else if (result.stop == MACHINE_BREAK_OPCODE && !debugger->options.never_stops)
        motion_stop(debugger, STOP_AT_BREAK_OPCODE);
    else if ((walk_is_at_place(&motion->walk) && is_goal(debugger)) ||
             (seeks_nearest_word && history_now(debugger->history) >= motion->give_up_time))
        motion_stop(debugger, motion->reason);
}
