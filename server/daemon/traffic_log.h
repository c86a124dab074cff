// traffic_log.h: a record of every message, for finding out what an editor and a server said.
// Each line is a JSON object: {"ms": 12, "sent": {...}}, or "received" or "skipped" in place of "sent".
// Invariant: a log that cannot be written, say on a full disk, never disturbs the conversation.
#pragma once

#include "server/rpc/connection.h"

typedef struct TrafficLog TrafficLog;

// Appends to `path`, the value of --log. When that is NULL and LUX_LOG_DIR names a folder, uses
// PROGRAM-PID.jsonl there; with neither, `*log` is NULL. False, with errno set, if `path` cannot be opened.
bool traffic_log_open(const char *path, const char *program, TrafficLog **log);

// Both do nothing with a NULL log. A log may serve many connections, and must outlive them.
void traffic_log_attach(TrafficLog *log, Connection *connection);
void traffic_log_close(TrafficLog *log);
