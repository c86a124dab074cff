// recorder.h: stands between a machine and the outside, so that a stretch of its run can be run again.
// Invariant: the outside is asked each question once. After that, the log answers.
#pragma once

#include "server/debug/replay/input_log.h"
#include "vm/machine/events.h"
#include "vm/machine/sandbox.h"

typedef enum {
    CHANNEL_OUTPUT,
    CHANNEL_PROGRAM_LOG,
    CHANNEL_FAULT,
    CHANNEL_CONSOLE, // the debugger's own messages, and log points
} Channel;

// What a program reads. It only ever grows, and not once it has ended, so it is its own log.
typedef struct {
    Buffer bytes;
    bool may_grow;   // a program that wants more waits for it. Else it is told that the input has ended.
    bool is_missing; // the user gave none, and may not know how to
    bool has_ended;  // the user has said so, or the program has been told so
    bool is_wanted;  // the last run stopped, as if on a fault, at a read that must wait
} ProgramInput;

// What a program can reach. All of it is borrowed.
typedef struct {
    ProgramInput *input;
    const Sandbox *sandbox;  // NULL refuses file calls
    const EventList *events; // NULL for none
    void *context;
    // Takes new text. False asks the run to pause.
    bool (*print)(void *context, Channel channel, Text text);
} World;

// How much of the outside a run has consumed.
typedef struct {
    size_t input_bytes;
    uint64_t questions;
} Cursor;

// Zeroed but for `world`, it is at the start of a run.
typedef struct {
    World world;
    Cursor cursor;
    InputLog log;
    bool is_replaying;
    bool has_told_refusal;
    size_t muted_bytes; // of replayed output, since the run last paused for it
} Recorder;

MachineHost recorder_host(Recorder *recorder);
void recorder_free(Recorder *recorder);
