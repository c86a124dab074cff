// driver.c: connects either server to the worker, which does what the loop of libuv does in server/daemon.
#include "base/os/clock.h"
#include "server/dap/adapter.h"
#include "server/lsp/session.h"
#include "server/rpc/json.h"
#include "server/wasm/exports.h"

// Copies one whole frame, and posts it to the owner.
void IMPORTED(send_frame)(const char *frame, size_t size);
// How much of what was posted the owner has not yet taken.
size_t IMPORTED(untaken_bytes)(void);

struct ServerDriver {
    Connection *connection;
    Adapter *adapter; // NULL for the language server
    TaskQueue tasks;  // empty for the debug adapter
    int exit_status;
};

static void write_frame(void *context, char *frame, size_t size) {
    (void)context;
    send_frame(frame, size);
    free(frame);
}

static size_t queued_bytes(void *context) {
    (void)context;
    return untaken_bytes();
}

static ServerDriver *new_driver(void) {
    json_use_checked_allocation();
    ServerDriver *driver = mem_zeroed(1, sizeof *driver);
    driver->connection = connection_new((Transport){.write = write_frame, .queued_bytes = queued_bytes});
    return driver;
}

static void keep_exit_status(void *context, int exit_status) {
    ((ServerDriver *)context)->exit_status = exit_status;
}

ServerDriver *driver_start_lsp(void) {
    ServerDriver *driver = new_driver();
    lsp_session_start(task_queue_host(&driver->tasks), driver->connection,
                      (LspSessionOptions){.typing_pause_milliseconds = TYPING_PAUSE_MILLISECONDS,
                                          .on_end = keep_exit_status,
                                          .context = driver});
    return driver;
}

static DapDate local_date(void) {
    DapDate date;
    date.unix_seconds = clock_unix_seconds(&date.minutes_east);
    return date;
}

ServerDriver *driver_start_dap(void) {
    ServerDriver *driver = new_driver();
    driver->adapter =
        adapter_new(driver->connection,
                    (DapHost){.loader = &LOADER_DISK, .nanoseconds = clock_nanoseconds, .date = local_date});
    return driver;
}

void driver_feed(ServerDriver *driver, char *bytes, size_t size) {
    connection_feed(driver->connection, bytes, size);
    free(bytes);
}

void driver_end_input(ServerDriver *driver) {
    connection_close(driver->connection);
}

void driver_report_written(ServerDriver *driver) {
    connection_report_written(driver->connection);
}

int driver_work(ServerDriver *driver) {
    _Static_assert((int)ADAPTER_IDLE == (int)DRIVER_IDLE, "the adapter's answer is passed on as it is");
    int wait = DRIVER_IDLE;
    if (!connection_is_closing(driver->connection))
        wait = driver->adapter ? adapter_work(driver->adapter) : task_queue_run_timer(&driver->tasks);
    if (!connection_is_closing(driver->connection)) return wait;
    connection_report_closed(driver->connection);
    return DRIVER_ENDED;
}

int driver_exit_status(const ServerDriver *driver) {
    return driver->exit_status;
}

QueuedTask *driver_take_job(ServerDriver *driver) {
    return task_queue_take_job(&driver->tasks);
}

void driver_run_job(QueuedTask *job) {
    task_queue_run_job(job);
}

void driver_finish_job(QueuedTask *job) {
    task_queue_finish_job(job);
}
