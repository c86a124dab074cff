// host.h: all that the language server needs from the program that it runs in, apart from its connection.
// server/daemon supplies this with libuv. A host with one thread and no system calls can do so too.
// Invariant: the host calls back from its own loop, never from inside one of these functions, and one call at
// a time. Only the `work` of a job may run on another thread.
#pragma once

#include "base/loader.h"

enum { NANOSECONDS_PER_MILLISECOND = 1000 * 1000 };

typedef void (*LspCallback)(void *argument);

// A timer, or a watch on a process. Only the host knows what is in it.
typedef void LspWait;

typedef struct {
    void *context; // the first argument of the functions below
    const Loader *loader;

    // Counts from any moment, and never goes back.
    uint64_t (*nanoseconds)(void);
    // Calls `work`, on another thread if there is one, and afterwards `on_done`.
    void (*start_job)(void *context, LspCallback work, LspCallback on_done, void *argument);
    // Calls `on_time` once. However short the delay, any input that is waiting is read first.
    LspWait *(*start_timer)(void *context, uint32_t milliseconds, LspCallback on_time, void *argument);
    // Optional. Calls `on_gone` once if the process ends. The watch does not keep the host running.
    LspWait *(*watch_process)(void *context, int process_id, LspCallback on_gone, void *argument);
    // Frees a wait, and cancels its call if that is still to come. Every wait must be ended in this way.
    void (*end_wait)(void *context, LspWait *wait);
    // Optional. Much memory has just been freed, and may go back to the system.
    void (*release_freed_memory)(void);
} LspHost;
