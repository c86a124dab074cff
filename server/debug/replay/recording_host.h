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

typedef VEC(InputEvent) InputEvents;

// What the next new screen frame gets, if the user plays. That frame takes the events and the delay away.
typedef struct {
    InputEvents events;
    uint32_t delay_milliseconds; // by how much the run has fallen behind
    bool has_live_clock;         // which moves by a 60th of a second a frame; else it is the standard one
    ClockStart date;
} LiveInput;

// What a program can reach. All of it is borrowed.
typedef struct {
    ProgramInput *input;
    const Sandbox *sandbox;  // NULL refuses file calls
    const EventList *events; // NULL for none
    void *context;
    // Takes new text. False asks the run to pause.
    bool (*print)(void *context, OutputChannel channel, Text text);
    LiveInput *live; // NULL if nobody plays; else it stands in for `events`
} ProgramIo;

// How much of the outside a run has consumed.
typedef struct {
    size_t input_bytes;
    uint64_t questions;
    ClockSetting clock; // the latest; its frame is 0 while the clock is the standard one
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

// The number and the events of the screen frame that an answer in the log is for. It has no events if the
// answer is of another kind.
typedef struct {
    uint64_t number;
    const InputEvent *events;
    size_t event_count;
} LoggedFrame;

LoggedFrame logged_frame_of(const LoggedAnswer *answer);
