// daemon.h: lux-lsp --listen: one server for several editors, each in a session of its own.
#pragma once

#include <uv.h>

#include "server/daemon/traffic_log.h"

// Listens on `path` until SIGINT, SIGTERM or SIGHUP, or until `owner_process` (0 for none) is gone.
// Returns 0, or the libuv error that kept it from listening.
int daemon_run(uv_loop_t *loop, const char *path, int owner_process, TrafficLog *log);
