// transport.h: connections over libuv: standard input and output, Unix sockets and local TCP ports.
// Invariant: nothing listens or connects beyond this machine.
// Invariant: a closed connection leaves no handle on the loop, so uv_run returns once the caller's are gone.
#pragma once

#include <uv.h>

#include "server/rpc/connection.h"

// How long a closing connection waits for a peer that has stopped reading.
enum { TRANSPORT_DRAIN_MILLISECONDS = 2000 };

// Opens the null device in place of each closed standard descriptor. Call it before anything is opened, which
// would take that number: libuv aborts rather than close one of them, and a log would get our messages.
void transport_fill_standard_descriptors(void);

// Functions that return int give 0 or a libuv error code, for uv_strerror. All make the process ignore
// SIGPIPE. Reading starts when the loop next runs.

// Standard input and output may each be a pipe, a socket, a terminal, a file or the null device.
int transport_open_stdio(uv_loop_t *loop, Connection **connection);

// Connect to a client that is listening, on a Unix socket or on a port of 127.0.0.1. These run the loop
// until the attempt ends.
int transport_connect_path(uv_loop_t *loop, const char *path, Connection **connection);
int transport_connect_port(uv_loop_t *loop, int port, Connection **connection);

typedef struct Listener Listener;
typedef void (*AcceptCallback)(void *context, Connection *connection);

// Listens on a Unix socket that only its owner can open. A socket left by a dead server is replaced;
// a live one gives UV_EADDRINUSE, and any other kind of file UV_EEXIST.
int transport_listen(uv_loop_t *loop, const char *path, AcceptCallback on_accept, void *context,
                     Listener **listener);
// Removes the socket. Connections already accepted stay open.
void transport_stop_listening(Listener *listener);
