// session.h: one run of a machine on the terminal's input and output.
#pragma once

#include "vm/machine/program.h"
#include "vm/machine/sandbox.h"

#define PROGRAM_NAME "nux"

typedef struct {
    const char *path;
    const Program *program;
    const SourceMap *map;   // may be NULL
    const Sandbox *sandbox; // likewise
    SourceMap *loaded_map;  // `map`, if it was read from beside the image
    Machine *machine;
    uint64_t max_steps;
    uint64_t **step_pages; // steps by address, in pages made when first reached; NULL without profile_start

    bool ends_in_newline; // or nothing has been printed
    bool input_ended;
    int input_error; // the errno that ended it, or 0
    size_t input_at, input_length;
    uint8_t input[4096];
} Session;

typedef enum {
    SESSION_RUNNING,
    SESSION_HALTED,
    SESSION_FAULTED,
    SESSION_OUT_OF_STEPS,
    SESSION_OUTPUT_LOST
} SessionState;

// ---- session.c

MachineHost session_host(Session *session);
// The program and the step-by-step prompt read through the same buffer, so neither takes the other's bytes.
int session_read_byte(Session *session);
// Prints the text and empties it.
bool session_print(Session *session, Buffer *text);
// Runs at most `budget` instructions. With `heed_breaks`, the program's own breakpoints end that early.
SessionState session_advance(Session *session, uint64_t budget, bool heed_breaks);

// ---- inspect.c

SessionState inspect_trace(Session *session);
SessionState inspect_debug(Session *session);
void inspect_disassemble(Session *session);
void inspect_final_stack(Session *session);
// Says on standard error why the program did not reach its end, and where it was.
void inspect_failure(Session *session, SessionState state);

// ---- profile.c

void profile_start(Session *session);
// Like machine_run, but counts each step by its address.
MachineStop profile_run(Session *session, uint64_t budget);
void profile_print(Session *session);
void profile_free(Session *session);
