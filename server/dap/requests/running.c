// running.c: the requests that move the program, and that ask why it stopped.
#include "server/dap/handles.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"
#include "server/dap/screen/playback.h"
#include "server/dap/sources.h"

void handle_threads(Adapter *adapter, DapRequest *request) {
    cJSON *thread = json_add_object(json_add_array(request->body, "threads"), NULL);
    json_add_integer(thread, "id", THREAD_ID);
    json_add_string(thread, "name", adapter->launch.target ? adapter->launch.target->type->title : "main");
}

// Clients ask for a "statement" unless told otherwise, and in a stack language that is one word.
static Granularity read_granularity(const DapRequest *request) {
    const char *name = json_string(request->arguments, "granularity");
    if (name && strcmp(name, "line") == 0) return BY_LINE;
    return name && strcmp(name, "instruction") == 0 ? BY_INSTRUCTION : BY_WORD;
}

static void move(Adapter *adapter, MoveKind how, Granularity granularity) {
    run_begin_move(adapter);
    debugger_move(adapter->launch.debugger, how, granularity);
}

void handle_continue(Adapter *adapter, DapRequest *request) {
    json_add_bool(request->body, "allThreadsContinued", true);
    move(adapter, MOVE_CONTINUE, BY_WORD);
}

void handle_reverse_continue(Adapter *adapter, DapRequest *request) {
    (void)request;
    move(adapter, MOVE_REWIND, BY_WORD);
}

void handle_next(Adapter *adapter, DapRequest *request) {
    move(adapter, MOVE_OVER, read_granularity(request));
}

void handle_step_out(Adapter *adapter, DapRequest *request) {
    move(adapter, MOVE_OUT, read_granularity(request));
}

void handle_step_back(Adapter *adapter, DapRequest *request) {
    move(adapter, MOVE_BACK, read_granularity(request));
}

// A target's id is its position here, from 1.
static CalleeList find_callees(const Adapter *adapter) {
    CalleeList callees = {0};
    callees_on_line(adapter->launch.target, machine_pc(debugger_machine(adapter->launch.debugger)), &callees);
    return callees;
}

void handle_step_in(Adapter *adapter, DapRequest *request) {
    if (!cJSON_IsNumber(json_get(request->arguments, "targetId"))) {
        move(adapter, MOVE_INTO, read_granularity(request));
        return;
    }
    int64_t id = json_integer(request->arguments, "targetId", 0);
    CalleeList callees = find_callees(adapter);
    if (id >= 1 && id <= callees.count) {
        run_begin_move(adapter);
        debugger_step_into(adapter->launch.debugger, callees.items[id - 1]);
    } else {
        dap_fail(request, "There is no such target at this stop.");
    }
    vec_free(&callees);
}

void handle_step_in_targets(Adapter *adapter, DapRequest *request) {
    const MapFrame *call_frame = handles_read_call_frame(adapter, request);
    cJSON *targets = json_add_array(request->body, "targets");
    if (!call_frame || call_frame != handles_view(adapter)->call_frames.items) return;

    const Target *target = adapter->launch.target;
    CalleeList callees = find_callees(adapter);
    for (uint32_t i = 0; i < callees.count; i++) {
        Callee callee = callees.items[i];
        Buffer label = {0};
        callee_add_label(target, callee, &label);
        cJSON *described = json_add_object(targets, NULL);
        json_add_integer(described, "id", i + 1);
        json_add_string(described, "label", buffer_string(&label));
        MapSpan span =
            callee.quotation == MAP_NONE ? callee.entry->span : target->map->symbols[callee.quotation].span;
        // The range counts in the source that the call frame is shown in.
        MapSpan paused = call_frame->span;
        if (span.line != 0 &&
            (paused.line == 0 || !sources_follow(adapter, &paused) || sources_follow(adapter, &span)))
            sources_add_range(adapter, described, span);
        buffer_free(&label);
    }
    vec_free(&callees);
}

void handle_pause(Adapter *adapter, DapRequest *request) {
    (void)request;
    if (adapter->run == RUN_MOVING) playback_pause(adapter);
    if (adapter->run == RUN_WAITING) adapter->launch.stops_on_entry = true;
}

void handle_exception_info(Adapter *adapter, DapRequest *request) {
    const Debugger *debugger = adapter->launch.debugger;
    if (debugger->reason != STOP_ON_FAULT) {
        dap_fail(request, "The program has not stopped on a fault.");
        return;
    }
    json_add_string(request->body, "exceptionId", debugger->fault.name);
    char *fault = value_describe_fault(&debugger->fault);
    json_add_string(request->body, "description", fault);
    json_add_string(request->body, "breakMode", "unhandled");
    cJSON *details = json_add_object(request->body, "details");
    json_add_string(details, "message", fault);
    free(fault);
    sources_refresh_all(adapter);
    Buffer backtrace = {0};
    call_frames_add_backtrace(debugger->target, handles_view(adapter)->call_frames, &backtrace);
    json_add_string(details, "stackTrace", buffer_string(&backtrace));
    buffer_free(&backtrace);
}
