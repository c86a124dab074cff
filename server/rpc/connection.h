// connection.h: JSON messages to and from one peer, framed by Content-Length. LSP and DAP both use it.
// Invariant: everything here runs on the loop's thread.
// Invariant: a connection knows no descriptor. transport.h supplies real ones; tests and fuzzers supply
// their own Transport and call connection_feed.
#pragma once

#include <cJSON.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    // With more than this waiting to be written, a sender that can wait should do so until on_drained.
    CONNECTION_CONGESTED_BYTES = 256 * 1024,
    // With more than this, no further input is read until the peer catches up. That bounds our memory.
    CONNECTION_MAX_QUEUED_BYTES = 64 * 1024 * 1024,
};

typedef struct Connection Connection;

// What a protocol does with a connection. Any callback may be NULL.
typedef struct {
    void *context;
    // One JSON value, of any type. The callback owns it.
    void (*on_message)(void *context, cJSON *message);
    // A frame was skipped, for the reason given, a literal. The frames after it still arrive.
    void (*on_malformed)(void *context, const char *reason);
    // Every complete message of one read has been delivered: the time to do work that can be merged.
    void (*on_batch_end)(void *context);
    // The connection was congested and no longer is.
    void (*on_drained)(void *context);
    // The last call, made exactly once: after connection_close, the end of input or a failed write, once
    // queued output is written or given up on. The connection is freed when this returns.
    void (*on_closed)(void *context);
} ConnectionHandler;

// Where a connection's bytes go. Only `write` is required.
typedef struct {
    void *context;
    // Takes one whole frame, which it must free().
    void (*write)(void *context, char *frame, size_t size);
    size_t (*queued_bytes)(void *context);
    // Finishes writing, then calls connection_report_closed from a later turn of the loop.
    // When NULL, whoever made the connection calls connection_report_closed when done with it.
    void (*close)(void *context);
} Transport;

// Is shown all that passes, for a log.
typedef struct {
    void *context;
    // `event` is "sent", "received" or "skipped". `json` is one value on one line: the message, or the
    // reason.
    void (*on_traffic)(void *context, const char *event, const char *json, size_t size);
} ConnectionObserver;

Connection *connection_new(Transport transport);

// Set these before the loop runs again.
void connection_set_handler(Connection *connection, ConnectionHandler handler);
void connection_set_observer(Connection *connection, ConnectionObserver observer);

// Queues `message` and deletes it. Bytes that are not UTF-8 go out as U+FFFD. Dropped once closing.
void connection_send(Connection *connection, cJSON *message);

bool connection_is_congested(const Connection *connection);
bool connection_is_full(const Connection *connection);

// Delivers no more messages and sends what is queued; on_closed follows, never from inside this call.
// Safe from any callback, and more than once.
void connection_close(Connection *connection);
bool connection_is_closing(const Connection *connection);

// The transport's side. Input may be cut anywhere.
void connection_feed(Connection *connection, const char *bytes, size_t size);
// Some queued output has been written.
void connection_report_written(Connection *connection);
// Calls on_closed and frees the connection.
void connection_report_closed(Connection *connection);
