// host.h: all that the debug adapter needs from the program that it runs in, apart from its connection.
// server/daemon supplies this with libuv and SDL. A host with one thread and no system calls can do so too.
// Invariant: the host never calls back. For a timer, it calls adapter_work again when that asks it to.
#pragma once

#include "base/loader.h"
#include "vm/machine/host.h"

typedef enum { DAP_WINDOW_QUIET, DAP_WINDOW_INPUT, DAP_WINDOW_CLOSE_ASKED } DapWindowNews;

// A window for the screen of a graphical program. Zeroed, the host has none. At most one is open at a time.
typedef struct {
    void *context; // the first argument of the functions below

    // Whether `open` is likely to work. It is asked at the launch of programs that may never draw, so it must
    // be cheap and load nothing. On failure both give a reason, such as "there is no display".
    bool (*is_available)(void *context, MachineMessage *reason);
    bool (*open)(void *context, uint32_t width, uint32_t height, MachineMessage *reason);

    // The rest are called only while it is open, and none of them may wait.
    void (*close)(void *context);
    // R, G and B for each pixel, row by row from the top. The window keeps showing them until the next call.
    void (*show)(void *context, const uint8_t *rgb);
    void (*set_title)(void *context, const char *utf8);
    void (*play_tone)(void *context, int32_t hertz);
    // Takes the oldest thing that the user did. DAP_WINDOW_INPUT fills in `event`, in the program's pixels.
    // The adapter asks about 60 times a second, also while the program is stopped.
    DapWindowNews (*poll)(void *context, InputEvent *event);
} DapWindow;

// The date and time of day, as a program that is played live reads them.
typedef struct {
    int64_t unix_seconds;
    int32_t minutes_east; // of UTC, in the user's time zone
} DapDate;

typedef struct {
    // Reads all files. Only the file calls of a running program, under `allowFiles`, go to the disk.
    const Loader *loader;
    // Counts from any moment, and never goes back.
    uint64_t (*nanoseconds)(void);
    // Optional. Without it, every run starts at 2000-01-01 00:00:00 UTC.
    DapDate (*date)(void);
    DapWindow window;
} DapHost;
