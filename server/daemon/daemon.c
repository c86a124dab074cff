#include "server/daemon/daemon.h"

#include <signal.h>

#include "base/os/heap.h"
#include "base/vec.h"
#include "server/daemon/loop_host.h"
#include "server/daemon/transport.h"
#include "server/lsp/session.h"

static const int STOP_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct DaemonSession DaemonSession;

typedef struct {
    LspHost host;
    TrafficLog *log;
    Listener *listener;
    LspWait *owner_watch;
    uv_signal_t signals[COUNT_OF(STOP_SIGNALS)];
    VEC(DaemonSession *) sessions;
} Daemon;

struct DaemonSession {
    Daemon *daemon;
    Connection *connection;
};

static void on_session_end(void *context, int exit_status) {
    (void)exit_status;
    DaemonSession *session = context;
    VEC_EACH (place, &session->daemon->sessions) {
        if (*place == session) *place = vec_pop(&session->daemon->sessions);
    }
    free(session);
    heap_release_freed_memory();
}

static void on_accept(void *context, Connection *connection) {
    Daemon *daemon = context;
    DaemonSession *session = mem_alloc(sizeof *session);
    *session = (DaemonSession){daemon, connection};
    vec_push(&daemon->sessions, session);
    traffic_log_attach(daemon->log, connection);
    lsp_session_start(daemon->host, connection,
                      (LspSessionOptions){.typing_pause_milliseconds = TYPING_PAUSE_MILLISECONDS,
                                          .on_end = on_session_end,
                                          .context = session});
}

static void stop(void *context) {
    Daemon *daemon = context;
    if (daemon->listener) transport_stop_listening(daemon->listener);
    if (daemon->owner_watch) daemon->host.end_wait(daemon->host.context, daemon->owner_watch);
    for (size_t i = 0; i < COUNT_OF(STOP_SIGNALS); i++) uv_close((uv_handle_t *)&daemon->signals[i], NULL);
    VEC_EACH (session, &daemon->sessions) connection_close((*session)->connection);
}

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    stop(handle->data);
}

int daemon_run(uv_loop_t *loop, const char *path, int owner_process, TrafficLog *log) {
    Daemon daemon = {.host = loop_host(loop), .log = log};
    // Before the socket exists, so that no signal can leave it behind.
    for (size_t i = 0; i < COUNT_OF(STOP_SIGNALS); i++) {
        uv_signal_init(loop, &daemon.signals[i]);
        daemon.signals[i].data = &daemon;
        uv_signal_start(&daemon.signals[i], on_signal, STOP_SIGNALS[i]);
    }
    if (owner_process)
        daemon.owner_watch = daemon.host.watch_process(daemon.host.context, owner_process, stop, &daemon);
    int error = transport_listen(loop, path, on_accept, &daemon, &daemon.listener);
    if (error) stop(&daemon);
    uv_run(loop, UV_RUN_DEFAULT);
    vec_free(&daemon.sessions);
    return error;
}
