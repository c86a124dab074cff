// lux-lsp: reads the command line, and connects a session to one editor or to each that comes.
#include <errno.h>
#include <limits.h>

#include "base/cli.h"
#include "base/os/heap.h"
#include "server/daemon/daemon.h"
#include "server/daemon/loop_host.h"
#include "server/daemon/transport.h"
#include "server/lsp/session.h"
#include "server/rpc/json.h"

static const char PROGRAM[] = "lux-lsp";
static const char HELP[] =
    "Usage: lux-lsp [OPTION]...\n"
    "The language server for LUX. An editor starts it, and speaks LSP to it.\n"
    "\n"
    "  --stdio                talk on standard input and output (the default)\n"
    "  --pipe PATH            connect to an editor that listens on a Unix socket\n"
    "  --socket PORT          connect to an editor that listens on 127.0.0.1 (also --port)\n"
    "  --listen PATH          serve any number of editors on a private Unix socket\n"
    "  --clientProcessId PID  stop when that process is gone\n"
    "  --log FILE             append every message to FILE\n"
    "  -h, --help             show this help\n"
    "  --version              show the version\n";

typedef struct {
    const char *pipe, *listen, *log;
    uint64_t port, client_process;
    bool stdio;
} LspCommandLine;

static LspCommandLine read_options(Cli *cli) {
    LspCommandLine options = {0};
    while (cli_next(cli)) {
        bool known = cli_value(cli, "--pipe", &options.pipe) || cli_value(cli, "--listen", &options.listen) ||
                     cli_value(cli, "--log", &options.log) ||
                     cli_number(cli, "--socket", 1, UINT16_MAX, &options.port) ||
                     cli_number(cli, "--port", 1, UINT16_MAX, &options.port) ||
                     cli_number(cli, "--clientProcessId", 1, INT_MAX, &options.client_process);
        if (cli_flag(cli, "--stdio"))
            options.stdio = true;
        else if (!known && cli_operand(cli))
            cli_usage_error(cli, "unexpected argument `%s`; to check a file, use `luxc --check`",
                            cli->argument);
    }
    if (!cli->done && options.stdio + !!options.pipe + !!options.port + !!options.listen > 1)
        cli_usage_error(cli, "choose one of --stdio, --pipe, --socket and --listen");
    return options;
}

static Connection *connect_to_editor(uv_loop_t *loop, const LspCommandLine *options) {
    Connection *connection = NULL;
    int error;
    if (options->pipe) {
        error = transport_connect_path(loop, options->pipe, &connection);
        if (error) cli_error(PROGRAM, "cannot connect to %s: %s", options->pipe, uv_strerror(error));
    } else if (options->port) {
        error = transport_connect_port(loop, (int)options->port, &connection);
        if (error)
            cli_error(PROGRAM, "cannot connect to port %d: %s", (int)options->port, uv_strerror(error));
    } else {
        error = transport_open_stdio(loop, &connection);
        if (error) cli_error(PROGRAM, "cannot use standard input and output: %s", uv_strerror(error));
    }
    return connection;
}

static void keep_status(void *context, int exit_status) {
    *(int *)context = exit_status;
}

static int serve_one_editor(uv_loop_t *loop, const LspCommandLine *options, TrafficLog *log) {
    int status = EXIT_USAGE;
    Connection *connection = connect_to_editor(loop, options);
    if (connection) {
        traffic_log_attach(log, connection);
        lsp_session_start(loop_host(loop), connection,
                          (LspSessionOptions){.client_process = (int)options->client_process,
                                              .typing_pause_milliseconds = TYPING_PAUSE_MILLISECONDS,
                                              .on_end = keep_status,
                                              .context = &status});
    }
    uv_run(loop, UV_RUN_DEFAULT);
    return status;
}

static int serve_many_editors(uv_loop_t *loop, const LspCommandLine *options, TrafficLog *log) {
    int error = daemon_run(loop, options->listen, (int)options->client_process, log);
    if (error) cli_error(PROGRAM, "cannot listen on %s: %s", options->listen, uv_strerror(error));
    return error ? EXIT_USAGE : EXIT_OK;
}

int main(int argc, char **argv) {
    transport_fill_standard_descriptors();
    json_use_checked_allocation();
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    LspCommandLine options = read_options(&cli);
    if (cli.done) return cli_finish(PROGRAM, cli.status);

    TrafficLog *log;
    if (!traffic_log_open(options.log, PROGRAM, &log)) {
        cli_error(PROGRAM, "cannot write %s: %s", options.log, strerror(errno));
        return EXIT_USAGE;
    }
    heap_keep_freed_memory();
    uv_loop_t loop;
    uv_loop_init(&loop);
    int status =
        options.listen ? serve_many_editors(&loop, &options, log) : serve_one_editor(&loop, &options, log);
    uv_loop_close(&loop);
    traffic_log_close(log);
    return status;
}
