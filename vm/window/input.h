// input.h: turns SDL's key and mouse events into a program's. Private to this folder.
// Invariant: a key or button goes up with the number that it went down with, whatever Shift and Ctrl have
//            done since. Otherwise a game would think that it is still held.
#pragma once

#include "base/vec.h"
#include "vm/window/sdl.h"

// Where in the window the picture is.
typedef struct {
    int left, top, scale;
    int width, height; // of the picture, before it is scaled
} PicturePlace;

// Zeroed, nothing is held or waiting.
typedef struct {
    uint8_t held_codes[SDL_NUM_SCANCODES];      // what each key went down as; 0 if it is up
    uint8_t held_buttons[SDL_BUTTON_RIGHT + 1]; // likewise, by SDL's number of the button
    bool is_control_held;
    bool has_moved;
    uint32_t x, y; // of the last move
    VEC(InputEvent) waiting;
} WindowInput;

// Adds what the event means to the program, if anything, to `waiting`.
void window_input_add(WindowInput *input, const SDL_Event *event, PicturePlace place);
