// state.h: all that the host remembers, and one system call in progress. Private to this folder.
#pragma once

#include "vm/cloister/canvas.h"
#include "vm/cloister/cloister.h"
#include "vm/cloister/files.h"
#include "vm/cloister/input.h"

// The only error that a call has.
enum { CALL_FAILED = -1 };

struct Cloister {
    MachineScreen screen;
    bool frame_has_started;
    uint64_t milliseconds;
    ClockStart date;

    int32_t command, a, c, result; // the registers of a call; the store of `b` makes the call
    int32_t window_number;
    uint64_t work, work_since_pause;

    Canvas canvas;
    uint8_t face, default_scale;
    ColourMode mode;

    InputQueues input;
    Files files;
    SharedBytes *clipboard; // or NULL
};

typedef struct SystemCall {
    Cloister *cloister;
    Nuxr *vm;
    const MachineHost *host;
    uint64_t work; // so far, counted in pixels or bytes
    bool yields, pauses;
} SystemCall;

// Bytes of the program's memory. A range is made only once it is known to lie within memory.
typedef struct {
    uint32_t address, length;
} MemoryRange;
