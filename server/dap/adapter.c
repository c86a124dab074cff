#include "server/dap/adapter.h"

#include <inttypes.h>

#include "base/os/clock.h"
#include "server/dap/handlers.h"
#include "server/dap/launch.h"
#include "server/debug/slots.h"

enum {
    SLICE_NANOSECONDS = 2 * 1000 * 1000, // the longest that a request waits for a running program
    LAST_FIRST_HANDLE = 1 << 30,         // the protocol's numbers stay below 2^31
    ERROR_ID = 1,
};

// ---- Sending

static void send_message(Adapter *adapter, cJSON *message) {
    json_add_integer(message, "seq", ++adapter->last_seq);
    connection_send(adapter->connection, message);
}

static cJSON *make_event(const char *event, cJSON *body) {
    cJSON *message = cJSON_CreateObject();
    json_add_string(message, "type", "event");
    json_add_string(message, "event", event);
    if (body) json_add(message, "body", body);
    return message;
}

void adapter_send_event_now(Adapter *adapter, const char *event, cJSON *body) {
    send_message(adapter, make_event(event, body));
}

void adapter_send_event(Adapter *adapter, const char *event, cJSON *body) {
    if (adapter->deferred)
        json_add(adapter->deferred, NULL, make_event(event, body));
    else
        adapter_send_event_now(adapter, event, body);
}

void dap_fail(DapRequest *request, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    free(request->error);
    request->error = mem_vprintf(format, arguments);
    va_end(arguments);
}

static void respond(Adapter *adapter, int64_t seq, const char *command, DapRequest *request) {
    cJSON *message = cJSON_CreateObject();
    json_add_string(message, "type", "response");
    json_add_integer(message, "request_seq", seq);
    json_add_string(message, "command", command);
    json_add_bool(message, "success", !request->error);
    if (request->error) {
        // Clients need not show `message`, so the text goes in both places.
        json_add_string(message, "message", request->error);
        cJSON *error = json_add_object(json_add_object(message, "body"), "error");
        json_add_integer(error, "id", ERROR_ID);
        json_add_string(error, "format",
                        strcmp(request->error, "notStopped") == 0 ? "The program is not stopped."
                                                                  : request->error);
        json_add_bool(error, "showUser", request->is_error_for_user);
        cJSON_Delete(request->body);
        free(request->error);
    } else {
        json_add(message, "body", request->body);
    }
    send_message(adapter, message);
}

// ---- Running

// Gives what adapter_work does.
static int work_for_a_slice(Adapter *adapter) {
    if (!adapter->connection || connection_is_closing(adapter->connection)) return ADAPTER_IDLE;
    Debugger *debugger = adapter->launch.debugger;
    uint64_t deadline = clock_nanoseconds() + SLICE_NANOSECONDS;
    while (adapter->run == RUN_MOVING) {
        if (debugger->state != DEBUGGER_MOVING) {
            running_report(adapter);
            break;
        }
        if (input_is_awaited(adapter)) break;
        // A pause needs only a few more instructions, and must not wait for the client to read.
        int wait = debugger_is_pausing(debugger) ? 0 : output_wait(adapter);
        if (wait != 0 || clock_nanoseconds() >= deadline) {
            output_flush_if_due(adapter);
            return wait;
        }
        debugger_work(debugger);
    }
    return ADAPTER_IDLE;
}

// ---- Receiving

#define AS_HANDLER_ROW(command, name, needs) {command, handle_##name, NEEDS_##needs},

static const struct {
    const char *command;
    void (*handle)(Adapter *adapter, DapRequest *request);
    Needs needs;
} HANDLERS[] = {REQUESTS(AS_HANDLER_ROW)};

static void dispatch(Adapter *adapter, const char *command, DapRequest *request) {
    if (strcmp(command, "evaluate") == 0 && input_take_console_line(adapter, request)) return;
    size_t i = 0;
    while (i < COUNT_OF(HANDLERS) && strcmp(HANDLERS[i].command, command) != 0) i++;
    if (i == COUNT_OF(HANDLERS))
        dap_fail(request, "The request `%.80s` is not supported.", command);
    else if (HANDLERS[i].needs != NEEDS_NOTHING && !adapter->launch.target)
        dap_fail(request, "No program has been launched.");
    else if (HANDLERS[i].needs == NEEDS_STOP && adapter->run != RUN_STOPPED)
        dap_fail(request, "notStopped");
    else
        HANDLERS[i].handle(adapter, request);
}

