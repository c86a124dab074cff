// run_screen.h: the screen of a run on the command line. It decides whether a window opens, gives each frame
// its input and clock from that window or from an events file, and records them.
// Invariant: a run that is given --frames, --events or --screenshot is the same on every computer, unless a
//            window is asked for.
// Invariant: it prints nothing. What the user must be told is left in `messages`.
#pragma once

#include "vm/cli/options.h"
#include "vm/cli/player.h"
#include "vm/cli/recorder.h"

typedef struct {
    const RunOptions *options;
    EventList events;
    Player player;
    EventsRecorder recorder;
    ClockStart live_date;

    char *program_name;
    uint64_t earlier_frames; // of the programs before this one; those of an events file count across them all
    uint64_t frame, milliseconds; // of this program's frame that started last
    bool has_decided_on_window;   // it was opened, or never will be

    bool is_asked_to_stop;
    uint64_t effort_when_asked;
    bool is_stopped; // by the user, or because the window that they asked for cannot open
    bool has_failed; // the command must end with EXIT_USAGE
    StringList messages;
} RunScreen;

// Reads the events, and opens the recording. Call run_screen_close either way.
bool run_screen_open(RunScreen *screen, const RunOptions *options);
// Ends the recording, closes the window and frees all but `messages`.
void run_screen_close(RunScreen *screen);

// The size of the next program's window, which asks for `wanted`. `last` is the machine before it, or NULL.
ScreenSize run_screen_next_size(const RunScreen *screen, const Machine *last, ScreenSize wanted);
// Call when `next`, which runs the program at `path`, takes the place of `last`.
void run_screen_change_machine(RunScreen *screen, const Machine *last, const Machine *next, const char *path);

// As MachineHost.start_frame.
FrameInput run_screen_start_frame(RunScreen *screen, uint64_t frame);
// Call each time that the machine has run. In a window, this is where the wait for the next frame happens.
// `is_interrupted` asks to stop, as closing the window does.
void run_screen_update(RunScreen *screen, const Machine *machine, bool is_interrupted);
// Whether the machine has finished the last frame that --frames or the events file allows.
bool run_screen_has_reached_end(const RunScreen *screen, const Machine *machine);
