#include "server/dap/screen/window_input.h"

#include "server/dap/run_state.h"
#include "server/dap/screen/display.h"
#include "server/dap/screen/live_input.h"
#include "server/dap/screen/moves.h"

enum { LEFT_BUTTON = 1, LEFT_KEY = 19, RIGHT_KEY = 20 };

static void act_while_stopped(Adapter *adapter, InputEvent event) {
    Timeline timeline = history_timeline(adapter->launch.debugger->history);
    bool is_key_down = event.kind == INPUT_KEY_DOWN;
    char *refusal = NULL;
    if (event.kind == INPUT_MOUSE_DOWN && event.button == LEFT_BUTTON)
        refusal = moves_go_to_pixel(adapter, adapter->launch.display.buffer_while_stopped, event.x, event.y);
    else if (is_key_down && event.code == LEFT_KEY && timeline.frame > timeline.first_frame)
        refusal = moves_go_to_frame(adapter, (int64_t)timeline.frame - 1);
    else if (is_key_down && event.code == RIGHT_KEY)
        refusal = moves_go_to_frame(adapter, (int64_t)timeline.frame + 1);
    if (refusal) output_note(adapter, "%s\n", refusal);
    free(refusal);
    if (adapter->run == RUN_MOVING) run_tell_continued(adapter);
}

// A key that is held when a breakpoint stops the game goes on repeating. That must not leave the stop.
static bool is_left_over_from_play(const Adapter *adapter, InputEvent event) {
    bool is_key = event.kind == INPUT_KEY_DOWN || event.kind == INPUT_KEY_UP;
    return is_key && event.code == adapter->launch.playback.key_held_in_play;
}

static void note_play(Adapter *adapter, InputEvent event) {
    uint32_t *held = &adapter->launch.playback.key_held_in_play;
    if (event.kind == INPUT_KEY_DOWN && debugger_is_playing(adapter->launch.debugger)) *held = event.code;
    if (event.kind == INPUT_KEY_UP && event.code == *held) *held = 0;
}

void window_input_poll(Adapter *adapter) {
    const DapWindow *window = &adapter->host.window;
    if (!display_has_window(adapter)) return;
    InputEvent event;
    for (DapWindowNews news; (news = window->poll(window->context, &event)) != DAP_WINDOW_QUIET;) {
        if (news == DAP_WINDOW_CLOSE_ASKED) {
            run_close(adapter);
            dap_send_event(adapter, "terminated", NULL);
            return;
        }
        live_input_add(adapter, event);
        if (adapter->run == RUN_STOPPED && !is_left_over_from_play(adapter, event))
            act_while_stopped(adapter, event);
        else
            note_play(adapter, event);
    }
}
