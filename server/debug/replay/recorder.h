// recorder.h: stands between a machine and the outside, so that a stretch of its run can be run again.
#pragma once

#include "base/text.h"
#include "base/vec.h"
#include "vm/machine/sandbox.h"

// What a program can reach. All of it is borrowed.
typedef struct {
    Text input;
    const Sandbox *sandbox; // NULL refuses file calls
    void *context;
    // Takes new output. False asks the run to pause.
    bool (*print)(void *context, Text text);
} World;

// How much of the outside a run has consumed.
typedef struct {
    size_t input_bytes;
    uint64_t file_reads;
} Cursor;

typedef struct {
    uint64_t end; // one more than the number of the last read that gave these bytes
    char *bytes;
    size_t length;
} Reading;

// Zeroed but for `world`, it is at the start of a run.
typedef struct {
    World world;
    Cursor cursor;
    bool is_replaying;
    size_t muted_bytes; // of replayed output, since the run last paused for it
    VEC(Reading) readings;
    size_t recorded_bytes;
} Recorder;

MachineHost recorder_host(Recorder *recorder);
// Both forget file reads: those from the cursor on, and those before `first_kept`.
void recorder_forget_future(Recorder *recorder);
void recorder_forget_before(Recorder *recorder, uint64_t first_kept);
void recorder_free(Recorder *recorder);
