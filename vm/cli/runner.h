// runner.h: runs programs on the terminal's input and output, for `nux` and `luxc --run`.
// A runner runs one program, and then each program that the last has launched, every one in a fresh machine.
// Invariant: a function that fails has said why on standard error, unless it gives a reason.
#pragma once

#include "vm/cli/run_screen.h"
#include "vm/machine/sandbox.h"

typedef enum {
    RUNNER_RUNNING,
    RUNNER_HALTED,
    RUNNER_FRAMES_DONE,
    RUNNER_STOPPED, // the user has closed the window or pressed Ctrl-C, or the window could not open
    RUNNER_FAULTED,
    RUNNER_OUT_OF_STEPS,
    RUNNER_OUTPUT_LOST
} RunnerState;

typedef struct {
    const char *command; // starts each message
    const RunOptions *options;
    Sandbox *sandbox; // NULL without --allow-files
    RunScreen screen;

    Machine *machine;        // of the latest program; NULL before the first
    RunnerState state;       // of that machine
    struct Profile *profile; // counts its steps, if not NULL
    uint64_t earlier_steps;  // of the programs before it; --max-steps counts across them all

    uint64_t steps_since_flush;
    bool has_reported_refusal;
    bool is_size_a_guess; // and the user has not been told yet
    bool ends_in_newline; // or nothing has been printed
    bool input_ended;
    int input_error; // the errno that ended it, or 0
    size_t input_at, input_length;
    uint8_t input[4096];
} Runner;

// Opens the allowed folder, reads the events, and checks the files to be written. Call runner_close either
// way.
bool runner_open(Runner *runner, const char *command, const RunOptions *options);
// Writes the screenshot, if a program has run, and frees all. Gives `status`, or EXIT_USAGE if something
// failed. After a Ctrl-C that was put off for the sake of those files, it ends the process instead.
int runner_close(Runner *runner, int status);

// Both refuse what the options rule out: a screenshot or a recording over a file that is read, and a machine
// with no screen.
bool runner_accepts_input(const Runner *runner, const char *path);
bool runner_accepts_machine(const Runner *runner, const char *path, const MachineType *type);

// Puts a new machine in place of the last. `size` is what the program asks for, which the options override.
bool runner_start(Runner *runner, const char *path, const MachineType *type, Text image, ScreenSize size,
                  MachineMessage *reason);
// Runs at most `budget` instructions. With `heed_breaks`, the program's own breakpoints end that early.
RunnerState runner_advance(Runner *runner, uint64_t budget, bool heed_breaks);

static inline bool runner_has_failed(const Runner *runner) {
    return runner->state == RUNNER_FAULTED || runner->state == RUNNER_OUT_OF_STEPS;
}

// The program and the step-by-step prompt read through the same buffer, so neither takes the other's bytes.
int runner_read_byte(Runner *runner);
// Prints the text and empties it.
bool runner_print(Runner *runner, Buffer *text);
// Prints on standard error, after all output so far. On a terminal it starts a line of its own.
void runner_print_error(Runner *runner, const char *text);
// The same for "command: message". The message may hold a program's bytes, which are shown as symbols.
void runner_report(Runner *runner, const char *format, ...) PRINTF_LIKE(2);
