// session.h: one run on the terminal's input and output, for `nux` and `luxc --run`.
// A session runs one program, and then each program that the last has launched, every one in a fresh machine.
// Invariant: a function that fails has said why on standard error, unless it gives a reason.
#pragma once

#include "vm/cli/options.h"
#include "vm/machine/events.h"
#include "vm/machine/sandbox.h"
#include "vm/machine/screen.h"
#include "vm/machine/screen_size.h"

typedef enum {
    SESSION_RUNNING,
    SESSION_HALTED,
    SESSION_FRAMES_DONE,
    SESSION_FAULTED,
    SESSION_OUT_OF_STEPS,
    SESSION_OUTPUT_LOST
} SessionState;

typedef struct {
    const char *command; // starts each message
    const RunOptions *options;
    Sandbox *sandbox; // NULL without --allow-files
    EventList events;

    Machine *machine;        // of the latest program; NULL before the first
    SessionState state;      // of that machine
    struct Profile *profile; // counts its steps, if not NULL
    // Of the programs before it. --max-steps and the frames of the events file count across them all.
    uint64_t earlier_steps, earlier_frames;

    uint64_t steps_since_flush;
    bool has_noted_refusal, has_noted_no_window;
    bool ends_in_newline; // or nothing has been printed
    bool input_ended;
    int input_error; // the errno that ended it, or 0
    size_t input_at, input_length;
    uint8_t input[4096];
} Session;

// Opens the allowed folder, reads the events, and checks the screenshot's path. Call session_close either
// way.
bool session_open(Session *session, const char *command, const RunOptions *options);
// Writes the screenshot, if a program has run, and frees all. Gives `status`, or EXIT_USAGE if something
// failed.
int session_close(Session *session, int status);

// Both refuse what the options rule out: a screenshot over a file that is read, and a machine with no screen.
bool session_accepts_input(const Session *session, const char *path);
bool session_accepts_machine(const Session *session, const char *path, const MachineType *type);

// Puts a new machine in place of the last. `size` is what the program asks for, which the options override.
bool session_start(Session *session, const MachineType *type, Text image, ScreenSize size,
                   MachineMessage *reason);
// Runs at most `budget` instructions. With `heed_breaks`, the program's own breakpoints end that early.
SessionState session_advance(Session *session, uint64_t budget, bool heed_breaks);

static inline bool session_has_failed(const Session *session) {
    return session->state == SESSION_FAULTED || session->state == SESSION_OUT_OF_STEPS;
}

// The program and the step-by-step prompt read through the same buffer, so neither takes the other's bytes.
int session_read_byte(Session *session);
// Prints the text and empties it.
bool session_print(Session *session, Buffer *text);
// Prints on standard error, after all output so far. On a terminal it starts a line of its own.
void session_print_error(Session *session, const char *text);
// The same for "command: message". The message may hold a program's bytes, which are shown as symbols.
void session_say(Session *session, const char *format, ...) PRINTF_LIKE(2);
