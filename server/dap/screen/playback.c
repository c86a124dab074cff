#include "server/dap/screen/playback.h"

#include <inttypes.h>

#include "server/dap/screen/display.h"
#include "server/dap/screen/live_input.h"

enum {
    NANOSECONDS_IN_MILLISECOND = 1000 * 1000,
    // A program may present again and again within one long frame.
    MOST_NANOSECONDS_BETWEEN_PICTURES = 50 * NANOSECONDS_IN_MILLISECOND,
};

static bool is_paced(const Adapter *adapter) {
    return display_is_showing(adapter) && display_screen(adapter)->is_open;
}

static bool has_ended_frame(const Adapter *adapter) {
    uint64_t running = adapter->launch.playback.running_frame;
    return running > 0 && display_screen(adapter)->frame > running;
}

void playback_begin_move(Adapter *adapter) {
    Playback *playback = &adapter->launch.playback;
    playback->running_frame = 0;
    playback->has_released_keys = adapter->launch.display.owes_picture = false;
}

void playback_pause(Adapter *adapter) {
    Debugger *debugger = adapter->launch.debugger;
    if (debugger_is_playing(debugger) && has_ended_frame(adapter))
        debugger_pause_at_frame_end(debugger);
    else
        debugger_pause(debugger);
}

// ---- Frames

static void show(Adapter *adapter) {
    Playback *playback = &adapter->launch.playback;
    display_show(adapter);
    if (playback->has_new_tone) display_play_tone(adapter, display_screen(adapter)->tone_hertz);
    playback->has_new_tone = false;
}

// The clock stands still while the program is stopped, because each move has a new pacer.
static void start_frame(Adapter *adapter, uint64_t now) {
    Playback *playback = &adapter->launch.playback;
    Pacer *pacer = &playback->pacer;
    if (playback->running_frame == 0) *pacer = pacer_start(now, 0);
    uint64_t if_on_time = pacer->first_milliseconds + frame_live_milliseconds(pacer->frames);
    uint64_t milliseconds = pacer_start_frame(pacer, now);
    playback->running_frame = display_screen(adapter)->frame;
    playback->has_shown_frame = false;
    if (!playback->live) return;
    playback->live->delay_milliseconds = (uint32_t)(milliseconds - if_on_time);
    live_input_start_frame(adapter);
}

// Returns as playback_work does.
static int keep_pace(Adapter *adapter) {
    Playback *playback = &adapter->launch.playback;
    if (has_ended_frame(adapter) && !playback->has_shown_frame) {
        playback->has_shown_frame = true;
        show(adapter);
    }
    uint64_t now = adapter->host.nanoseconds(), due = pacer_next_due(&playback->pacer);
    if (has_ended_frame(adapter) && now < due) return (int)((due - now - 1) / NANOSECONDS_IN_MILLISECOND) + 1;
    if (has_ended_frame(adapter) || playback->running_frame == 0)
        start_frame(adapter, now);
    else if (now - adapter->launch.display.shown_at_nanoseconds > MOST_NANOSECONDS_BETWEEN_PICTURES)
        show(adapter);
    return 0;
}

// The last frame of the events file, if the run has yet to get past it.
static uint64_t end_of_recording(const Adapter *adapter) {
    const EventList *events = adapter->launch.events;
    bool is_ahead = events && events->last_frame >= display_screen(adapter)->frame &&
                    !adapter->launch.playback.has_met_end_of_recording;
    return is_ahead ? events->last_frame : NO_FRAME_LIMIT;
}

static void meet_end_of_recording(Adapter *adapter) {
    Debugger *debugger = adapter->launch.debugger;
    adapter->launch.playback.has_met_end_of_recording = true;
    output_note(adapter, "The events file ends with frame %" PRIu32 ".\n",
                adapter->launch.events->last_frame);
    if (debugger->options.never_stops)
        debugger_end(debugger);
    else
        debugger_pause_at_frame_end(debugger);
}

static int play(Adapter *adapter) {
    Playback *playback = &adapter->launch.playback;
    Debugger *debugger = adapter->launch.debugger;
    int wait = is_paced(adapter) ? keep_pace(adapter) : 0;
    if (wait > 0) return wait;

    uint64_t last_frame = end_of_recording(adapter), tones = display_screen(adapter)->tone_count;
    bool is_replay = history_is_in_past(debugger->history);
    debugger_play(debugger, is_paced(adapter) ? playback->running_frame : last_frame);
    playback->has_new_tone |= !is_replay && display_screen(adapter)->tone_count > tones;
    if (debugger_is_playing(debugger) && display_screen(adapter)->frame > last_frame)
        meet_end_of_recording(adapter);
    return 0;
}

int playback_work(Adapter *adapter) {
    Debugger *debugger = adapter->launch.debugger;
    LiveInput *live = adapter->launch.playback.live;
    int wait = 0;
    if (display_screen(adapter) && debugger_is_playing(debugger)) {
        wait = play(adapter);
    } else {
        // Input that was meant for the next frame must not reach one elsewhere in the run.
        if (live && !debugger_is_pausing(debugger)) live->events.count = live->delay_milliseconds = 0;
        debugger_work(debugger);
    }
    display_open_if_needed(adapter);
    if (live) live->has_live_clock = display_screen(adapter)->is_open && display_is_showing(adapter);
    return wait;
}
