// absent.c: window.h in a build without SDL. No window opens, so only the first two functions do anything.
#include "vm/machine/ops.h"
#include "vm/window/window.h"

bool window_is_available(MachineMessage *reason) {
    return machine_refuse(reason, "the LUX tools were built without SDL2");
}

Window *window_open(uint32_t width, uint32_t height, MachineMessage *reason) {
    (void)width, (void)height;
    window_is_available(reason);
    return NULL;
}

void window_close(Window *window) {
    (void)window;
}

void window_show(Window *window, const uint8_t *rgb) {
    (void)window, (void)rgb;
}

void window_set_title(Window *window, const char *title) {
    (void)window, (void)title;
}

void window_play_tone(Window *window, int32_t hertz) {
    (void)window, (void)hertz;
}

WindowNews window_poll(Window *window, InputEvent *event) {
    (void)window, (void)event;
    return WINDOW_QUIET;
}
