#include "server/daemon/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/memory.h"
#include "server/daemon/channel.h"

enum { LISTEN_BACKLOG = 16 };

struct Listener {
    uv_pipe_t pipe;
    AcceptCallback on_accept;
    void *context;
};

// A peer that goes away must show as a failed write, not end the process.
static void ignore_broken_pipes(void) {
    signal(SIGPIPE, SIG_IGN);
}

void transport_fill_standard_descriptors(void) {
    // Each open takes the lowest free number.
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        if (fcntl(file, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) return;
}

static void free_handle(uv_handle_t *handle) {
    free(handle);
}

static void discard(void *handle) {
    if (handle) uv_close(handle, free_handle);
}

static uv_pipe_t *new_pipe(uv_loop_t *loop) {
    uv_pipe_t *pipe = mem_alloc(sizeof *pipe);
    uv_pipe_init(loop, pipe, 0);
    return pipe;
}

static Connection *open_socket(uv_stream_t *stream) {
    return channel_open(stream->loop, (Endpoint){.stream = stream}, (Endpoint){.stream = stream});
}

static int open_descriptor(uv_loop_t *loop, uv_file file, Endpoint *endpoint) {
    *endpoint = (Endpoint){.file = file, .was_blocking = !(fcntl(file, F_GETFL) & O_NONBLOCK)};
    uv_handle_type type = uv_guess_handle(file);
    if (type == UV_FILE) return 0;
    if (type == UV_TTY) {
        uv_tty_t *terminal = mem_alloc(sizeof *terminal);
        int status = uv_tty_init(loop, terminal, file, 0);
        if (status == 0)
            endpoint->stream = (uv_stream_t *)terminal;
        else
            free(terminal);
        return status;
    }
    if (type != UV_NAMED_PIPE && type != UV_TCP) return UV_EBADF;
    uv_pipe_t *pipe = new_pipe(loop);
    endpoint->stream = (uv_stream_t *)pipe;
    return uv_pipe_open(pipe, file);
}

int transport_open_stdio(uv_loop_t *loop, Connection **connection) {
    ignore_broken_pipes();
    Endpoint input = {0}, output = {0};
    int status = open_descriptor(loop, STDIN_FILENO, &input);
    if (status == 0) status = open_descriptor(loop, STDOUT_FILENO, &output);
    if (status == 0) {
        *connection = channel_open(loop, input, output);
    } else {
        endpoint_restore_blocking(input);
        endpoint_restore_blocking(output);
        discard(input.stream);
        discard(output.stream);
    }
    return status;
}

enum { CONNECTING = 1 };

static void on_connected(uv_connect_t *request, int status) {
    *(int *)request->data = status;
}

static int finish_connecting(uv_stream_t *stream, const int *status, Connection **connection) {
    ignore_broken_pipes();
    while (*status == CONNECTING) uv_run(stream->loop, UV_RUN_ONCE);
    if (*status == 0)
        *connection = open_socket(stream);
    else
        discard(stream);
    return *status;
}

// libuv would cut a long path short without a word, and so use another file.
static bool fits_socket_address(const char *path) {
    return strlen(path) < sizeof((struct sockaddr_un){0}).sun_path;
}

int transport_connect_path(uv_loop_t *loop, const char *path, Connection **connection) {
    if (!fits_socket_address(path)) return UV_ENAMETOOLONG;
    int status = CONNECTING;
    uv_connect_t request = {.data = &status};
    uv_pipe_t *pipe = new_pipe(loop);
    uv_pipe_connect(&request, pipe, path, on_connected);
    return finish_connecting((uv_stream_t *)pipe, &status, connection);
}

int transport_connect_port(uv_loop_t *loop, int port, Connection **connection) {
    if (port < 1 || port > UINT16_MAX) return UV_EINVAL;
    struct sockaddr_in address;
    uv_ip4_addr("127.0.0.1", port, &address);
    int status = CONNECTING;
    uv_connect_t request = {.data = &status};
    uv_tcp_t *tcp = mem_alloc(sizeof *tcp);
    uv_tcp_init(loop, tcp);
    uv_tcp_nodelay(tcp, 1);
    int refusal = uv_tcp_connect(&request, tcp, (const struct sockaddr *)&address, on_connected);
    if (refusal < 0) status = refusal;
    return finish_connecting((uv_stream_t *)tcp, &status, connection);
}

static int remove_stale_socket(const char *path) {
    struct stat info;
    if (lstat(path, &info) < 0) return 0;
    if (!S_ISSOCK(info.st_mode)) return UV_EEXIST;

    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, path, strlen(path) + 1);
    int probe = socket(AF_UNIX, SOCK_STREAM, 0);
    if (probe < 0) return uv_translate_sys_error(errno);
    bool stale =
        connect(probe, (const struct sockaddr *)&address, sizeof address) < 0 && errno == ECONNREFUSED;
    close(probe);
    if (!stale) return UV_EADDRINUSE;
    return unlink(path) < 0 ? uv_translate_sys_error(errno) : 0;
}

static void on_connection(uv_stream_t *server, int status) {
    if (status < 0) return;
    Listener *listener = (Listener *)server;
    uv_stream_t *client = (uv_stream_t *)new_pipe(server->loop);
    if (uv_accept(server, client) == 0)
        listener->on_accept(listener->context, open_socket(client));
    else
        discard(client);
}

int transport_listen(uv_loop_t *loop, const char *path, AcceptCallback on_accept, void *context,
                     Listener **listener) {
    ignore_broken_pipes();
    if (!*path) return UV_EINVAL;
    int status = fits_socket_address(path) ? remove_stale_socket(path) : UV_ENAMETOOLONG;
    if (status < 0) return status;

    Listener *made = mem_alloc(sizeof *made);
    *made = (Listener){.on_accept = on_accept, .context = context};
    uv_pipe_init(loop, &made->pipe, 0);
    // A chmod after bind would leave a moment in which anyone could connect.
    mode_t old_mask = umask(0177);
    status = uv_pipe_bind(&made->pipe, path);
    umask(old_mask);
    if (status == 0) status = uv_listen((uv_stream_t *)&made->pipe, LISTEN_BACKLOG, on_connection);
    if (status == 0)
        *listener = made;
    else
        discard(made);
    return status;
}

void transport_stop_listening(Listener *listener) {
    discard(listener); // libuv unlinks the path as it closes a pipe that it bound
}
