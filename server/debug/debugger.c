#include "server/debug/debugger.h"

#include <inttypes.h>

#include "base/cli.h"
#include "server/debug/motion.h"
#include "vm/machine/screen.h"

// Single steps come in batches, so that the caller need not read the clock for each.
enum { STRIDES_PER_WORK = 256 };

bool motion_print(void *context, Channel channel, Text text) {
    Debugger *debugger = context;
    const World *world = &debugger->options.world;
    bool wants_more = world->print(world->context, channel, text);
    debugger->motion->slice_was_slow |= !wants_more;
    return wants_more;
}

Debugger *debugger_new(const Target *target, Machine *machine, Breakpoints *breakpoints,
                       DebuggerOptions options) {
    Debugger *debugger = mem_alloc(sizeof *debugger);
    *debugger = (Debugger){.target = target, .breakpoints = breakpoints, .options = options};
    World world = options.world;
    world.context = debugger;
    world.print = motion_print;
    debugger->history = history_new(machine, target->map, world);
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
    debugger->stopped_on_unmended_fault = false;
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

// A store never jumps, so the address before the program counter then lies within it.
static bool is_just_after_store(const Debugger *debugger) {
    return debugger->state == DEBUGGER_STOPPED && debugger->reason == STOP_AT_BREAKPOINT &&
           debugger->hits.kind == BREAK_ON_WRITE && debugger->target->has_words &&
           debugger->stop_address == machine_pc(debugger_machine(debugger));
}

Frames debugger_frames(const Debugger *debugger) {
    if (!is_just_after_store(debugger)) return frames_of(debugger->target, debugger_machine(debugger));
    Machine *storing = machine_copy(debugger_machine(debugger));
    machine_set_register(storing, MACHINE_PC_REGISTER, debugger->stop_address - 1);
    Frames frames = frames_of(debugger->target, storing);
    machine_free(storing);
    for (size_t i = 0; i < frames.count && frames.items[i].address == debugger->stop_address - 1; i++)
        frames.items[i].address++;
    return frames;
}

// ---- Moves

void motion_stop(Debugger *debugger, StopReason reason) {
    debugger->state = DEBUGGER_STOPPED;
    debugger->reason = reason;
    debugger->options.world.input->is_wanted = false;
    debugger->stop_address = machine_pc(debugger_machine(debugger));
    debugger->stopped_on_unmended_fault = reason == STOP_ON_FAULT;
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
static void add_final_stack(const Target *target, const Machine *machine, Buffer *out) {
    if (machine_stack_depth(machine, MACHINE_DATA_STACK) == 0) return;
    buffer_add_string(out, "Final stack: ");
    value_add_stack(target, machine, out);
    buffer_add_char(out, '\n');
}

// Else a graphical program would seem to hang.
static void tell_of_screen(Debugger *debugger) {
    const MachineScreen *screen = machine_screen(debugger_machine(debugger));
    if (debugger->has_told_of_screen || !screen || !screen->is_open) return;
    debugger->has_told_of_screen = true;
    char *line = mem_printf("The program has opened the screen (%" PRIu32 " by %" PRIu32
                            "), but the debugger has no window. "
                            "Its only keys and mouse are those of an events file: one beside it, or the "
                            "launch option `events`.\n",
                            screen->width, screen->height);
    motion_print(debugger, CHANNEL_CONSOLE, text_of(line));
    free(line);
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
    tell_of_screen(debugger);
    debugger->state = DEBUGGER_ENDED;
    debugger->exit_status = has_faulted ? EXIT_PROGRAM_ERROR : EXIT_OK;
    Buffer report = {0};
    if (has_faulted)
        add_fault_report(debugger, &report);
    else if (debugger->motion->walk.below > 0)
        add_final_stack(debugger->target, debugger_machine(debugger), &report);
    motion_print(debugger, has_faulted ? CHANNEL_FAULT : CHANNEL_CONSOLE, buffer_text(&report));
    buffer_free(&report);
    tell_of_launch_path(debugger);
}

Places motion_places(Granularity granularity) {
    return granularity == BY_INSTRUCTION ? PLACES_INSTRUCTIONS : PLACES_WORDS;
}

static void set_off(Debugger *debugger, Granularity granularity) {
    Motion *motion = debugger->motion;
    motion->last = walk_visit(&motion->walk);
    motion->began_after_store = is_just_after_store(debugger);
    if (granularity != BY_INSTRUCTION && motion->began_after_store)
        motion->last.entry = source_map_entry_at(debugger->target->map, --motion->last.address);
    debugger->state = DEBUGGER_MOVING;
    motion->granularity = granularity;
    motion->reason = STOP_AFTER_STEP;
}

void debugger_start(Debugger *debugger, bool stop_on_entry) {
    set_off(debugger, BY_WORD);
    forward_start(debugger, stop_on_entry && !debugger->options.never_stops);
}

void debugger_move(Debugger *debugger, Move move, Granularity granularity) {
    set_off(debugger, granularity);
    if (move == MOVE_BACK || move == MOVE_REWIND)
        backward_begin(debugger, move == MOVE_BACK ? GOAL_EARLIER_PLACE : GOAL_EARLIER_HIT);
    else if (debugger->stopped_on_unmended_fault)
        motion_end(debugger, true);
    else
        forward_begin(debugger, move);
}

void debugger_step_into(Debugger *debugger, Callee callee) {
    set_off(debugger, BY_WORD);
    debugger->motion->last = walk_visit(&debugger->motion->walk); // callees count from the next word
    if (debugger->stopped_on_unmended_fault)
        motion_end(debugger, true);
    else
        forward_begin_into(debugger, callee);
}

bool debugger_is_pausing(const Debugger *debugger) {
    return debugger->state == DEBUGGER_MOVING && debugger->motion->reason == STOP_ON_PAUSE;
}

void debugger_pause(Debugger *debugger) {
    if (debugger->state != DEBUGGER_MOVING || debugger_is_pausing(debugger)) return;
    debugger->options.world.input->is_wanted = false;
    if (debugger->motion->phase == PHASE_FORWARD)
        forward_come_to_rest(debugger, STOP_ON_PAUSE);
    else
        backward_pause(debugger);
}

void debugger_work(Debugger *debugger) {
    for (int i = 0; i < STRIDES_PER_WORK && debugger->state == DEBUGGER_MOVING; i++) {
        uint64_t before = machine_effort(debugger_machine(debugger));
        debugger->motion->slice_was_slow = false;
        (debugger->motion->phase == PHASE_FORWARD ? forward_work : backward_work)(debugger);
        uint64_t moved = machine_effort(debugger_machine(debugger)) - before;
        if (moved > STRIDE_STEPS / STRIDES_PER_WORK || debugger->motion->slice_was_slow) break;
    }
    tell_of_screen(debugger);
}
