#include "server/debug/stepping/motion.h"

#include "base/cli.h"
#include "vm/machine/screen.h"

// How far a pause runs on to find a word. No word takes this many instructions but a long string, so the
// limit is met only in code that has no source.
enum { MAX_STEPS_TO_WORD = 50000 };

bool motion_print(void *context, OutputChannel channel, Text text) {
    Debugger *debugger = context;
    const ProgramIo *io = &debugger->options.io;
    bool wants_more = io->print(io->context, channel, text);
    debugger->motion->slice_was_slow |= !wants_more;
    return wants_more;
}

// ---- Stopping and ending

void motion_stop(Debugger *debugger, StopReason reason) {
    debugger->state = DEBUGGER_STOPPED;
    debugger->reason = reason;
    debugger->options.io.input->is_wanted = false;
    debugger->stop_address = machine_pc(debugger_machine(debugger));
    debugger->stopped_on_unmended_fault = reason == STOP_ON_FAULT;
}

static void add_fault_report(const Debugger *debugger, Buffer *out) {
    char *fault = value_describe_fault(&debugger->fault);
    buffer_printf(out, "error: %s\n", fault);
    free(fault);
    CallFrames frames = call_frames_of(debugger->target, debugger_machine(debugger));
    call_frames_add_backtrace(debugger->target, frames, out);
    free(frames.items);
}

// A step past the last word ends the run, and so leaves no stop at which to see what that word did.
static void add_final_stack(const Target *target, const Machine *machine, Buffer *out) {
    if (machine_stack_depth(machine, MACHINE_DATA_STACK) == 0) return;
    buffer_add_string(out, "Final stack: ");
    value_add_stack(target, machine, out);
    buffer_add_char(out, '\n');
}

static void tell_of_launch_path(Debugger *debugger) {
    const MachineScreen *screen = machine_screen(debugger_machine(debugger));
    if (!screen || !screen->launch_path[0]) return;
    Buffer line = {0};
    buffer_add_string(&line, "The program asked for `");
    report_add_printable(&line, text_of(screen->launch_path));
    buffer_add_string(&line, "` to be launched next, which the debugger does not do.\n");
    motion_print(debugger, CHANNEL_CONSOLE, buffer_text(&line));
    buffer_free(&line);
}

void motion_end(Debugger *debugger, bool has_faulted) {
    debugger->state = DEBUGGER_ENDED;
    debugger->exit_status = has_faulted ? EXIT_PROGRAM_ERROR : EXIT_OK;
    Buffer report = {0};
    if (has_faulted)
        add_fault_report(debugger, &report);
    else if (debugger->motion->walk.depth_limit > 0)
        add_final_stack(debugger->target, debugger_machine(debugger), &report);
    motion_print(debugger, has_faulted ? CHANNEL_FAULT : CHANNEL_CONSOLE, buffer_text(&report));
    buffer_free(&report);
    tell_of_launch_path(debugger);
}

// ---- Goals

PlaceKind motion_places(Granularity granularity) {
    return granularity == BY_INSTRUCTION ? PLACES_INSTRUCTIONS : PLACES_WORDS;
}

bool motion_heeds_breakpoints(const Debugger *debugger) {
    return !debugger->options.never_stops &&
           (debugger->motion->goal < GOAL_NEAREST_WORD || debugger->motion->goal == GOAL_EARLIER_HIT);
}

void motion_go_forward(Debugger *debugger, MotionGoal goal, PlaceKind places, size_t depth_limit) {
    Motion *motion = debugger->motion;
    motion->goal = goal;
    motion->phase = PHASE_FORWARD;
    walk_begin(&motion->walk, places, depth_limit,
               motion_heeds_breakpoints(debugger) ? &debugger->breakpoints->stop_points : NULL);
}

void motion_go_to_time(Motion *motion, MotionPhase phase, uint64_t time, StopReason reason) {
    motion->phase = phase;
    motion->destination = time;
    motion->reason = reason;
}

void motion_end_pixel_search(Motion *motion) {
    pixel_search_free(motion->pixel_search);
    motion->pixel_search = NULL;
}

void motion_stop_at_word(Debugger *debugger, StopReason reason) {
    Motion *motion = debugger->motion;
    motion->reason = reason;
    motion->give_up_time = history_now(debugger->history) + MAX_STEPS_TO_WORD;
    // An empty loop has no word to stop at but its `]`.
    motion_go_forward(debugger, GOAL_NEAREST_WORD,
                      reason == STOP_ON_PAUSE ? PLACES_WORDS_AND_CLOSERS : PLACES_WORDS, ANY_DEPTH);
    if (walk_is_at_place(&motion->walk)) motion_stop(debugger, reason);
}
