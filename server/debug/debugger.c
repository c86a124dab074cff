#include "server/debug/debugger.h"

#include <assert.h>

#include "server/debug/inspect/slots.h"
#include "server/debug/stepping/backward.h"
#include "server/debug/stepping/forward.h"
#include "server/debug/stepping/screen_moves.h"

// A step may run one instruction at a time. Doing many of those in one call spares the caller reading the
// clock after each.
enum { RUNS_PER_WORK = 256 };

Debugger *debugger_new(Target *target, Machine *machine, Breakpoints *breakpoints, DebuggerOptions options) {
    Debugger *debugger = mem_alloc(sizeof *debugger);
    *debugger = (Debugger){.target = target, .breakpoints = breakpoints, .options = options};
    ProgramIo io = options.io;
    io.context = debugger;
    io.print = motion_print;
    debugger->history = history_new(machine, target->map, io);
    debugger->motion = mem_zeroed(1, sizeof *debugger->motion);
    debugger->motion->walk = (Walk){.target = target, .history = debugger->history};
    return debugger;
}

void debugger_free(Debugger *debugger) {
    if (!debugger) return;
    walk_free(&debugger->motion->walk);
    hits_free(&debugger->motion->search.hits);
    motion_end_pixel_search(debugger->motion);
    free(debugger->motion);
    hits_free(&debugger->hits);
    history_free(debugger->history);
    free(debugger);
}

static void forget_notes_on_future(Debugger *debugger) {
    hits_forget_future(debugger->breakpoints, history_now(debugger->history));
    slots_forget_future(debugger->target, debugger_machine(debugger));
}

void debugger_note_edit(Debugger *debugger) {
    assert(debugger->state == DEBUGGER_STOPPED);
    history_record_edit(debugger->history);
    forget_notes_on_future(debugger);
    debugger->stopped_on_unmended_fault = false;
}

void debugger_forget_future(Debugger *debugger) {
    history_forget_future(debugger->history);
    forget_notes_on_future(debugger);
}

void debugger_note_breakpoints(Debugger *debugger) {
    if (debugger->state == DEBUGGER_MOVING && motion_heeds_breakpoints(debugger))
        walk_set_stop_points(&debugger->motion->walk, &debugger->breakpoints->stop_points);
}

static bool is_just_after_store(const Debugger *debugger) {
    return debugger->state == DEBUGGER_STOPPED && debugger->reason == STOP_AT_BREAKPOINT &&
           debugger->hits.kind == BREAK_ON_WRITE && debugger->target->has_words &&
           debugger->stop_address == machine_pc(debugger_machine(debugger));
}

// A store never jumps, so after one the address before the program counter lies within the word that stored.
CallFrames debugger_call_frames(const Debugger *debugger) {
    if (!is_just_after_store(debugger)) return call_frames_of(debugger->target, debugger_machine(debugger));
    Machine *storing = machine_copy(debugger_machine(debugger));
    machine_set_register(storing, MACHINE_PC_REGISTER, debugger->stop_address - 1);
    CallFrames frames = call_frames_of(debugger->target, storing);
    machine_free(storing);
    for (size_t i = 0; i < frames.count && frames.items[i].address == debugger->stop_address - 1; i++)
        frames.items[i].address++;
    return frames;
}

// ---- Moves

static void begin_move(Debugger *debugger, Granularity granularity) {
    assert(debugger->state == DEBUGGER_STOPPED);
    Motion *motion = debugger->motion;
    motion->last = walk_moment(&motion->walk);
    motion->began_after_store = is_just_after_store(debugger);
    if (granularity != BY_INSTRUCTION && motion->began_after_store)
        motion->last.entry = source_map_entry_at(debugger->target->map, --motion->last.address);
    debugger->state = DEBUGGER_MOVING;
    motion->granularity = granularity;
    motion->reason = STOP_AFTER_STEP;
}

void debugger_start(Debugger *debugger, bool stop_on_entry) {
    assert(debugger->breakpoints->target == debugger->target);
    begin_move(debugger, BY_WORD);
    forward_start(debugger, stop_on_entry && !debugger->options.never_stops);
}

