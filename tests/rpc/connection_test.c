#include <criterion/criterion.h>

#include "base/buffer.h"
#include "server/daemon/traffic_log.h"
#include "server/rpc/framing.h"
#include "server/rpc/json.h"
#include "tests/support/scratch.h"

// Stands on both sides of a connection, and writes down what happens.
typedef struct {
    Connection *connection;
    Buffer events, written;
    size_t queued;
} Peer;

static void on_message(void *context, cJSON *message) {
    size_t size;
    char *text = json_print(message, &size);
    buffer_printf(&((Peer *)context)->events, "%s ", text);
    free(text);
    cJSON_Delete(message);
}

static void on_malformed(void *context, const char *reason) {
    buffer_printf(&((Peer *)context)->events, "<%s> ", reason);
}

static void on_drained(void *context) {
    buffer_add_string(&((Peer *)context)->events, "drained ");
}

static void on_write(void *context, char *frame, size_t size) {
    buffer_append(&((Peer *)context)->written, frame, size);
    free(frame);
}

static size_t queued_bytes(void *context) {
    return ((Peer *)context)->queued;
}

static void peer_start(Peer *peer) {
    *peer = (Peer){.connection = connection_new((Transport){peer, on_write, queued_bytes})};
    connection_set_handler(peer->connection,
                           (ConnectionHandler){peer, on_message, on_malformed, .on_drained = on_drained});
}

static void feed(Peer *peer, const char *bytes) {
    connection_feed(peer->connection, bytes, strlen(bytes));
}

static void peer_finish(Peer *peer, const char *events) {
    cr_expect_str_eq(buffer_string(&peer->events), events);
    connection_report_closed(peer->connection);
    buffer_free(&peer->events);
    buffer_free(&peer->written);
}

static void expect_however_cut(const char *input, const char *events) {
    size_t size = strlen(input);
    for (size_t piece = 1; piece <= size; piece++) {
        Peer peer;
        peer_start(&peer);
        for (size_t at = 0; at < size; at += piece)
            connection_feed(peer.connection, input + at, size - at < piece ? size - at : piece);
        peer_finish(&peer, events);
    }
}

Test(framing, messages_survive_any_cut_and_lengths_count_bytes) {
    expect_however_cut("Content-Length: 8\r\n\r\n\"é😀\"Content-Length: 2\r\n\r\n{}Content-Length: 1\r\n\r\n7",
                       "\"é😀\" {} 7 ");
}

Test(framing, headers_come_in_any_case_and_order) {
    expect_however_cut("content-type: application/vim-jsonrpc; charset=utf8\r\ncontent-length:1\r\n\r\n1"
                       "\r\nCONTENT-LENGTH: 1 \nX-Other: 5\n\n2",
                       "1 2 ");
}

Test(framing, a_bad_frame_costs_only_itself) {
    expect_however_cut("Content-Length: 3\r\n\r\n{x}Content-Length: 0\r\n\r\nContent-Length: 1\r\n\r\n1",
                       "<the message is not valid JSON> <the message is not valid JSON> 1 ");
    const char *const lengths[] = {"-1", "", "1x", "99999999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        char *input = mem_printf("Content-Length: %s\r\n\r\n{}Content-Length: 1\r\n\r\n1", lengths[i]);
        expect_however_cut(input, "<the message's header has no valid Content-Length> 1 ");
        free(input);
    }
}

Test(framing, a_length_counted_in_characters_spares_the_next_message) {
    expect_however_cut(
        "Content-Length: 3\r\n\r\n\"é\"Content-Length: 1\r\n\r\n1",
        "<the message is not valid JSON> <the message's header has no valid Content-Length> 1 ");
}

