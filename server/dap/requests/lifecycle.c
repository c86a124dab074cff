// lifecycle.c: how a conversation and its runs begin and end.
#include "server/dap/handles.h"
#include "server/dap/launch.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"
#include "server/dap/screen/display.h"

static const char *const CAPABILITIES[] = {
    "supportsBreakpointLocationsRequest",
    "supportsCompletionsRequest",
    "supportsConditionalBreakpoints",
    "supportsConfigurationDoneRequest",
    "supportsDataBreakpointBytes",
    "supportsDataBreakpoints",
    "supportsDelayedStackTraceLoading",
    "supportsDisassembleRequest",
    "supportsEvaluateForHovers",
    "supportsExceptionInfoRequest",
    "supportsFunctionBreakpoints",
    "supportsHitConditionalBreakpoints",
    "supportsInstructionBreakpoints",
    "supportsLoadedSourcesRequest",
    "supportsLogPoints",
    "supportsReadMemoryRequest",
    "supportsRestartRequest",
    "supportsSetVariable",
    "supportsStepBack",
    "supportsStepInTargetsRequest",
    "supportsSteppingGranularity",
    "supportsTerminateRequest",
    "supportsWriteMemoryRequest",
};

void handle_initialize(Adapter *adapter, DapRequest *request) {
    if (adapter->client.is_initialized) {
        dap_fail(request, "The adapter is initialized already.");
        return;
    }
    const cJSON *arguments = request->arguments;
    const char *path_format = json_string(arguments, "pathFormat");
    adapter->client = (DapClient){
        .is_initialized = true,
        .lines_start_at_1 = json_bool(arguments, "linesStartAt1", true),
        .columns_start_at_1 = json_bool(arguments, "columnsStartAt1", true),
        .uses_uris = path_format && strcmp(path_format, "uri") == 0,
        .takes_invalidated = json_bool(arguments, "supportsInvalidatedEvent", false),
        .takes_memory_references = json_bool(arguments, "supportsMemoryReferences", false),
    };
    for (size_t i = 0; i < COUNT_OF(CAPABILITIES); i++) json_add_bool(request->body, CAPABILITIES[i], true);
    json_add_string(json_add_array(request->body, "completionTriggerCharacters"), NULL, ":");
    dap_send_event(adapter, "initialized", NULL);
}

static void start_when_ready(Adapter *adapter) {
    if (adapter->run != RUN_WAITING || !adapter->is_configured) return;
    run_begin_move(adapter);
    debugger_start(adapter->launch.debugger, adapter->launch.stops_on_entry);
}

// The old run is given up only once the new one is ready, so a typing mistake costs nothing.
static bool replace_launch(Adapter *adapter, DapRequest *request, const cJSON *arguments) {
    output_flush(adapter, false);
    DapLaunch launch;
    if (!launch_load(adapter, request, arguments, &launch)) return false;
    output_flush(adapter, true);
    cJSON *kept = cJSON_Duplicate(arguments, true);
    cJSON_Delete(adapter->launch_arguments);
    adapter->launch_arguments = kept;

    if (adapter->launch.target) adapter->first_source_reference += adapter->launch.target->sources.count;
    handles_expire(adapter);
    display_close(adapter);
    launch_free(&adapter->launch);
    adapter->launch = launch;
    adapter->run = RUN_WAITING;
    breakpoints_announce(adapter);
    start_when_ready(adapter);
    return true;
}

void handle_launch(Adapter *adapter, DapRequest *request) {
    if (adapter->run != RUN_NONE)
        dap_fail(request, "A program is running already.");
    else
        replace_launch(adapter, request, request->arguments);
}

void handle_configuration_done(Adapter *adapter, DapRequest *request) {
    (void)request;
    adapter->is_configured = true;
    start_when_ready(adapter);
}

void handle_restart(Adapter *adapter, DapRequest *request) {
    const cJSON *fresh = json_get(request->arguments, "arguments");
    bool was_stopped = adapter->run == RUN_STOPPED;
    const cJSON *arguments = json_string(fresh, "program") ? fresh : adapter->launch_arguments;
    if (replace_launch(adapter, request, arguments) && was_stopped) run_tell_continued(adapter);
}

void handle_terminate(Adapter *adapter, DapRequest *request) {
    (void)request;
    bool is_over = adapter->run == RUN_NONE && adapter->launch.target;
    run_close(adapter);
    if (!is_over) dap_send_event(adapter, "terminated", NULL);
}

void handle_disconnect(Adapter *adapter, DapRequest *request) {
    (void)request;
    run_close(adapter);
    adapter->is_leaving = true;
}
