#include "server/daemon/desktop.h"

#include "base/os/clock.h"

static DapDate read_date(void) {
    DapDate date;
    date.unix_seconds = clock_unix_seconds(&date.minutes_east);
    return date;
}

static Window *window_of(void *context) {
    return *(Window **)context;
}

static bool is_available(void *context, MachineMessage *reason) {
    (void)context;
    return window_is_available(reason);
}

static bool open_window(void *context, uint32_t width, uint32_t height, MachineMessage *reason) {
    *(Window **)context = window_open(width, height, reason);
    return window_of(context) != NULL;
}

static void close_window(void *context) {
    window_close(window_of(context));
    *(Window **)context = NULL;
}

static void show(void *context, const uint8_t *rgb) {
    window_show(window_of(context), rgb);
}

static void set_title(void *context, const char *utf8) {
    window_set_title(window_of(context), utf8);
}

static void play_tone(void *context, int32_t hertz) {
    window_play_tone(window_of(context), hertz);
}

static DapWindowNews poll_window(void *context, InputEvent *event) {
    switch (window_poll(window_of(context), event)) {
    case WINDOW_INPUT: return DAP_WINDOW_INPUT;
    case WINDOW_CLOSE_ASKED: return DAP_WINDOW_CLOSE_ASKED;
    case WINDOW_QUIET: break;
    }
    return DAP_WINDOW_QUIET;
}

DapHost desktop_host(Window **window) {
    return (DapHost){.loader = &LOADER_DISK,
                     .nanoseconds = clock_nanoseconds,
                     .date = read_date,
                     .window = {.context = window,
                                .is_available = is_available,
                                .open = open_window,
                                .close = close_window,
                                .show = show,
                                .set_title = set_title,
                                .play_tone = play_tone,
                                .poll = poll_window}};
}
