// recording_host.h: the host of a machine under the debugger. It logs what comes from outside, so that any
// part of the run can be run again.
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
} OutputChannel;

// What a program reads. Bytes are only ever added at its end, so a replay can read it again without a log.
typedef struct {
    Buffer bytes;
    bool may_grow;   // a program that wants more waits for it. Else it is told that the input has ended.
    bool is_missing; // the user gave none, so a read shows a hint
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
    bool (*print)(void *context, OutputChannel channel, Text text);
} ProgramIo;

// How much of the outside a run has consumed.
typedef struct {
    size_t input_bytes;
    uint64_t questions;
} InputPosition;

// Zeroed but for `io`, it is at the start of a run.
typedef struct {
    ProgramIo io;
    InputPosition consumed;
    InputLog log;
    bool is_replaying;
    bool has_told_refusal;
    size_t muted_bytes; // of replayed output, since the run last paused for it
} RecordingHost;

MachineHost recording_host_callbacks(RecordingHost *recording);
void recording_host_free(RecordingHost *recording);
