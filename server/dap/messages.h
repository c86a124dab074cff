// messages.h: sends responses and events to the client, numbered and in the order that the protocol asks for.
#pragma once

#include "server/dap/state.h"

// The protocol's own name for the error of a request that needs a stopped program.
#define NOT_STOPPED "notStopped"

// A request that is being handled. Its handler fills in `body`, or calls dap_fail.
typedef struct {
    int64_t seq;
    const char *command;
    const cJSON *arguments; // may be NULL
    cJSON *body;
    char *error;
    bool is_error_for_user; // the editor should show it in a dialog
} DapRequest;

// From here until dap_finish_request, which sends the response, events are held back. Borrows `message`.
DapRequest dap_begin_request(Adapter *adapter, const cJSON *message);
void dap_finish_request(Adapter *adapter, const DapRequest *request);
void dap_fail(DapRequest *request, const char *format, ...) PRINTF_LIKE(2);

// Sends an event, after the response if a request is being handled. Takes `body`, which may be NULL.
void dap_send_event(Adapter *adapter, const char *event, cJSON *body);
// The same, but ahead of that response. Editors end the session when a launch fails, so its errors go first.
void dap_send_event_now(Adapter *adapter, const char *event, cJSON *body);
