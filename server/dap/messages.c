#include "server/dap/messages.h"

#include <assert.h>

// The protocol wants a number for each error, but no client acts on it.
enum { ERROR_ID = 1 };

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

void dap_send_event_now(Adapter *adapter, const char *event, cJSON *body) {
    send_message(adapter, make_event(event, body));
}

void dap_send_event(Adapter *adapter, const char *event, cJSON *body) {
    if (adapter->held_events)
        json_add(adapter->held_events, NULL, make_event(event, body));
    else
        dap_send_event_now(adapter, event, body);
}

void dap_fail(DapRequest *request, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    free(request->error);
    request->error = mem_vprintf(format, arguments);
    va_end(arguments);
}

static void send_response(Adapter *adapter, const DapRequest *request) {
    cJSON *message = cJSON_CreateObject();
    json_add_string(message, "type", "response");
    json_add_integer(message, "request_seq", request->seq);
    json_add_string(message, "command", request->command);
    json_add_bool(message, "success", !request->error);
    if (request->error) {
        // Clients need not show `message`, so the text goes in both places.
        json_add_string(message, "message", request->error);
        cJSON *error = json_add_object(json_add_object(message, "body"), "error");
        json_add_integer(error, "id", ERROR_ID);
        json_add_string(error, "format",
                        strcmp(request->error, NOT_STOPPED) == 0 ? "The program is not stopped."
                                                                 : request->error);
        json_add_bool(error, "showUser", request->is_error_for_user);
        cJSON_Delete(request->body);
        free(request->error);
    } else {
        json_add(message, "body", request->body);
    }
    send_message(adapter, message);
}

DapRequest dap_begin_request(Adapter *adapter, const cJSON *message) {
    assert(!adapter->held_events);
    adapter->held_events = cJSON_CreateArray();
    const char *command = json_string(message, "command");
    return (DapRequest){.seq = json_integer(message, "seq", 0),
                        .command = command ? command : "",
                        .arguments = json_get(message, "arguments"),
                        .body = cJSON_CreateObject()};
}

void dap_finish_request(Adapter *adapter, const DapRequest *request) {
    cJSON *events = adapter->held_events;
    adapter->held_events = NULL;
    send_response(adapter, request);
    while (events->child) send_message(adapter, cJSON_DetachItemViaPointer(events, events->child));
    cJSON_Delete(events);
}
