// player.h: plays a program in a window. It shows each frame, waits until the next is due, and keeps what the
// user does meanwhile for that frame.
#pragma once

#include "vm/machine/pacer.h"
#include "vm/machine/screen.h"
#include "vm/window/window.h"

// A frame that runs for long would otherwise collect input without end. The program's queues hold fewer.
enum { PLAYER_MOST_EVENTS = 256 };

// Zeroed, it has no window.
typedef struct {
    Window *window;
    const char *name; // the title of a program that sets none
    uint32_t width, height;
    uint8_t *rgb;
    Pacer pacer;
    uint64_t shown_at; // on the system's clock
    uint64_t played_tones;
    InputEvent events[PLAYER_MOST_EVENTS];
    size_t event_count;
    bool is_close_asked;
} Player;

// Opens a window for the machine's screen, or keeps the one that an earlier program had if it fits.
// `milliseconds` is the clock of the frame that has started.
bool player_open(Player *player, const Machine *machine, const char *name, uint64_t milliseconds,
                 MachineMessage *reason);
void player_close(Player *player);

// The rest need an open window.

// Call after a frame has ended. It returns when the next is due.
void player_end_frame(Player *player, const Machine *machine);
// Call often within a frame, so that the window of a program that is slow, or never yields, still answers.
void player_stay_responsive(Player *player, const Machine *machine);
// The events and the clock of the frame that starts now.
FrameInput player_start_frame(Player *player);
