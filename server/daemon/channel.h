// channel.h: moves a connection's bytes through libuv. Private to transport.c, which opens the endpoints.
#pragma once

#include <uv.h>

#include "server/rpc/connection.h"

// A stream, or for what libuv cannot poll (a file, the null device), a bare descriptor.
typedef struct {
    uv_stream_t *stream; // from the heap; the channel closes and frees it
    uv_file file;
    bool was_blocking; // a standard descriptor that was so when we got it
} Endpoint;

// libuv makes a pipe non-blocking for every process that shares it, and the next to use it may not cope.
void endpoint_restore_blocking(Endpoint endpoint);

// Starts reading. Both endpoints may be the same stream. The channel frees itself with the connection.
Connection *channel_open(uv_loop_t *loop, Endpoint input, Endpoint output);
