#include "tests/protocol/client.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "server/rpc/framing.h"

// Only a failing test waits this long, so it can be generous to a busy machine.
enum { PATIENCE_MILLISECONDS = 60 * 1000 };

struct Client {
    int from_server, to_server;
    pid_t process;
    Connection *server_side;
    bool (*pump)(void *context);
    void *pump_context;
    bool is_in_lockstep;
    FrameReader reader;
    cJSON *waiting, *taken;
    bool holding;
    Buffer held;
};

static _Noreturn void give_up(const char *problem, const char *detail) {
    fprintf(stderr, "%s: %s\n", problem, detail);
    abort();
}

Client *client_attach(int from_server, int to_server, pid_t process) {
    signal(SIGPIPE, SIG_IGN);
    if (to_server >= 0) fcntl(to_server, F_SETFL, O_NONBLOCK);
    Client *client = mem_alloc(sizeof *client);
    *client = (Client){from_server, to_server, process, .waiting = cJSON_CreateArray(),
                       .taken = cJSON_CreateArray()};
    return client;
}

Client *client_start(const char *const arguments[]) {
    int input[2], output[2];
    if (pipe(input) < 0 || pipe(output) < 0) give_up("pipe", strerror(errno));
    for (int end = 0; end < 2; end++) {
        fcntl(input[end], F_SETFD, FD_CLOEXEC);
        fcntl(output[end], F_SETFD, FD_CLOEXEC);
    }
    pid_t process = fork();
    if (process == 0) {
        signal(SIGPIPE, SIG_DFL);
        dup2(input[0], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        execv(arguments[0], (char *const *)arguments);
        _exit(127);
    }
    close(input[0]);
    close(output[1]);
    return client_attach(output[0], input[1], process);
}

static void receive_bytes(Client *client, const char *bytes, size_t size) {
    frame_reader_push(&client->reader, bytes, size);
    MessageFrame frame;
    for (FrameStatus status; (status = frame_reader_next(&client->reader, &frame)) != FRAME_INCOMPLETE;) {
        cJSON *message = status == FRAME_BODY ? json_parse(frame.text, frame.size) : NULL;
        if (!message) give_up("the server sent a broken message", frame.text);
        json_add(client->waiting, NULL, message);
    }
}

static void receive_frame(void *context, char *frame, size_t size) {
    receive_bytes(context, frame, size);
    free(frame);
}

Client *client_in_memory(bool (*pump)(void *context), void *context, Connection **server_side) {
    Client *client = client_attach(-1, -1, 0);
    client->pump = pump;
    client->pump_context = context;
    *server_side = client->server_side =
        connection_new((Transport){.context = client, .write = receive_frame});
    return client;
}

// ---- A server in lockstep. tests/wasm/lockstep.mjs describes the exchange.

static void write_exactly(int socket, const void *bytes, size_t size) {
    for (const char *at = bytes, *end = at + size; at < end;) {
        ssize_t written = write(socket, at, (size_t)(end - at));
        if (written < 0) give_up("the server's host has gone", strerror(errno));
        at += written;
    }
}

static void read_exactly(int socket, void *bytes, size_t size) {
    if (size && recv(socket, bytes, size, MSG_WAITALL) != (ssize_t)size)
        give_up("the server has crashed", "see the output of its host");
}

// With no input, the server takes a turn. False if it had nothing to do.
static bool exchange(Client *client, const char *input, size_t size) {
    write_exactly(client->to_server, &(uint32_t){htonl((uint32_t)size)}, sizeof(uint32_t));
    write_exactly(client->to_server, input, size);
    struct {
        uint32_t output_size, has_worked;
    } reply;
    read_exactly(client->from_server, &reply, sizeof reply);
    size_t output_size = ntohl(reply.output_size);
    char *output = mem_alloc(output_size);
    read_exactly(client->from_server, output, output_size);
    receive_frame(client, output, output_size);
    return reply.has_worked;
}

static bool exchange_turn(void *client) {
    return exchange(client, NULL, 0);
}

Client *client_in_lockstep(const char *socket_path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", socket_path);
    int host = socket(AF_UNIX, SOCK_STREAM, 0);
    if (host < 0 || connect(host, (struct sockaddr *)&address, sizeof address) != 0)
        give_up(socket_path, strerror(errno));
    Client *client = client_attach(host, -1, 0);
    client->to_server = host; // which stays blocking
    client->pump = exchange_turn;
    client->pump_context = client;
    client->is_in_lockstep = true;
    return client;
}

// ---- Talking

bool client_pump(Client *client) {
    return client->pump && client->pump(client->pump_context);
}

static bool receive_more(Client *client) {
    if (client->pump) return client_pump(client);
    struct pollfd readable = {client->from_server, POLLIN, 0};
    if (poll(&readable, 1, PATIENCE_MILLISECONDS) <= 0) return false;
    char bytes[16 * 1024];
    ssize_t size = read(client->from_server, bytes, sizeof bytes);
    if (size > 0) receive_bytes(client, bytes, size);
    return size > 0;
}

void client_send_bytes(Client *client, const char *bytes, size_t size) {
    if (client->holding) {
        buffer_append(&client->held, bytes, size);
        return;
    }
    if (client->server_side) {
        connection_feed(client->server_side, bytes, size);
        return;
    }
    if (client->is_in_lockstep) {
        if (size) exchange(client, bytes, size);
        return;
    }
    struct pollfd writable = {client->to_server, POLLOUT, 0};
    while (size > 0 && poll(&writable, 1, PATIENCE_MILLISECONDS) > 0) {
        ssize_t written = write(client->to_server, bytes, size);
        if (written < 0 && errno == EAGAIN) continue;
        if (written < 0) return;
        bytes += written;
        size -= written;
    }
}

void client_send_body(Client *client, const char *body) {
    size_t size;
    char *frame = frame_encode(body, strlen(body), &size);
    client_send_bytes(client, frame, size);
    free(frame);
}

void client_send(Client *client, cJSON *message) {
    size_t size;
    char *body = json_print(message, &size);
    client_send_body(client, body);
    free(body);
    cJSON_Delete(message);
}

void client_hold(Client *client) {
    client->holding = true;
}

void client_release(Client *client) {
    client->holding = false;
    client_send_bytes(client, client->held.data, client->held.length);
    buffer_free(&client->held);
}

static void append_json(Buffer *text, cJSON *value) {
    size_t size;
    char *printed = json_print(value, &size);
    buffer_append(text, printed, size);
    free(printed);
    cJSON_Delete(value);
}

cJSON *client_vjson(const char *template, va_list arguments) {
    Buffer text = {0};
    for (const char *at = template; *at; at++) {
        if (*at != '%')
            buffer_append(&text, *at == '\'' ? "\"" : at, 1);
        else if (*++at == 'd')
            buffer_printf(&text, "%d", va_arg(arguments, int));
        else if (*at == 's')
            append_json(&text, cJSON_CreateString(va_arg(arguments, const char *)));
        else
            append_json(&text, va_arg(arguments, cJSON *));
    }
    cJSON *value = json_parse(text.data, text.length);
    if (!value) give_up("this template is not JSON", template);
    buffer_free(&text);
    return value;
}

cJSON *client_json(const char *template, ...) {
    va_list arguments;
    va_start(arguments, template);
    cJSON *value = client_vjson(template, arguments);
    va_end(arguments);
    return value;
}

bool client_matches(const cJSON *value, const cJSON *pattern) {
    if (!value) return false;
    if (!cJSON_IsObject(pattern) && !cJSON_IsArray(pattern)) return cJSON_Compare(value, pattern, true);
    if (cJSON_IsObject(pattern) != cJSON_IsObject(value) || cJSON_IsArray(pattern) != cJSON_IsArray(value))
        return false;
    const cJSON *wanted, *item = value->child;
    cJSON_ArrayForEach (wanted, pattern) {
        if (cJSON_IsObject(pattern)) item = cJSON_GetObjectItemCaseSensitive(value, wanted->string);
        if (!item || !client_matches(item, wanted)) return false;
        item = item->next;
    }
    return cJSON_IsObject(pattern) || !item;
}

static const cJSON *take_match(Client *client, const cJSON *pattern) {
    cJSON *message;
    cJSON_ArrayForEach (message, client->waiting) {
        if (!pattern || client_matches(message, pattern))
            return json_add(client->taken, NULL, cJSON_DetachItemViaPointer(client->waiting, message));
    }
    return NULL;
}

const cJSON *client_take(Client *client, cJSON *pattern) {
    const cJSON *message = take_match(client, pattern);
    cJSON_Delete(pattern);
    return message;
}

const cJSON *client_await(Client *client, cJSON *pattern) {
    const cJSON *message = take_match(client, pattern);
    for (bool more = true; !message && more;) {
        more = receive_more(client);
        message = take_match(client, pattern);
    }
    cJSON_Delete(pattern);
    return message;
}

void client_hang_up(Client *client) {
    if (client->server_side) connection_report_closed(client->server_side);
    if (client->to_server >= 0 && client->to_server == client->from_server)
        shutdown(client->to_server, SHUT_WR);
    else if (client->to_server >= 0)
        close(client->to_server);
    client->server_side = NULL;
    client->to_server = -1;
}

int client_wait_for_exit(Client *client) {
    while (client->from_server >= 0 && receive_more(client)) continue;
    for (int waited = 0; client->process > 0 && waited < PATIENCE_MILLISECONDS; waited++) {
        int status;
        if (waitpid(client->process, &status, WNOHANG) == client->process) {
            client->process = 0;
            return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
        poll(NULL, 0, 1);
    }
    return -1;
}

pid_t client_process(const Client *client) {
    return client->process;
}

void client_free(Client *client) {
    client_hang_up(client);
    if (client->process > 0 && client_wait_for_exit(client) < 0) {
        kill(client->process, SIGKILL);
        waitpid(client->process, NULL, 0);
    }
    if (client->from_server >= 0) close(client->from_server);
    frame_reader_free(&client->reader);
    buffer_free(&client->held);
    cJSON_Delete(client->waiting);
    cJSON_Delete(client->taken);
    free(client);
}
