#include "server/debug/debugger.h"

#include "base/cli.h"
#include "server/debug/motion.h"

// Single steps come in batches, so that the caller need not read the clock for each.
enum { STRIDES_PER_WORK = 256 };

static bool print_output(void *context, Text text) {
    Debugger *debugger = context;
    bool wants_more = debugger->options.print(debugger->options.context, CHANNEL_OUTPUT, text);
    debugger->motion->has_laboured |= !wants_more;
    return wants_more;
}

Debugger *debugger_new(const Target *target, Machine *machine, Breakpoints *breakpoints,
                       DebuggerOptions options) {
    Debugger *debugger = mem_alloc(sizeof *debugger);
    *debugger = (Debugger){.target = target, .breakpoints = breakpoints, .options = options};
    debugger->history = history_new(machine, (World){options.input, options.sandbox, debugger, print_output});
    debugger->motion = mem_zeroed(1, sizeof *debugger->motion);
    debugger->motion->walk = (Walk){.target = target, .history = debugger->history};
    return debugger;
}

void debugger_free(Debugger *debugger) {
    if (!debugger) return;
    walk_free(&debugger->motion->walk);
    hits_free(&debugger->motion->search.hits);
    free(debugger->motion);
    hits_free(&debugger->hits);
    history_free(debugger->history);
    free(debugger);
}

Machine *debugger_machine(const Debugger *debugger) {
    return history_machine(debugger->history);
}

void debugger_note_edit(Debugger *debugger) {
    history_record_edit(debugger->history);
    hits_forget_future(debugger->breakpoints, history_now(debugger->history));
    debugger->is_doomed = false;
}

void debugger_note_breakpoints(Debugger *debugger) {
    Motion *motion = debugger->motion;
    bool heeds_them = motion->goal < GOAL_REST || motion->goal == GOAL_EARLIER_HIT;
    if (debugger->state == DEBUGGER_MOVING && heeds_them && !debugger->options.never_stops)
        walk_set_traps(&motion->walk, &debugger->breakpoints->traps);
}

void debugger_add_fault(const Debugger *debugger, Buffer *out) {
    buffer_add_string(out, debugger->fault.name);
    if (debugger->fault.detail.text[0]) buffer_printf(out, ": %s", debugger->fault.detail.text);
}

// ---- Moves

void motion_stop(Debugger *debugger, StopReason reason) {
    debugger->state = DEBUGGER_STOPPED;
    debugger->reason = reason;
    debugger->is_doomed = reason == STOP_ON_FAULT;
}

static void add_fault_report(const Debugger *debugger, Buffer *out) {
    buffer_add_string(out, "error: ");
    debugger_add_fault(debugger, out);
    buffer_add_char(out, '\n');
    Frames frames = frames_of(debugger->target, debugger_machine(debugger));
    frames_add_backtrace(debugger->target, frames, out);
    free(frames.items);
}

// A step past the last word ends the run, and so leaves no stop at which to see what that word did.
static void add_final_stack(const Machine *machine, Buffer *out) {
    if (machine_stack_depth(machine, MACHINE_DATA_STACK) == 0) return;
    buffer_add_string(out, "Final stack: ");
    value_add_stack(machine, out);
    buffer_add_char(out, '\n');
}

void motion_end(Debugger *debugger, bool has_faulted) {
    debugger->state = DEBUGGER_ENDED;
    debugger->exit_status = has_faulted ? EXIT_PROGRAM_ERROR : EXIT_OK;
    Buffer report = {0};
    if (has_faulted)
        add_fault_report(debugger, &report);
    else if (debugger->motion->walk.below > 0)
        add_final_stack(debugger_machine(debugger), &report);
    debugger->options.print(debugger->options.context, has_faulted ? CHANNEL_FAULT : CHANNEL_LOG,
                            buffer_text(&report));
    buffer_free(&report);
}

Places motion_places(Granularity granularity) {
    return granularity == BY_INSTRUCTION ? PLACES_INSTRUCTIONS : PLACES_WORDS;
}

static void set_off(Debugger *debugger, Granularity granularity) {
    Motion *motion = debugger->motion;
    debugger->state = DEBUGGER_MOVING;
    motion->granularity = granularity;
    motion->reason = STOP_AFTER_STEP;
    motion->last = walk_visit(&motion->walk);
}

void debugger_start(Debugger *debugger, bool stop_on_entry) {
    set_off(debugger, BY_WORD);
    forward_start(debugger, stop_on_entry && !debugger->options.never_stops);
}

void debugger_move(Debugger *debugger, Move move, Granularity granularity) {
    set_off(debugger, granularity);
    if (move == MOVE_BACK || move == MOVE_REWIND)
        backward_begin(debugger, move == MOVE_BACK ? GOAL_EARLIER_PLACE : GOAL_EARLIER_HIT);
    else if (debugger->is_doomed)
        motion_end(debugger, true);
    else
        forward_begin(debugger, move);
}

void debugger_step_into(Debugger *debugger, Callee callee) {
    set_off(debugger, BY_WORD);
    if (debugger->is_doomed)
        motion_end(debugger, true);
    else
        forward_begin_into(debugger, callee);
}

bool debugger_is_pausing(const Debugger *debugger) {
    return debugger->state == DEBUGGER_MOVING && debugger->motion->reason == STOP_ON_PAUSE;
}

void debugger_pause(Debugger *debugger) {
    if (debugger->state != DEBUGGER_MOVING || debugger_is_pausing(debugger)) return;
    if (debugger->motion->phase == PHASE_FORWARD)
        forward_come_to_rest(debugger, STOP_ON_PAUSE);
    else
        backward_pause(debugger);
}

void debugger_work(Debugger *debugger) {
    for (int i = 0; i < STRIDES_PER_WORK && debugger->state == DEBUGGER_MOVING; i++) {
        uint64_t before = history_now(debugger->history);
        debugger->motion->has_laboured = false;
        (debugger->motion->phase == PHASE_FORWARD ? forward_work : backward_work)(debugger);
        uint64_t moved = history_now(debugger->history) - before;
        if (moved > STRIDE_STEPS / STRIDES_PER_WORK || debugger->motion->has_laboured) return;
    }
}
