// speaker.h: plays a program's tones. Private to this folder.
// The sound device is opened for the first tone, so a silent program leaves it alone.
#pragma once

#include "vm/window/sdl.h"

// Zeroed, it has played nothing. SDL_Quit closes its device.
typedef struct {
    bool has_tried_to_open;
    SDL_AudioDeviceID device; // 0 if there is none
} Speaker;

void speaker_play(Speaker *speaker, const Sdl *sdl, int32_t hertz);