static void answer(Adapter *adapter, const cJSON *message) {
    const char *command = json_string(message, "command");
    if (!command) command = "";
    DapRequest request = {.arguments = json_get(message, "arguments"), .body = cJSON_CreateObject()};
    RunState before = adapter->run;
    cJSON *events = adapter->deferred = cJSON_CreateArray();
    dispatch(adapter, command, &request);
    adapter->deferred = NULL;

    respond(adapter, json_integer(message, "seq", 0), command, &request);
    while (events->child) send_message(adapter, cJSON_DetachItemViaPointer(events, events->child));
    cJSON_Delete(events);
    if (adapter->is_leaving) connection_close(adapter->connection);
    // A short move is over before the next request is looked at.
    if (adapter->run == RUN_MOVING && (before != RUN_MOVING || debugger_is_pausing(adapter->launch.debugger)))
        work_for_a_slice(adapter);
    // A restart has said so already.
    if (before == RUN_STOPPED && adapter->run == RUN_MOVING && strcmp(command, "restart") != 0)
        running_tell_continued(adapter);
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

// ---- The state of a stop

static void use_handles(Adapter *adapter, int64_t count) {
    if (adapter->handle_count < count) adapter->handle_count = count;
}

const View *adapter_view(Adapter *adapter) {
    const Debugger *debugger = adapter->launch.debugger;
    if (!adapter->view.machine) {
        adapter->view = view_of(debugger->target, debugger_machine(debugger), debugger_frames(debugger));
        use_handles(adapter, (int64_t)adapter->view.frames.count);
    }
    return &adapter->view;
}

const MapFrame *adapter_frame(Adapter *adapter, DapRequest *request) {
    Frames frames = adapter_view(adapter)->frames;
    int64_t id = json_integer(request->arguments, "frameId", adapter->first_handle);
    int64_t index = id - adapter->first_handle;
    if (index >= 0 && index < (int64_t)frames.count) return &frames.items[index];
    dap_fail(request, "There is no frame %" PRId64 " at this stop.", id);
    return NULL;
}

bool adapter_scope(Adapter *adapter, DapRequest *request, Scope *scope) {
    int64_t reference = json_integer(request->arguments, "variablesReference", 0);
    int64_t number = reference - adapter->first_handle;
    if (scope_numbers_find(&adapter->scope_numbers, adapter_view(adapter), number, scope)) return true;
    dap_fail(request, "There are no variables under %" PRId64 " at this stop.", reference);
    return false;
}

int64_t adapter_scope_reference(Adapter *adapter, Scope scope) {
    int64_t number = scope_numbers_add(&adapter->scope_numbers, scope);
    use_handles(adapter, number + 1);
    return adapter->first_handle + number;
}

static bool have_same_places(Frames a, Frames b) {
    for (size_t i = 0; i < a.count && a.count == b.count; i++)
        if (a.items[i].address != b.items[i].address) return false;
    return a.count == b.count;
}

void adapter_note_edit(Adapter *adapter) {
    View before = adapter->view;
    adapter->view = (View){0};
    debugger_note_edit(adapter->launch.debugger);
    slots_forget_future(adapter->launch.target, debugger_machine(adapter->launch.debugger));
    bool has_moved = before.machine && !have_same_places(before.frames, adapter_view(adapter)->frames);
    view_free(&before);
    if (!adapter->client.takes_invalidated) return;
    // VS Code takes any area but the variables for a new stop, and moves the focus to the editor.
    cJSON *body = cJSON_CreateObject();
    json_add_string(json_add_array(body, "areas"), NULL, has_moved ? "all" : "variables");
    adapter_send_event(adapter, "invalidated", body);
}

void adapter_note_moving(Adapter *adapter) {
    adapter->run = RUN_MOVING;
    adapter->has_asked_for_input = adapter->output.has_printed = false;
    view_free(&adapter->view);
    adapter->first_handle += adapter->handle_count;
    if (adapter->first_handle > LAST_FIRST_HANDLE) adapter->first_handle = 1;
    adapter->handle_count = 0;
    scope_numbers_free(&adapter->scope_numbers);
}

// ---- The whole

Adapter *adapter_new(Connection *connection) {
    Adapter *adapter = mem_zeroed(1, sizeof *adapter);
    adapter->connection = connection;
    adapter->client = (Client){.lines_start_at_1 = true, .columns_start_at_1 = true};
    adapter->first_handle = adapter->first_source_reference = 1;
    connection_set_handler(connection, (ConnectionHandler){.context = adapter,
                                                           .on_message = on_message,
                                                           .on_malformed = on_malformed,
                                                           .on_closed = on_closed});
    return adapter;
}

void adapter_free(Adapter *adapter) {
    view_free(&adapter->view);
    scope_numbers_free(&adapter->scope_numbers);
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
    int wait = work_for_a_slice(adapter);
    input_ask(adapter);
    return wait;
}
