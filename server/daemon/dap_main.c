// dap_main.c: lux-dap. Gives the adapter its connection, and a turn each time round the loop.
#include <errno.h>

#include "base/cli.h"
#include "server/daemon/desktop.h"
#include "server/daemon/traffic_log.h"
#include "server/daemon/transport.h"
#include "server/dap/adapter.h"
#include "server/rpc/json.h"

#define PROGRAM "lux-dap"

static const char HELP[] =
    "Usage: " PROGRAM " [OPTIONS]\n"
    "\n"
    "The debugger for LUX, NUX, MUXLEQ, Neu, VML and ChanequeVM. An editor starts it, and\n"
    "speaks the Debug Adapter Protocol on its standard input and output.\n"
    "\n"
    "Options:\n"
    "  --stdio     Use standard input and output, as is the default.\n"
    "  --log FILE  Append every message to FILE.\n"
    "  -h, --help  Show this help.\n"
    "  --version   Show the version.\n";

typedef struct {
    Adapter *adapter;
    uv_prepare_t turn; // runs before each wait for input
    uv_idle_t busy;    // these two only end that wait
    uv_timer_t alarm;
} AdapterDriver;

static void on_busy(uv_idle_t *handle) {
    (void)handle;
}

static void on_alarm(uv_timer_t *handle) {
    (void)handle;
}

static void on_turn(uv_prepare_t *handle) {
    AdapterDriver *driver = handle->data;
    if (adapter_is_closed(driver->adapter)) {
        uv_close((uv_handle_t *)&driver->turn, NULL);
        uv_close((uv_handle_t *)&driver->busy, NULL);
        uv_close((uv_handle_t *)&driver->alarm, NULL);
        return;
    }
    int wait = adapter_work(driver->adapter);
    if (wait == 0)
        uv_idle_start(&driver->busy, on_busy);
    else
        uv_idle_stop(&driver->busy);
    if (wait > 0) uv_timer_start(&driver->alarm, on_alarm, wait, 0);
}

static int serve(TrafficLog *log) {
    uv_loop_t loop;
    Connection *connection;
    int status = uv_loop_init(&loop);
    if (status == 0) status = transport_open_stdio(&loop, &connection);
    if (status != 0) {
        cli_error(PROGRAM, "cannot use standard input and output: %s", uv_strerror(status));
        return EXIT_USAGE;
    }
    traffic_log_attach(log, connection);
    Window *window = NULL;
    AdapterDriver driver = {.adapter = adapter_new(connection, desktop_host(&window))};
    uv_prepare_init(&loop, &driver.turn);
    uv_idle_init(&loop, &driver.busy);
    uv_timer_init(&loop, &driver.alarm);
    driver.turn.data = &driver;
    uv_prepare_start(&driver.turn, on_turn);
    uv_run(&loop, UV_RUN_DEFAULT);
    adapter_free(driver.adapter);
    uv_loop_close(&loop);
    return EXIT_OK;
}

int main(int argc, char **argv) {
    transport_fill_standard_descriptors();
    json_use_checked_allocation();
    const char *log_path = NULL;
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    while (cli_next(&cli)) {
        if (cli_flag(&cli, "--stdio") || cli_value(&cli, "--log", &log_path)) continue;
        if (cli_operand(&cli))
            cli_usage_error(&cli, "it takes no file: the editor names the program to debug");
    }
    if (cli.done) return cli_finish(cli.program, cli.status);

    TrafficLog *log;
    if (!traffic_log_open(log_path, PROGRAM, &log)) {
        cli_error(PROGRAM, "cannot write %s: %s", log_path, strerror(errno));
        return EXIT_USAGE;
    }
    int status = serve(log);
    traffic_log_close(log);
    return status;
}
