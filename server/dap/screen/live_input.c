#include "server/dap/screen/live_input.h"

enum {
    // More than the program's queues can take in one frame.
    MAX_WAITING_EVENTS = 256,
    // More keys than anyone holds. It matters only for a client that never lets go of any.
    MAX_HELD = 32,
    // It goes down both when pressed and when released.
    SHIFT_CODE = 255,
};

static bool is_key(InputEvent event) {
    return event.kind == INPUT_KEY_DOWN || event.kind == INPUT_KEY_UP;
}

static bool is_press(InputEvent event) {
    return event.kind == INPUT_MOUSE_DOWN || (event.kind == INPUT_KEY_DOWN && event.code != SHIFT_CODE);
}

static bool is_same_key_or_button(InputEvent a, InputEvent b) {
    return is_key(a) == is_key(b) && (is_key(a) ? a.code == b.code : a.button == b.button);
}

// `held` has the press of each key and button that is down. A button's place follows the mouse.
static void track_held(InputEvents *held, InputEvent event) {
    if (event.kind == INPUT_MOUSE_MOVE) {
        VEC_EACH (press, held) press->x = event.x, press->y = event.y;
        return;
    }
    vec_keep_if(press, held, !is_same_key_or_button(*press, event));
    if (!is_press(event)) return;
    if (held->count == MAX_HELD) vec_splice_zeros(held, 0, 1, 0);
    vec_push(held, event);
}

void live_input_add(Adapter *adapter, InputEvent event) {
    Playback *playback = &adapter->launch.playback;
    const Debugger *debugger = adapter->launch.debugger;
    if (!playback->live) return;
    track_held(&playback->held_by_user, event);
    InputEvents *waiting = &playback->live->events;
    if (adapter->run != RUN_MOVING || !debugger_is_playing(debugger) || waiting->count >= MAX_WAITING_EVENTS)
        return;
    if (!history_is_in_past(debugger->history) || waiting->count > 0 || is_press(event))
        vec_push(waiting, event);
}

// The user may have let go of a key during a stop, or in a future that has been discarded. The program would
// take that key to be down for ever.
static void release_keys(Playback *playback, const InputLog *log) {
    InputEvents stuck = {0};
    VEC_EACH (answer, &log->answers) {
        LoggedFrame frame = logged_frame_of(answer);
        for (size_t i = 0; i < frame.event_count; i++) track_held(&stuck, frame.events[i]);
    }
    VEC_EACH (event, &playback->live->events) track_held(&stuck, *event);
    VEC_EACH (held, &playback->held_by_user)
        vec_keep_if(press, &stuck, !is_same_key_or_button(*press, *held));
    VEC_EACH (press, &stuck) press->kind = is_key(*press) ? INPUT_KEY_UP : INPUT_MOUSE_UP;
    // They go first, so that of two arrow keys the one that has just been pressed has the last word.
    if (stuck.count > 0) vec_replace(&playback->live->events, 0, 0, &stuck);
    vec_free(&stuck);
}

void live_input_start_frame(Adapter *adapter) {
    Playback *playback = &adapter->launch.playback;
    Debugger *debugger = adapter->launch.debugger;
    if (playback->live->events.count > 0 && history_is_in_past(debugger->history))
        debugger_forget_future(debugger);
    if (history_is_in_past(debugger->history) || playback->has_released_keys) return;
    playback->has_released_keys = true;
    release_keys(playback, history_log(debugger->history));
}
