// process_watch.h: notices that an editor was killed, even if something else keeps its pipe open.
#pragma once

#include <uv.h>

typedef struct ProcessWatch ProcessWatch;

// Calls `on_gone` at most once. A watch does not keep the loop running. NULL if `process` is no process id.
ProcessWatch *process_watch_start(uv_loop_t *loop, int64_t process, void (*on_gone)(void *context),
                                  void *context);
// Accepts NULL.
void process_watch_stop(ProcessWatch *watch);
