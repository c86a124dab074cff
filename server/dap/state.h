// state.h: what the parts of the adapter share.
#pragma once

#include "server/dap/adapter.h"
#include "server/dap/output.h"
#include "server/dap/scope_numbers.h"
#include "server/debug/debugger.h"
#include "server/debug/variables.h"
#include "server/rpc/json.h"

// A machine has one thread, but the protocol needs it named.
enum { THREAD_ID = 1 };

typedef struct {
    bool is_initialized;
    bool lines_start_at_1, columns_start_at_1;
    bool uses_uris;
    bool takes_invalidated, takes_memory_references;
} Client;

// All that one launch made. Zeroed, there has been none.
typedef struct {
    Target *target;
    Debugger *debugger;
    Sandbox *sandbox;
    ProgramInput *input;
    EventList *events; // NULL if the launch names none
    bool stops_on_entry;
} Launch;

typedef enum {
    RUN_NONE,    // not launched, or over
    RUN_WAITING, // for configurationDone
    RUN_MOVING,
    RUN_STOPPED,
} RunState;

struct Adapter {
    Connection *connection; // NULL once closed
    int64_t last_seq;
    cJSON *deferred; // while a request is being handled: the events that follow its response
    Client client;
    Output output;
    bool is_configured, is_leaving;

    cJSON *launch_arguments;
    Launch launch;
    RunState run;
    bool has_asked_for_input; // for the read that the program is waiting at
    Breakpoints breakpoints;
    int64_t first_source_reference; // clients cache sources by reference, so each launch has its own

    View view; // made on demand, while stopped
    // Frames and scopes are numbered from here. It moves on at each stop, so that old numbers mean nothing.
    int64_t first_handle, handle_count;
    ScopeNumbers scope_numbers;
};

typedef struct {
    const cJSON *arguments; // may be NULL
    cJSON *body;
    char *error; // set by dap_fail
    bool is_error_for_user;
} DapRequest;

void dap_fail(DapRequest *request, const char *format, ...) PRINTF_LIKE(2);

// Sends an event, after the response if a request is being handled. Takes `body`, which may be NULL.
void adapter_send_event(Adapter *adapter, const char *event, cJSON *body);
// The same, ahead of any response.
void adapter_send_event_now(Adapter *adapter, const char *event, cJSON *body);

// Only while stopped.
const View *adapter_view(Adapter *adapter);
// The request's `frameId`, or else the innermost. Fails the request, and gives NULL, if it is not of this
// stop.
const MapFrame *adapter_frame(Adapter *adapter, DapRequest *request);
// The request's `variablesReference`. Fails likewise.
bool adapter_scope(Adapter *adapter, DapRequest *request, Scope *scope);
// Its `variablesReference`, which stays the same however the machine is edited.
int64_t adapter_scope_reference(Adapter *adapter, Scope scope);
// After the user has changed the machine.
void adapter_note_edit(Adapter *adapter);
// After a move has been begun.
void adapter_note_moving(Adapter *adapter);
