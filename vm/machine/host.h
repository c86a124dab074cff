// host.h: all that reaches a running program from outside, and all that leaves it.
// Invariant: a machine asks the same questions in the same order whenever it gets the same answers. So a log
//            of the answers is enough to run it again.
#pragma once

#include "base/buffer.h"

// Room for a sentence about a fault or a refusal, with a file name in it.
enum { MACHINE_MESSAGE_SIZE = 512 };

typedef struct {
    char text[MACHINE_MESSAGE_SIZE];
} MachineMessage;

enum { MACHINE_INPUT_END = -1 };

// ---- Frames: a graphical program runs from one yield to the next, and input and time arrive in between

// The window, in pixels. Its size never changes during a run.
enum {
    SCREEN_DEFAULT_WIDTH = 960,
    SCREEN_DEFAULT_HEIGHT = 720,
    SCREEN_LEAST_SIDE = 100,
    SCREEN_MOST_SIDE = 4000,
};

typedef enum { INPUT_KEY_DOWN, INPUT_KEY_UP, INPUT_MOUSE_MOVE, INPUT_MOUSE_DOWN, INPUT_MOUSE_UP } InputKind;

typedef struct {
    InputKind kind;
    uint32_t code, modifiers; // of a key
    uint32_t x, y, button;    // of the mouse
} InputEvent;

// The date and time at which a run's clock shows 0. Zeroed, it stands for 2000-01-01 00:00:00 UTC.
typedef struct {
    uint32_t unix_seconds; // from CLOCK_EARLIEST_START on
    int32_t
        minutes_east; // by how much local time is ahead of UTC; at most CLOCK_MOST_MINUTES_EAST either way
} ClockStart;

// The second day of 2000, so that the local date lies in that year or later in every time zone.
enum { CLOCK_EARLIEST_START = 946771200, CLOCK_MOST_MINUTES_EAST = 24 * 60 };

typedef struct {
    const InputEvent *events; // borrowed until the host is next called
    size_t event_count;
    uint64_t milliseconds; // since the run began; the clock stands still within a frame
    ClockStart date;       // a program sees it only once it has opened the screen
} FrameInput;

// The clock of a run that is not played live. Frames count from 1.
static inline uint64_t frame_standard_milliseconds(uint64_t frame) {
    return 16 * (frame - 1);
}

enum { FRAMES_PER_SECOND = 60 };

// How far the clock of a live run moves in that many frames, if none of them is late.
static inline uint64_t frame_live_milliseconds(uint64_t frames) {
    return frames * 1000 / FRAMES_PER_SECOND;
}

// ---- The disk. A request names its file and offset, so the host keeps nothing open for a copy to share.

typedef enum {
    DISK_OPEN_TO_READ,  // these three keep nothing open, and give 0 if they could
    DISK_OPEN_TO_WRITE, // an existing file
    DISK_CREATE,        // creates the file, or empties it
    DISK_READ,          // adds at most `length` bytes from `offset` to the answer, and gives their number
    DISK_WRITE,         // writes `length` of `bytes` at `offset`, and gives their number
    DISK_SIZE,
    // Adds each name in the folder, in any order, followed by `/` if it is a folder and by a NUL. Gives 0.
    DISK_LIST,
} DiskOperation;

typedef struct {
    DiskOperation operation;
    const char *path; // relative; empty for the folder itself
    uint64_t offset;
    size_t length;
    const uint8_t *bytes;
} DiskRequest;

enum { DISK_FAILED = -1 };

// Any callback may be NULL: output is then dropped, input is empty, the clock is the standard one and file
// calls fail.
typedef struct {
    void *context;
    // Returning false asks for MACHINE_PAUSED once this instruction is done. The bytes count as taken.
    bool (*write)(void *context, const char *bytes, size_t length);
    // The next byte, 0 to 255, or MACHINE_INPUT_END.
    int (*read_byte)(void *context);
    // Whether the next byte, or all of the next line, can be read now. If not, the instruction faults, and
    // can be tried again. NULL if a read always can.
    bool (*can_read)(void *context, bool whole_line);
    // A whole file of at most `limit` bytes, in memory that the machine frees with free().
    // Both file calls return false, with a reason, to make the program fault. sandbox.h does the real work.
    bool (*read_file)(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason);
    bool (*write_file)(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason);

    // The rest serves NUXR.

    // What the program writes to its log, which is not its output. Returns as `write` does.
    bool (*write_log)(void *context, const char *bytes, size_t length);
    // Asked once for each frame, just before its first instruction runs.
    FrameInput (*start_frame)(void *context, uint64_t frame);
    // Gives the operation's result, or DISK_FAILED.
    int64_t (*use_disk)(void *context, const DiskRequest *request, Buffer *answer);
} MachineHost;
