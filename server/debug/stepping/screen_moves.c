#include "server/debug/stepping/screen_moves.h"

#include "server/debug/stepping/backward.h"
#include "server/debug/stepping/forward.h"

// ---- To the end of a frame

void screen_move_begin_to_frame(Debugger *debugger, uint64_t screen_frame) {
    Motion *motion = debugger->motion;
    motion->goal = GOAL_FRAME_END;
    motion->phase = PHASE_RUN_TO_YIELD;
    motion->screen_frame = screen_frame;
    walk_begin(&motion->walk, PLACES_WORDS, 0, NULL);
    history_jump_towards_frame(debugger->history, screen_frame);
}

void screen_move_begin_to_yield(Debugger *debugger, StopReason reason) {
    debugger->motion->goal = GOAL_FRAME_END;
    motion_go_to_time(debugger->motion, PHASE_GO_TO_YIELD, history_now(debugger->history) - 1, reason);
}

static void run_to_yield(Debugger *debugger) {
    Motion *motion = debugger->motion;
    History *history = debugger->history;
    uint64_t furthest = history_furthest(history);
    history_set_frame_limit(history, motion->screen_frame);
    MachineStop stop = history_run(history, MAX_STEPS_PER_RUN, 0).stop;
    if (history_furthest(history) > furthest) hits_note_unheeded_run(debugger->breakpoints);

    if (history_timeline(history).frame > motion->screen_frame) {
        screen_move_begin_to_yield(debugger, STOP_AT_FRAME_END);
    } else if (stop == MACHINE_FAULTED) {
        forward_meet_fault(debugger);
    } else if (stop == MACHINE_HALTED) {
        motion->last = walk_moment(&motion->walk);
        backward_begin(debugger, GOAL_LAST_WORD);
    }
}

static void go_to_yield(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (!history_seek(debugger->history, motion->destination, MAX_STEPS_PER_RUN)) return;
    history_forget_last_yield(debugger->history);
    motion_stop(debugger, motion->reason);
}

// ---- To the origin of a pixel

void screen_move_begin_to_pixel(Debugger *debugger, ScreenBuffer buffer, ScreenPoint point) {
    Motion *motion = debugger->motion;
    motion->goal = GOAL_PIXEL_ORIGIN;
    motion->phase = PHASE_SEARCH_PIXEL;
    motion->pixel_search = pixel_search_new(debugger->history, buffer, point);
}

static void search_pixel(Debugger *debugger) {
    Motion *motion = debugger->motion;
    PixelOrigin origin;
    if (!pixel_search_work(motion->pixel_search, MAX_STEPS_PER_RUN, &origin)) return;
    motion_end_pixel_search(motion);
    debugger->pixel_origin = origin.kind;
    motion_go_to_time(motion, PHASE_GO_AND_STOP, origin.time, STOP_AT_PIXEL_ORIGIN);
}

// ---- Both

bool screen_move_is_under_way(const Debugger *debugger) {
    return debugger->motion->phase >= PHASE_RUN_TO_YIELD;
}

// The way to a yield that has been found is short, so a pause lets that move end.
void screen_move_pause(Debugger *debugger) {
    Motion *motion = debugger->motion;
    if (motion->phase == PHASE_GO_TO_YIELD) return;
    motion_end_pixel_search(motion);
    motion_stop_at_word(debugger, STOP_ON_PAUSE);
}

void screen_move_work(Debugger *debugger) {
    debugger->motion->slice_was_slow = true;
    if (debugger->motion->phase == PHASE_RUN_TO_YIELD)
        run_to_yield(debugger);
    else if (debugger->motion->phase == PHASE_GO_TO_YIELD)
        go_to_yield(debugger);
    else
        search_pixel(debugger);
}
