#include "server/dap/adapter.h"

#include "server/dap/handles.h"
#include "server/dap/launch.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"
#include "server/dap/screen/display.h"
#include "server/dap/screen/playback.h"
#include "server/dap/screen/window_input.h"

// The longest that a request waits for a running program.
enum { SLICE_NANOSECONDS = 2 * 1000 * 1000 };

// ---- Running

// Returns how long to wait, as adapter_work does.
static int work_for_a_slice(Adapter *adapter) {
    if (!adapter->connection || connection_is_closing(adapter->connection)) return ADAPTER_IDLE;
    Debugger *debugger = adapter->launch.debugger;
    uint64_t deadline = adapter->host.nanoseconds() + SLICE_NANOSECONDS;
    while (adapter->run == RUN_MOVING) {
        if (debugger->state != DEBUGGER_MOVING) {
            run_end_move(adapter);
            break;
        }
        if (input_is_awaited(adapter)) break;
        // A pause needs only a few more instructions, and must not wait for the client to read.
        int wait = debugger_is_pausing(debugger) ? 0 : output_wait(adapter);
        bool is_over = wait != 0 || adapter->host.nanoseconds() >= deadline;
        if (!is_over) wait = playback_work(adapter);
        if (is_over || wait != 0) {
            output_flush_if_due(adapter);
            return wait;
        }
    }
    return ADAPTER_IDLE;
}

// ---- Receiving

#define AS_HANDLER_ROW(command, name, needs) {command, handle_##name, NEEDS_##needs},

static const struct {
    const char *command;
    void (*handle)(Adapter *adapter, DapRequest *request);
    RequestNeeds needs;
} HANDLERS[] = {REQUESTS(AS_HANDLER_ROW)};

static void dispatch(Adapter *adapter, DapRequest *request) {
    const char *command = request->command;
    if (strcmp(command, "evaluate") == 0 && input_take_console_line(adapter, request)) return;
    size_t i = 0;
    while (i < COUNT_OF(HANDLERS) && strcmp(HANDLERS[i].command, command) != 0) i++;
    if (i == COUNT_OF(HANDLERS))
        dap_fail(request, "The request `%.80s` is not supported.", command);
    else if (HANDLERS[i].needs != NEEDS_NOTHING && !adapter->launch.target)
        dap_fail(request, "No program has been launched.");
    else if (HANDLERS[i].needs == NEEDS_STOP && adapter->run != RUN_STOPPED)
        dap_fail(request, NOT_STOPPED);
    else
        HANDLERS[i].handle(adapter, request);
}

static void answer(Adapter *adapter, const cJSON *message) {
    RunState before = adapter->run;
    DapRequest request = dap_begin_request(adapter, message);
    dispatch(adapter, &request);
    dap_finish_request(adapter, &request);
    if (adapter->is_leaving) connection_close(adapter->connection);
    // A short move is over before the next request is looked at.
    if (adapter->run == RUN_MOVING && (before != RUN_MOVING || debugger_is_pausing(adapter->launch.debugger)))
        work_for_a_slice(adapter);
    // After a restart, its handler has sent this event already.
    if (before == RUN_STOPPED && adapter->run == RUN_MOVING && strcmp(request.command, "restart") != 0)
        run_tell_continued(adapter);
    input_ask(adapter);
}

static void on_message(void *context, cJSON *message) {
    const char *type = json_string(message, "type");
    if (type ? strcmp(type, "request") == 0 : json_string(message, "command") != NULL)
        answer(context, message);
    cJSON_Delete(message);
}

// With no `seq` to answer, the console is the only place to say so.
static void on_malformed(void *context, const char *reason) {
    output_note(context, "A message from the editor was skipped: %s.\n", reason);
}

static void on_closed(void *context) {
    ((Adapter *)context)->connection = NULL;
}

// ---- Making and freeing

Adapter *adapter_new(Connection *connection, DapHost host) {
    Adapter *adapter = mem_zeroed(1, sizeof *adapter);
    adapter->connection = connection;
    adapter->host = host;
    adapter->client = (DapClient){.lines_start_at_1 = true, .columns_start_at_1 = true};
    adapter->first_handle = adapter->first_source_reference = 1;
    connection_set_handler(connection, (ConnectionHandler){.context = adapter,
                                                           .on_message = on_message,
                                                           .on_malformed = on_malformed,
                                                           .on_closed = on_closed});
    return adapter;
}

void adapter_free(Adapter *adapter) {
    display_close(adapter);
    handles_expire(adapter);
    breakpoints_free(&adapter->breakpoints);
    launch_free(&adapter->launch);
    cJSON_Delete(adapter->launch_arguments);
    buffer_free(&adapter->output.pending);
    free(adapter);
}

bool adapter_is_closed(const Adapter *adapter) {
    return !adapter->connection;
}

int adapter_work(Adapter *adapter) {
    if (adapter->connection) window_input_poll(adapter);
    int wait = work_for_a_slice(adapter);
    input_ask(adapter);
    display_send_what_fits(adapter);
    bool has_window = display_has_window(adapter);
    return has_window && (wait == ADAPTER_IDLE || wait > WINDOW_POLL_MILLISECONDS) ? WINDOW_POLL_MILLISECONDS
                                                                                   : wait;
}
