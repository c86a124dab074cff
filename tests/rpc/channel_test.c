// What libuv's reads mean to a connection, on a real socket.
#include <criterion/criterion.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/buffer.h"
#include "server/daemon/channel.h"

// libuv reads again after it has filled a buffer of this size, and reports 0 bytes if no more are there.
enum { FULL_READ = 64 * 1024 };

static uv_loop_t loop;
static Connection *connection;
static int peer, messages, closings;

static void on_message(void *context, cJSON *message) {
    (void)context;
    messages++;
    cJSON_Delete(message);
}

static void on_closed(void *context) {
    (void)context;
    closings++;
}

static void set_up(void) {
    int ends[2], room = 2 * FULL_READ;
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    peer = ends[0];
    setsockopt(peer, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
    setsockopt(ends[1], SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
    uv_pipe_t *stream = mem_alloc(sizeof *stream);
    cr_assert(uv_loop_init(&loop) == 0 && uv_pipe_init(&loop, stream, 0) == 0 &&
              uv_pipe_open(stream, ends[1]) == 0);
    Endpoint endpoint = {.stream = (uv_stream_t *)stream};
    connection = channel_open(&loop, endpoint, endpoint);
    connection_set_handler(connection, (ConnectionHandler){.on_message = on_message, .on_closed = on_closed});
}

TestSuite(channel, .init = set_up, .timeout = 120);

static void send_text(const char *text) {
    cr_assert_eq(write(peer, text, strlen(text)), (ssize_t)strlen(text));
}

static void hang_up_and_expect(int delivered) {
    close(peer);
    uv_run(&loop, UV_RUN_DEFAULT);
    cr_expect_eq(messages, delivered);
    cr_expect_eq(closings, 1);
    cr_expect_eq(uv_loop_close(&loop), 0, "a handle is still open");
}

Test(channel, a_read_of_no_bytes_is_not_the_end) {
    Buffer frame = {0};
    buffer_printf(&frame, "Content-Length: %d\r\n\r\n1", FULL_READ);
    size_t missing = frame.length - 1;
    buffer_add_repeated(&frame, ' ', FULL_READ - frame.length);
    send_text(frame.data);
    uv_run(&loop, UV_RUN_ONCE);
    cr_assert(closings == 0 && !connection_is_closing(connection));

    buffer_truncate(&frame, 0);
    buffer_add_repeated(&frame, ' ', missing);
    send_text(frame.data);
    buffer_free(&frame);
    hang_up_and_expect(1);
}

Test(channel, the_end_of_input_closes_it_once_after_the_last_whole_message) {
    send_text("Content-Length: 1\r\n\r\n1Content-Length: 2\r\n\r\n2");
    hang_up_and_expect(1);
}

// On Linux, a peer that leaves without reading its input causes ECONNRESET.
Test(channel, a_failed_read_closes_it_once) {
    connection_send(connection, cJSON_CreateNull());
    hang_up_and_expect(0);
}