void debugger_move(Debugger *debugger, MoveKind move, Granularity granularity) {
    begin_move(debugger, granularity);
    if (move == MOVE_BACK || move == MOVE_REWIND)
        backward_begin(debugger, move == MOVE_BACK ? GOAL_EARLIER_PLACE : GOAL_EARLIER_HIT);
    else if (debugger->stopped_on_unmended_fault)
        motion_end(debugger, true);
    else if (machine_halted(debugger_machine(debugger)))
        motion_end(debugger, false);
    else
        forward_begin(debugger, move);
}

void debugger_step_into(Debugger *debugger, Callee callee) {
    begin_move(debugger, BY_WORD);
    debugger->motion->last = walk_moment(&debugger->motion->walk); // callees count from the next word
    if (debugger->stopped_on_unmended_fault)
        motion_end(debugger, true);
    else
        forward_begin_into(debugger, callee);
}

void debugger_go_to_frame(Debugger *debugger, uint64_t screen_frame) {
    motion_end_pixel_search(debugger->motion);
    if (debugger->state == DEBUGGER_MOVING) motion_stop(debugger, STOP_ON_PAUSE);
    begin_move(debugger, BY_WORD);
    screen_move_begin_to_frame(debugger, screen_frame);
}

void debugger_go_to_pixel(Debugger *debugger, ScreenBuffer buffer, ScreenPoint point) {
    begin_move(debugger, BY_WORD);
    screen_move_begin_to_pixel(debugger, buffer, point);
}

bool debugger_is_playing(const Debugger *debugger) {
    return debugger->state == DEBUGGER_MOVING && debugger->motion->goal < GOAL_NEAREST_WORD;
}

void debugger_end(Debugger *debugger) {
    motion_end(debugger, false);
}

void debugger_pause_at_frame_end(Debugger *debugger) {
    screen_move_begin_to_yield(debugger, STOP_ON_PAUSE);
}

bool debugger_is_pausing(const Debugger *debugger) {
    return debugger->state == DEBUGGER_MOVING && debugger->motion->reason == STOP_ON_PAUSE;
}

void debugger_pause(Debugger *debugger) {
    if (debugger->state != DEBUGGER_MOVING || debugger_is_pausing(debugger)) return;
    debugger->options.io.input->is_wanted = false;
    if (debugger->motion->phase == PHASE_FORWARD || debugger->motion->phase == PHASE_FIND_TAIL_CALL)
        motion_stop_at_word(debugger, STOP_ON_PAUSE);
    else if (screen_move_is_under_way(debugger))
        screen_move_pause(debugger);
    else
        backward_pause(debugger);
}

// ---- Working

// True if that took so little time that more may follow at once.
static bool work_once(Debugger *debugger) {
    uint64_t before = machine_effort(debugger_machine(debugger));
    debugger->motion->slice_was_slow = false;
    if (debugger->motion->phase == PHASE_FORWARD)
        forward_work(debugger);
    else if (screen_move_is_under_way(debugger))
        screen_move_work(debugger);
    else
        backward_work(debugger);
    uint64_t moved = machine_effort(debugger_machine(debugger)) - before;
    return moved <= MAX_STEPS_PER_RUN / RUNS_PER_WORK && !debugger->motion->slice_was_slow;
}

void debugger_work(Debugger *debugger) {
    history_set_frame_limit(debugger->history, NO_FRAME_LIMIT);
    for (int i = 0; i < RUNS_PER_WORK && debugger->state == DEBUGGER_MOVING; i++)
        if (!work_once(debugger)) break;
}

void debugger_play(Debugger *debugger, uint64_t screen_frame_limit) {
    history_set_frame_limit(debugger->history, screen_frame_limit);
    bool was_open = machine_screen(debugger_machine(debugger))->is_open;
    for (int i = 0; i < RUNS_PER_WORK && debugger_is_playing(debugger) && work_once(debugger); i++) {
        const MachineScreen *screen = machine_screen(debugger_machine(debugger));
        if (screen->frame > screen_frame_limit || screen->is_open != was_open) break;
    }
}
