// rig.h: builds a program from a string and runs it on a host made of buffers.
#pragma once

#include <criterion/criterion.h>

#include "vm/machine/program.h"

typedef struct {
    Program *program;
    Machine *machine;
    const char *input;
    Buffer output;
    bool pauses; // after each write
} Rig;

// The extension of `name` picks the format, after any machine and a colon, as in "nux:a.hex".
ProgramKind rig_kind(const char *name);
Program *rig_build(const char *name, const char *text);
// Both fail the test unless the program loads.
Rig *rig_new(const char *name, const char *text);
Rig *rig_of_image(const MachineType *type, const void *image, size_t size);
void rig_free(Rig *rig);

// Everything that the interface shows, but only the first 64 KiB of each memory. The caller frees it.
char *rig_state(const Machine *machine);
void rig_expect_same_state(const Machine *a, const Machine *b, const char *label);

// A program, and how it ends: what it printed, then `[the stack]` or the fault's name.
typedef struct {
    const char *text, *result;
} RunCase;

// A source whose only error lies between « and ».
typedef struct {
    const char *text, *code;
} ErrorCase;

// A fault is also checked to leave the machine as it was.
void rig_expect_runs(const char *name, const RunCase *cases, size_t count);
void rig_expect_errors(const char *name, const ErrorCase *cases, size_t count);

#define EXPECT_RUNS(name, cases) rig_expect_runs(name, cases, COUNT_OF(cases))
#define EXPECT_ERRORS(name, cases) rig_expect_errors(name, cases, COUNT_OF(cases))
