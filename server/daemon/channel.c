#include "server/daemon/channel.h"

#include <fcntl.h>
#include <stdlib.h>

#include "base/memory.h"
#include "server/daemon/transport.h"

enum { READ_BYTES = 64 * 1024 };

typedef struct {
    uv_loop_t *loop;
    Connection *connection;
    Endpoint input, output;
    uv_timer_t drain_timer;
    uv_fs_t file_read;
    bool reading;
    bool released;
    int writes_pending;
    int references; // open handles and a file read in flight
    char bytes[READ_BYTES];
} LoopChannel;

typedef struct {
    uv_write_t request;
    char *frame;
} FrameWrite;

static void update_reading(LoopChannel *channel);

void endpoint_restore_blocking(Endpoint endpoint) {
    int flags = endpoint.was_blocking ? fcntl(endpoint.file, F_GETFL) : -1;
    if (flags >= 0) fcntl(endpoint.file, F_SETFL, flags & ~O_NONBLOCK);
}

static void drop_reference(LoopChannel *channel) {
    if (--channel->references > 0) return;
    endpoint_restore_blocking(channel->input);
    endpoint_restore_blocking(channel->output);
    connection_report_closed(channel->connection);
    if (channel->output.stream != channel->input.stream) free(channel->output.stream);
    free(channel->input.stream);
    free(channel);
}

static void on_handle_closed(uv_handle_t *handle) {
    drop_reference(handle->data);
}

static void release_handles(LoopChannel *channel) {
    if (channel->released) return;
    channel->released = true;
    uv_close((uv_handle_t *)&channel->drain_timer, on_handle_closed);
    if (channel->input.stream) uv_close((uv_handle_t *)channel->input.stream, on_handle_closed);
    if (channel->output.stream && channel->output.stream != channel->input.stream)
        uv_close((uv_handle_t *)channel->output.stream, on_handle_closed);
}

static void on_drain_timeout(uv_timer_t *timer) {
    release_handles(timer->data);
}

// uv_close would cancel queued writes, so it waits for as long as the peer keeps taking them.
static void close_when_drained(void *context) {
    LoopChannel *channel = context;
    update_reading(channel);
    if (channel->writes_pending == 0) {
        release_handles(channel);
    } else if (!channel->released) {
        uv_update_time(channel->loop);
        uv_timer_start(&channel->drain_timer, on_drain_timeout, TRANSPORT_DRAIN_MILLISECONDS, 0);
    }
}

static void take_input(LoopChannel *channel, ssize_t size) {
    if (size < 0)
        connection_close(channel->connection);
    else
        connection_feed(channel->connection, channel->bytes, size);
    update_reading(channel);
}

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    LoopChannel *channel = handle->data;
    *buffer = uv_buf_init(channel->bytes, sizeof channel->bytes);
}

static void on_stream_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
    (void)buffer;
    take_input(stream->data, size);
}

static void on_file_read(uv_fs_t *request) {
    LoopChannel *channel = request->data;
    ssize_t size = request->result == 0 ? UV_EOF : request->result;
    uv_fs_req_cleanup(request);
    channel->reading = false;
    take_input(channel, size);
    drop_reference(channel);
}

static void update_reading(LoopChannel *channel) {
    bool wanted = !connection_is_closing(channel->connection) && !connection_is_full(channel->connection);
    if (wanted == channel->reading) return;
    if (channel->input.stream) {
        channel->reading = wanted;
        if (!wanted)
            uv_read_stop(channel->input.stream);
        else if (uv_read_start(channel->input.stream, on_allocate, on_stream_read) < 0)
            connection_close(channel->connection);
    } else if (wanted) {
        channel->reading = true;
        channel->references++;
        uv_buf_t buffer = uv_buf_init(channel->bytes, sizeof channel->bytes);
        uv_fs_read(channel->loop, &channel->file_read, channel->input.file, &buffer, 1, -1, on_file_read);
    }
}

static void on_written(uv_write_t *request, int status) {
    LoopChannel *channel = request->handle->data;
    FrameWrite *write = (FrameWrite *)request;
    free(write->frame);
    free(write);
    channel->writes_pending--;
    if (status < 0) connection_close(channel->connection);
    if (connection_is_closing(channel->connection)) {
        close_when_drained(channel);
        return;
    }
    connection_report_written(channel->connection);
    update_reading(channel);
}

static bool write_to_file(LoopChannel *channel, char *frame, size_t size) {
    while (size > 0) {
        uv_fs_t request;
        uv_buf_t buffer = uv_buf_init(frame, size);
        int written = uv_fs_write(channel->loop, &request, channel->output.file, &buffer, 1, -1, NULL);
        uv_fs_req_cleanup(&request);
        if (written <= 0) return false;
        frame += written;
        size -= written;
    }
    return true;
}

static void write_frame(void *context, char *frame, size_t size) {
    LoopChannel *channel = context;
    if (!channel->output.stream) {
        if (!write_to_file(channel, frame, size)) connection_close(channel->connection);
        free(frame);
        return;
    }
    FrameWrite *write = mem_alloc(sizeof *write);
    write->frame = frame;
    uv_buf_t buffer = uv_buf_init(frame, size);
    if (uv_write(&write->request, channel->output.stream, &buffer, 1, on_written) == 0) {
        channel->writes_pending++;
        return;
    }
    free(frame);
    free(write);
    connection_close(channel->connection);
}

static size_t queued_bytes(void *context) {
    const LoopChannel *channel = context;
    return channel->output.stream ? uv_stream_get_write_queue_size(channel->output.stream) : 0;
}

static void adopt_stream(LoopChannel *channel, uv_stream_t *stream) {
    if (!stream) return;
    stream->data = channel;
    channel->references++;
}

Connection *channel_open(uv_loop_t *loop, Endpoint input, Endpoint output) {
    LoopChannel *channel = mem_zeroed(1, sizeof *channel);
    channel->loop = loop;
    channel->input = input;
    channel->output = output;
    channel->references = 1;
    uv_timer_init(loop, &channel->drain_timer);
    channel->drain_timer.data = channel->file_read.data = channel;
    adopt_stream(channel, input.stream);
    if (output.stream != input.stream) adopt_stream(channel, output.stream);
    channel->connection = connection_new((Transport){channel, write_frame, queued_bytes, close_when_drained});
    update_reading(channel);
    return channel->connection;
}
