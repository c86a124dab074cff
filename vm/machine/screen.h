// screen.h: what a graphical program has shown and asked for, on a machine that has a screen.
#pragma once

#include "vm/machine/machine.h"

// A title or a path, and its terminator.
enum { SCREEN_TEXT_SIZE = 256 };

typedef struct {
    // The frame that the next instruction belongs to: 1 at the start, and N + 1 after the Nth yield. A run
    // stops at each yield, but may report a breakpoint or the like in place of MACHINE_YIELDED.
    uint64_t frame;
    uint32_t width, height;
    bool is_open; // the program has opened the draw device, or has drawn without it

    // Both hold whatever bytes the program gave, and are empty until then.
    char title[SCREEN_TEXT_SIZE];
    char launch_path[SCREEN_TEXT_SIZE]; // the program to start when this one ends

    int32_t tone_hertz;  // of the last tone, which lasts 0.12 s
    uint64_t tone_count; // tones so far, by which a repeated one can be told
} MachineScreen;

// Where there is a screen, this read-only register is `frame`.
enum { SCREEN_FRAME_REGISTER = 2 };

bool machine_type_has_screen(const MachineType *type);
// Follows the machine as it runs, and lives as long. NULL if its type has no screen.
const MachineScreen *machine_screen(const Machine *machine);
// For a machine that has not run yet. The sides are as in MachineOptions.
void machine_set_screen_size(Machine *machine, uint32_t width, uint32_t height);
// What was last presented, or black: R, G and B for each pixel, row by row from the top. `rgb` must have room
// for all of them.
void machine_read_picture(const Machine *machine, uint8_t *rgb);