Test(framing, oversized_input_is_skipped_without_being_kept) {
    static const char zeros[64 * 1024];
    FrameReader reader = {0};
    MessageFrame frame;
    char *header = mem_printf("Content-Length: %zu\r\n\r\n", FRAME_MAX_BODY_BYTES + sizeof zeros);
    frame_reader_push(&reader, header, strlen(header));
    cr_assert_eq(frame_reader_next(&reader, &frame), FRAME_MALFORMED);
    cr_expect_str_eq(frame.text, "the message is larger than the limit of 128 MiB");
    for (size_t sent = 0; sent <= FRAME_MAX_BODY_BYTES; sent += sizeof zeros) {
        frame_reader_push(&reader, zeros, sizeof zeros);
        cr_assert(frame_reader_next(&reader, &frame) == FRAME_INCOMPLETE &&
                  reader.pending.length < 2 * sizeof zeros);
    }
    frame_reader_push(&reader, zeros, sizeof zeros);
    cr_assert_eq(frame_reader_next(&reader, &frame), FRAME_MALFORMED);
    cr_expect_str_eq(frame.text, "the message's header is longer than the limit of 8 KiB");
    frame_reader_push(&reader, "Content-Length: 1\r\n\r\n1", 22);
    cr_expect_eq(frame_reader_next(&reader, &frame), FRAME_BODY);
    frame_reader_free(&reader);
    free(header);
}

Test(connection, refuses_millions_of_values_but_not_a_text_that_looks_like_them) {
    Buffer body = {0};
    buffer_add_string(&body, "\"\\\"[");
    for (int i = 0; i < JSON_MAX_VALUES; i++) buffer_add_string(&body, "0,");
    buffer_add_string(&body, "0]\"");
    cr_expect_not(json_has_too_many_values(body.data, body.length));

    Peer peer;
    peer_start(&peer);
    size_t size;
    char *frame = frame_encode(body.data + 3, body.length - 4, &size);
    connection_feed(peer.connection, frame, size);
    feed(&peer, "Content-Length: 1\r\n\r\n1");
    peer_finish(&peer, "<the message holds more than the limit of 2,000,000 JSON values> 1 ");
    free(frame);
    buffer_free(&body);
}

Test(connection, sends_valid_utf8_with_its_length_in_bytes) {
    Peer peer;
    peer_start(&peer);
    connection_send(peer.connection, cJSON_CreateString("é\xC3"));
    connection_close(peer.connection);
    connection_send(peer.connection, cJSON_CreateString("too late"));
    feed(&peer, "Content-Length: 1\r\n\r\n1");
    cr_expect_str_eq(peer.written.data, "Content-Length: 7\r\n\r\n\"é\uFFFD\"");
    peer_finish(&peer, "");
}

Test(connection, holds_input_back_while_the_peer_does_not_read) {
    Peer peer;
    peer_start(&peer);
    peer.queued = CONNECTION_CONGESTED_BYTES + 1;
    connection_send(peer.connection, cJSON_CreateNull());
    cr_expect(connection_is_congested(peer.connection));
    feed(&peer, "Content-Length: 1\r\n\r\n1");
    peer.queued = CONNECTION_MAX_QUEUED_BYTES + 1;
    feed(&peer, "Content-Length: 1\r\n\r\n2");
    connection_report_written(peer.connection);
    peer.queued = 0;
    connection_report_written(peer.connection);
    peer_finish(&peer, "1 drained 2 ");
}

Test(connection, logs_one_line_a_message) {
    Scratch scratch = scratch_new();
    TrafficLog *log;
    cr_expect_not(traffic_log_open(scratch.folder, "test", &log));
    cr_assert(traffic_log_open(scratch_path(&scratch, "log"), "test", &log));
    Peer peer;
    peer_start(&peer);
    traffic_log_attach(log, peer.connection);
    feed(&peer, "Content-Length: 4\r\n\r\n[\n1]");
    connection_send(peer.connection, cJSON_CreateTrue());
    peer_finish(&peer, "[1] ");
    traffic_log_close(log);
    const char *text = scratch_read(&scratch, "log").data;
    cr_expect(strstr(text, ",\"received\":[1]}\n{\"ms\":") && strstr(text, ",\"sent\":true}\n"), "%s", text);
    scratch_remove(&scratch);
}
