// rig.h: a debugger on a program, beside a plain machine that says what each moment of the run looks like.
#pragma once

#include "server/debug/debugger.h"
#include "tests/generator/current/program.h"
#include "tests/support/scratch.h"

typedef struct {
    Scratch scratch; // also the folder that the program's file calls are confined to
    Sandbox *sandbox;
    ProgramInput *input;
    EventList events; // none, unless a test adds them before the first move
    Target *target;
    Breakpoints breakpoints;
    Debugger *debugger;
    Buffer output;
    Machine *pristine; // has not run
    const char *label; // for messages
} Rig;

// All stop on entry. The first gives NULL if the text does not compile.
Rig *rig_from_text(const char *name, const char *text);
Rig *rig_from_file(const char *path);
Rig *rig_from_random(uint64_t seed, RandomOptions options);
void rig_free(Rig *rig);

// Lets a move that has begun come to its end.
void rig_work(Rig *rig);
void rig_move(Rig *rig, MoveKind move, Granularity granularity);
void rig_break_at(Rig *rig, const IndexList *addresses);
uint64_t rig_now(const Rig *rig);

typedef struct {
    Machine *machine;
    RecordingHost recording;
    Buffer output;
} PlainRun;

// A run from the start that no debugger has touched.
PlainRun *plain_new(const Rig *rig);
void plain_run_to(PlainRun *plain, uint64_t time);
void plain_free(PlainRun *plain);

// Compares the time, every register and stack, and the start of each memory and of the RESERVE blocks.
bool machines_are_equal(const Machine *a, const Machine *b);
