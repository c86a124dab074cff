#include "server/dap/screen/display.h"

#include <inttypes.h>

#include "server/dap/base64.h"

// Together these bound what a response can have to wait behind.
enum { MAX_PICTURES_UNDER_WAY = 3, MAX_CHANGES_BYTES = 64 * 1024 };

bool display_is_showing(const Adapter *adapter) {
    return adapter->launch.display.is_open && adapter->launch.display.place != DISPLAY_NOWHERE;
}

bool display_has_window(const Adapter *adapter) {
    return adapter->launch.display.is_open && adapter->launch.display.place == DISPLAY_IN_WINDOW;
}

void display_add_timeline(cJSON *body, Timeline timeline) {
    json_add_integer(body, "frame", (int64_t)timeline.frame);
    json_add_integer(body, "firstFrame", (int64_t)timeline.first_frame);
    json_add_integer(body, "lastFrame", (int64_t)timeline.last_frame);
}

// Makes the picture of the present moment the wanted one.
static void take_picture(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    const Debugger *debugger = adapter->launch.debugger;
    PictureCaption *caption = &display->caption;
    caption->timeline = history_timeline(debugger->history);
    // Between two frames the machine counts the next one already, but the picture is of the last.
    uint64_t running = adapter->launch.playback.running_frame;
    if (debugger_is_playing(debugger) && running > 0) {
        caption->timeline.frame = running;
        if (!history_is_in_past(debugger->history)) caption->timeline.last_frame = running;
    }
    caption->buffer = adapter->run == RUN_STOPPED ? display->buffer_while_stopped : FRONT_BUFFER;
    memcpy(caption->title, display_screen(adapter)->title, sizeof caption->title);
    machine_read_buffer(debugger_machine(debugger), caption->buffer, display->changes.wanted);
    display->changes.done = 0;
    display->owes_picture = false;
}

// ---- In a window

static void show_in_window(Adapter *adapter) {
    const DapWindow *window = &adapter->host.window;
    const ScreenDisplay *display = &adapter->launch.display;
    if (strcmp(display->caption.title, display_screen(adapter)->title) != 0) {
        Buffer title = {0};
        buffer_add_repaired(&title, text_of(display_screen(adapter)->title));
        window->set_title(window->context,
                          title.length > 0 ? buffer_string(&title) : adapter->launch.target->name);
        buffer_free(&title);
    }
    take_picture(adapter);
    window->show(window->context, display->changes.wanted);
}

// ---- In the client

static void send_opened(Adapter *adapter) {
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "width", display_screen(adapter)->width);
    json_add_integer(body, "height", display_screen(adapter)->height);
    json_add_bool(body, "live", adapter->launch.playback.live != NULL);
    dap_send_event(adapter, "lux/screenOpened", body);
    adapter->acknowledged_picture_id = adapter->last_picture_id;
}

static void send_changes(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    Buffer runs = {0}, encoded = {0};
    display->is_partly_sent = !changes_take(&display->changes, MAX_CHANGES_BYTES, &runs);
    base64_encode(buffer_text(&runs), &encoded);
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "id", ++adapter->last_picture_id);
    display_add_timeline(body, display->caption.timeline);
    json_add_bool(body, "drawing", display->caption.buffer == BACK_BUFFER);
    json_add_string(body, "title", display->caption.title);
    if (display->is_partly_sent) json_add_bool(body, "partial", true);
    json_add_string(body, "changes", buffer_string(&encoded));
    dap_send_event(adapter, "lux/picture", body);
    buffer_free(&runs);
    buffer_free(&encoded);
}

static bool client_has_room(const Adapter *adapter) {
    return adapter->last_picture_id - adapter->acknowledged_picture_id < MAX_PICTURES_UNDER_WAY &&
           adapter->connection && !connection_is_congested(adapter->connection);
}

// A picture that is partly sent is finished first. Else the end of a large one might never be shown.
void display_send_what_fits(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    while ((display->is_partly_sent || display->owes_picture) && client_has_room(adapter)) {
        if (!display->is_partly_sent) take_picture(adapter);
        send_changes(adapter);
    }
}

void display_reset(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    if (!display_is_showing(adapter) || display->place != DISPLAY_IN_CLIENT) return;
    memset(display->changes.shown, 0, 3 * display->changes.pixel_count);
    display->is_partly_sent = false;
    send_opened(adapter);
}

// ---- Either

void display_show(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    if (!display_is_showing(adapter)) return;
    display->shown_at_nanoseconds = adapter->host.nanoseconds();
    if (display->place == DISPLAY_IN_WINDOW) {
        show_in_window(adapter);
        return;
    }
    display->owes_picture = true;
    display_send_what_fits(adapter);
    // A running program will soon have a newer one.
    display->owes_picture &= adapter->run == RUN_STOPPED;
}

void display_play_tone(Adapter *adapter, int32_t hertz) {
    if (!display_is_showing(adapter)) return;
    if (adapter->launch.display.place == DISPLAY_IN_WINDOW) {
        adapter->host.window.play_tone(adapter->host.window.context, hertz);
    } else if (!connection_is_congested(adapter->connection)) {
        cJSON *body = cJSON_CreateObject();
        json_add_integer(body, "hertz", hertz);
        dap_send_event(adapter, "lux/tone", body);
    }
}

// Without this the program would seem to hang.
static void tell_that_nothing_is_shown(Adapter *adapter) {
    const MachineScreen *screen = display_screen(adapter);
    const char *why = adapter->launch.display.why_no_window.text;
    output_note(adapter,
                "The program has opened the screen (%" PRIu32 " by %" PRIu32 "), but there is no window%s%s. "
                "Its only keys and mouse are those of an events file: one beside it, or the launch option "
                "`events`.\n",
                screen->width, screen->height, why[0] ? ": " : "", why);
}

void display_open_if_needed(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    const MachineScreen *screen = display_screen(adapter);
    if (display->is_open || !screen || !screen->is_open) return;
    display->is_open = true;
    display->shown_at_nanoseconds = adapter->host.nanoseconds();
    const DapWindow *window = &adapter->host.window;
    if (display->place == DISPLAY_IN_WINDOW &&
        !window->open(window->context, screen->width, screen->height, &display->why_no_window))
        display->place = DISPLAY_NOWHERE;
    if (display->place == DISPLAY_NOWHERE) {
        tell_that_nothing_is_shown(adapter);
        return;
    }
    display->changes.pixel_count = (size_t)screen->width * screen->height;
    display->changes.wanted = mem_zeroed(display->changes.pixel_count, 3);
    if (display->place == DISPLAY_IN_WINDOW) {
        window->set_title(window->context, adapter->launch.target->name);
    } else {
        display->changes.shown = mem_zeroed(display->changes.pixel_count, 3);
        send_opened(adapter);
    }
}

void display_close(Adapter *adapter) {
    ScreenDisplay *display = &adapter->launch.display;
    if (display_has_window(adapter)) {
        adapter->host.window.close(adapter->host.window.context);
    } else if (display_is_showing(adapter) && adapter->launch.debugger->state == DEBUGGER_ENDED) {
        // No acknowledgement can be waited for, as the session ends now.
        take_picture(adapter);
        do send_changes(adapter);
        while (display->is_partly_sent);
    }
    free(display->changes.shown);
    free(display->changes.wanted);
    *display = (ScreenDisplay){0};
}
