// window.h: shows a graphical program's picture on the desktop, plays its tones, and takes its keys and
// mouse. This folder is the only code that knows SDL. It keeps no time: the caller shows and polls once a
// frame.
// Invariant: SDL is not linked, and only window_open loads it. So a console program starts without it, and
//            the tools run where it is not installed.
// Invariant: a process has one window at most, since SDL's own state is global.
#pragma once

#include "vm/machine/host.h"

typedef struct Window Window;

typedef enum { WINDOW_QUIET, WINDOW_INPUT, WINDOW_CLOSE_ASKED } WindowNews;

// Whether window_open is likely to work. It loads nothing. A reason reads like "no display was found".
bool window_is_available(MachineMessage *reason);
// For a picture of that many pixels, black at first. NULL, with the reason, on failure.
Window *window_open(uint32_t width, uint32_t height, MachineMessage *reason);
// Takes NULL too.
void window_close(Window *window);

// R, G and B for each pixel, row by row from the top. They are copied.
void window_show(Window *window, const uint8_t *rgb);
// Any bytes will do: those that are no printable text are shown as symbols.
void window_set_title(Window *window, const char *title);
// Replaces the tone that is playing. It is silent where there is no sound device.
void window_play_tone(Window *window, int32_t hertz);
// Takes the oldest thing that the user did, without waiting. WINDOW_INPUT fills in `event`, in the picture's
// pixels. The window is redrawn from here after it has been covered or resized.
WindowNews window_poll(Window *window, InputEvent *event);
