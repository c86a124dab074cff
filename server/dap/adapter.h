// adapter.h: one conversation in the Debug Adapter Protocol. Messages come in and go out by its connection.
// Invariant: each request gets one response, before any event that it causes but `output`.
// Invariant: it never waits, and has no thread or timer. Its host gives it time by calling adapter_work.
#pragma once

#include "server/dap/host.h"
#include "server/rpc/connection.h"

typedef struct Adapter Adapter;

// Becomes the connection's handler. It borrows all that `host` points to.
Adapter *adapter_new(Connection *connection, DapHost host);
// Call it once the adapter is closed.
void adapter_free(Adapter *adapter);
bool adapter_is_closed(const Adapter *adapter);

enum { ADAPTER_IDLE = -1 };

// Runs the program for a few milliseconds. Returns how many to wait before the next call, or ADAPTER_IDLE if
// there is nothing to do until the connection has news.
int adapter_work(Adapter *adapter);
