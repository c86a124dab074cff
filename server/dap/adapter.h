// adapter.h: one conversation in the Debug Adapter Protocol.
// Invariant: each request gets one response, before any event that it causes.
// Invariant: it owns no handle of the loop. Its caller gives it time with adapter_work.
#pragma once

#include "server/rpc/connection.h"

typedef struct Adapter Adapter;

// Becomes the connection's handler.
Adapter *adapter_new(Connection *connection);
// Call it once the adapter is closed.
void adapter_free(Adapter *adapter);
bool adapter_is_closed(const Adapter *adapter);

enum { ADAPTER_IDLE = -1 };

// Runs the program for a few milliseconds. Returns how many to wait before the next call, or ADAPTER_IDLE if
// there is nothing to do until the connection has news.
int adapter_work(Adapter *adapter);
