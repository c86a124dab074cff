// state.h: the state of one conversation, which all parts of the adapter share.
#pragma once

#include "server/dap/adapter.h"
#include "server/dap/output.h"
#include "server/dap/scope_numbers.h"
#include "server/dap/screen/screen_state.h"
#include "server/debug/inspect/variables.h"
#include "server/rpc/json.h"

// A machine has one thread, but the protocol needs it named.
enum { THREAD_ID = 1 };

// What the client said of itself in `initialize`.
typedef struct {
    bool is_initialized;
    bool lines_start_at_1, columns_start_at_1;
    bool uses_uris;
    bool takes_invalidated, takes_memory_references;
} DapClient;

// All that one launch made. Zeroed, there has been none.
typedef struct {
    Target *target;
    Debugger *debugger;
    Sandbox *sandbox;
    ProgramInput *input;
    EventList *events; // NULL if the launch names none
    bool stops_on_entry;
    ScreenDisplay display;
    Playback playback;
} DapLaunch;

typedef enum {
    RUN_NONE,    // not launched, or over
    RUN_WAITING, // for configurationDone
    RUN_MOVING,
    RUN_STOPPED,
} RunState;

struct Adapter {
    Connection *connection; // NULL once closed
    DapHost host;
    int64_t last_seq;
    cJSON *held_events; // while a request is being handled: the events that follow its response
    DapClient client;
    OutputQueue output;
    bool is_configured; // `configurationDone` has come
    bool is_leaving;    // `disconnect` has come

    cJSON *launch_arguments; // kept for a restart
    DapLaunch launch;
    RunState run;
    bool has_asked_for_input; // for the read that the program is waiting at
    Breakpoints breakpoints;
    int64_t first_source_reference; // clients cache sources by reference, so each launch has its own
    int64_t last_picture_id, acknowledged_picture_id;

    StopView view; // made on demand, while stopped
    // Call frames and scopes are numbered from here: see handles.h.
    int64_t first_handle, handle_count;
    ScopeNumbers scope_numbers;
};
