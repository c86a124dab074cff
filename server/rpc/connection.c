#include "server/rpc/connection.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "server/rpc/framing.h"
#include "server/rpc/json.h"

struct Connection {
    Transport transport;
    ConnectionHandler handler;
    ConnectionObserver observer;
    FrameReader reader;
    bool closing;
    bool was_congested;
    bool input_held; // delivery stopped because the connection was full
};

Connection *connection_new(Transport transport) {
    Connection *connection = mem_alloc(sizeof *connection);
    *connection = (Connection){.transport = transport};
    return connection;
}

void connection_set_handler(Connection *connection, ConnectionHandler handler) {
    connection->handler = handler;
}

void connection_set_observer(Connection *connection, ConnectionObserver observer) {
    connection->observer = observer;
}

static size_t queued_bytes(const Connection *connection) {
    const Transport *transport = &connection->transport;
    return transport->queued_bytes ? transport->queued_bytes(transport->context) : 0;
}

bool connection_is_congested(const Connection *connection) {
    return queued_bytes(connection) > CONNECTION_CONGESTED_BYTES;
}

bool connection_is_full(const Connection *connection) {
    return queued_bytes(connection) > CONNECTION_MAX_QUEUED_BYTES;
}

bool connection_is_closing(const Connection *connection) {
    return connection->closing;
}

void connection_send(Connection *connection, cJSON *message) {
    if (!connection->closing) {
        size_t size, frame_size;
        char *body = json_print(message, &size);
        if (connection->observer.on_traffic)
            connection->observer.on_traffic(connection->observer.context, "sent", body, size);
        char *frame = frame_encode(body, size, &frame_size);
        free(body);
        connection->transport.write(connection->transport.context, frame, frame_size);
        connection->was_congested |= connection_is_congested(connection);
    }
    cJSON_Delete(message);
}

static void show_observer(Connection *connection, const char *event, const cJSON *value) {
    if (!connection->observer.on_traffic) return;
    size_t size;
    char *text = json_print(value, &size);
    connection->observer.on_traffic(connection->observer.context, event, text, size);
    free(text);
}

static void deliver_malformed(Connection *connection, const char *reason) {
    cJSON *logged = cJSON_CreateString(reason);
    show_observer(connection, "skipped", logged);
    cJSON_Delete(logged);
    if (connection->handler.on_malformed)
        connection->handler.on_malformed(connection->handler.context, reason);
}

static void deliver_body(Connection *connection, MessageFrame body) {
    if (json_has_too_many_values(body.text, body.size)) {
        deliver_malformed(connection, "the message holds more than the limit of 2,000,000 JSON values");
        return;
    }
    cJSON *message = json_parse(body.text, body.size);
    if (!message) {
        deliver_malformed(connection, "the message is not valid JSON");
        return;
    }
    show_observer(connection, "received", message);
    if (connection->handler.on_message)
        connection->handler.on_message(connection->handler.context, message);
    else
        cJSON_Delete(message);
}

static void deliver_frames(Connection *connection) {
    bool delivered = false;
    while (!connection->closing) {
        connection->input_held = connection_is_full(connection);
        MessageFrame frame;
        FrameStatus status =
            connection->input_held ? FRAME_INCOMPLETE : frame_reader_next(&connection->reader, &frame);
        if (status == FRAME_INCOMPLETE) break;
        if (status == FRAME_BODY)
            deliver_body(connection, frame);
        else
            deliver_malformed(connection, frame.text);
        delivered = true;
    }
    if (!delivered || connection->closing) return;
    frame_reader_push(&connection->reader, "", 0); // lets go of what was delivered
    if (connection->handler.on_batch_end) connection->handler.on_batch_end(connection->handler.context);
}

void connection_feed(Connection *connection, const char *bytes, size_t size) {
    if (connection->closing) return;
    frame_reader_push(&connection->reader, bytes, size);
    deliver_frames(connection);
}

void connection_report_written(Connection *connection) {
    if (connection->closing) return;
    if (connection->was_congested && !connection_is_congested(connection)) {
        connection->was_congested = false;
        if (connection->handler.on_drained) connection->handler.on_drained(connection->handler.context);
    }
    if (connection->input_held) deliver_frames(connection);
}

void connection_close(Connection *connection) {
    if (connection->closing) return;
    connection->closing = true;
    if (connection->transport.close) connection->transport.close(connection->transport.context);
}

void connection_report_closed(Connection *connection) {
    connection->closing = true;
    if (connection->handler.on_closed) connection->handler.on_closed(connection->handler.context);
    frame_reader_free(&connection->reader);
    free(connection);
}
