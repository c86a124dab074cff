#include "server/daemon/daemon.h"

#include <signal.h>

#include "base/vec.h"
#include "server/daemon/transport.h"
#include "server/lsp/heap.h"
#include "server/lsp/process_watch.h"
#include "server/lsp/session.h"

static const int STOP_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct Guest Guest;

typedef struct {
    uv_loop_t *loop;
    TrafficLog *log;
    Listener *listener;
    ProcessWatch *owner;
    uv_signal_t signals[COUNT_OF(STOP_SIGNALS)];
    VEC(Guest *) guests;
} Daemon;

struct Guest {
    Daemon *daemon;
    Connection *connection;
};

static void on_session_end(void *context, int exit_status) {
    (void)exit_status;
    Guest *guest = context;
    VEC_EACH (place, &guest->daemon->guests) {
        if (*place == guest) *place = vec_pop(&guest->daemon->guests);
    }
    free(guest);
    heap_release_freed_memory();
}

static void on_accept(void *context, Connection *connection) {
    Daemon *daemon = context;
    Guest *guest = mem_alloc(sizeof *guest);
    *guest = (Guest){daemon, connection};
    vec_push(&daemon->guests, guest);
    connection_set_log(connection, daemon->log);
    session_start(daemon->loop, connection,
                  (SessionOptions){.typing_pause_milliseconds = TYPING_PAUSE_MILLISECONDS,
                                   .on_end = on_session_end,
                                   .context = guest});
}

static void stop(void *context) {
    Daemon *daemon = context;
    if (daemon->listener) transport_stop_listening(daemon->listener);
    process_watch_stop(daemon->owner);
    for (size_t i = 0; i < COUNT_OF(STOP_SIGNALS); i++) uv_close((uv_handle_t *)&daemon->signals[i], NULL);
    VEC_EACH (guest, &daemon->guests) connection_close((*guest)->connection);
}

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    stop(handle->data);
}

int daemon_run(uv_loop_t *loop, const char *path, int owner_process, TrafficLog *log) {
    Daemon daemon = {.loop = loop, .log = log};
    // Before the socket exists, so that no signal can leave it behind.
    for (size_t i = 0; i < COUNT_OF(STOP_SIGNALS); i++) {
        uv_signal_init(loop, &daemon.signals[i]);
        daemon.signals[i].data = &daemon;
        uv_signal_start(&daemon.signals[i], on_signal, STOP_SIGNALS[i]);
    }
    daemon.owner = process_watch_start(loop, owner_process, stop, &daemon);
    int error = transport_listen(loop, path, on_accept, &daemon, &daemon.listener);
    if (error) stop(&daemon);
    uv_run(loop, UV_RUN_DEFAULT);
    vec_free(&daemon.guests);
    return error;
}
