// inspect.h: the ways of looking at a run: trace, step-by-step prompt, listing, final stack and failure.
#pragma once

#include "vm/cli/session.h"
#include "vm/machine/program.h"

// The program that a session's machine is running.
typedef struct {
    const char *path;
    const Program *program;
    const SourceMap *map; // may be NULL
} Subject;

// These two run the program.
void inspect_trace(Session *session);
void inspect_debug(Session *session, const Subject *subject);

void inspect_disassemble(Session *session, const Subject *subject);
void inspect_final_stack(Session *session);
// Says on standard error why the program did not reach its end, and where it was.
void inspect_failure(Session *session, const Subject *subject);
// Gives the program a machine, or says why it cannot have one. Returns the exit status so far.
int inspect_start(Session *session, const Subject *subject, ScreenSize size);
