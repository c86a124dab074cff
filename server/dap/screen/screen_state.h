// screen_state.h: what the adapter keeps for one launch of a program that has a screen.
// In this folder, a frame is always a screen frame.
#pragma once

#include "server/dap/screen/changes.h"
#include "server/debug/debugger.h"
#include "vm/machine/pacer.h"

typedef enum { DISPLAY_NOWHERE, DISPLAY_IN_WINDOW, DISPLAY_IN_CLIENT } DisplayPlace;

// What a picture is of.
typedef struct {
    Timeline timeline;
    ScreenBuffer buffer;
    char title[SCREEN_TEXT_SIZE];
} PictureCaption;

// See display.h.
typedef struct {
    DisplayPlace place;
    MachineMessage why_no_window; // empty unless one was wanted
    bool is_open;                 // the program has opened its screen, and the run is not over
    ScreenBuffer buffer_while_stopped;
    uint64_t shown_at_nanoseconds;

    PictureChanges changes; // a window has only `wanted`
    PictureCaption caption; // of `wanted`
    bool is_partly_sent;    // so `wanted` must stay as it is
    bool owes_picture;      // of this stop
} ScreenDisplay;

// See playback.h.
typedef struct {
    LiveInput *live; // NULL unless the user plays
    InputEvents held_by_user;
    uint32_t key_held_in_play; // the last that went down in the window while the program ran, or 0
    bool has_released_keys;    // in this move

    Pacer pacer;
    uint64_t running_frame; // the latest that has been let start in this move, or 0
    bool has_shown_frame;   // that one, once it had ended
    bool has_new_tone;
    bool has_met_end_of_recording; // it stops there once
} Playback;
