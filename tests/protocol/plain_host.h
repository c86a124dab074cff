// plain_host.h: a host for the language server with one thread, no libuv and no system calls. Its clock
// stands still, and a timer is due as soon as the loop comes to it.
#pragma once

#include "server/lsp/host.h"

// Zeroed is ready for use.
typedef struct {
    VEC(struct PlainTask *) tasks; // jobs and timers, oldest first
    int open_timers;
} PlainLoop;

LspHost plain_host(PlainLoop *loop, const Loader *loader);
// Runs the oldest task. False if there was none. `loop` is a PlainLoop.
bool plain_loop_run_once(void *loop);
// Runs all that is left, and frees the loop. False if the server never ended one of its timers.
bool plain_loop_finish(PlainLoop *loop);
