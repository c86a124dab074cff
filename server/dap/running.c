// running.c: the requests that move the program, and the event that says where it stopped.
#include "server/dap/handlers.h"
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

static void move(Adapter *adapter, Move how, Granularity granularity) {
    adapter_note_moving(adapter);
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
        adapter_note_moving(adapter);
        debugger_step_into(adapter->launch.debugger, callees.items[id - 1]);
    } else {
        dap_fail(request, "There is no such target at this stop.");
    }
    vec_free(&callees);
}

void handle_step_in_targets(Adapter *adapter, DapRequest *request) {
    const MapFrame *frame = adapter_frame(adapter, request);
    cJSON *targets = json_add_array(request->body, "targets");
    if (!frame || frame != adapter_view(adapter)->frames.items) return;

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
        // The range counts in the source that the frame is shown in.
        MapSpan paused = frame->span;
        if (span.line != 0 &&
            (paused.line == 0 || !sources_follow(adapter, &paused) || sources_follow(adapter, &span)))
            sources_add_range(adapter, described, span);
        buffer_free(&label);
    }
    vec_free(&callees);
}

void handle_pause(Adapter *adapter, DapRequest *request) {
    (void)request;
    if (adapter->run == RUN_MOVING) debugger_pause(adapter->launch.debugger);
    if (adapter->run == RUN_WAITING) adapter->launch.stops_on_entry = true;
}

// ---- Stops

static void add_fault(const Debugger *debugger, cJSON *object, const char *key) {
    Buffer text = {0};
    debugger_add_fault(debugger, &text);
    json_add_string(object, key, buffer_string(&text));
    buffer_free(&text);
}

void handle_exception_info(Adapter *adapter, DapRequest *request) {
    const Debugger *debugger = adapter->launch.debugger;
    if (debugger->reason != STOP_ON_FAULT) {
        dap_fail(request, "The program has not stopped on a fault.");
        return;
    }
    json_add_string(request->body, "exceptionId", debugger->fault.name);
    add_fault(debugger, request->body, "description");
    json_add_string(request->body, "breakMode", "unhandled");
    cJSON *details = json_add_object(request->body, "details");
    add_fault(debugger, details, "message");
    sources_refresh_all(adapter);
    Buffer backtrace = {0};
    frames_add_backtrace(debugger->target, adapter_view(adapter)->frames, &backtrace);
    json_add_string(details, "stackTrace", buffer_string(&backtrace));
    buffer_free(&backtrace);
}

static const char *breakpoint_reason(BreakpointKind kind) {
    switch (kind) {
    case BREAK_ON_LINE: break;
    case BREAK_ON_NAME: return "function breakpoint";
    case BREAK_ON_INSTRUCTION: return "instruction breakpoint";
    case BREAK_ON_WRITE: return "data breakpoint";
    }
    return "breakpoint";
}

static void add_reason(const Debugger *debugger, cJSON *body) {
    switch (debugger->reason) {
    case STOP_AT_START:
        json_add_string(body, "reason", "entry");
        if (history_start(debugger->history) > 0)
            json_add_string(body, "description", "Paused at the oldest moment that there was room to keep");
        break;
    case STOP_AFTER_STEP: json_add_string(body, "reason", "step"); break;
    case STOP_ON_PAUSE: json_add_string(body, "reason", "pause"); break;
    case STOP_AT_BREAK_OPCODE:
        json_add_string(body, "reason", "breakpoint");
        json_add_string(body, "description", "Paused on the program's own breakpoint");
        break;
    case STOP_ON_FAULT:
        json_add_string(body, "reason", "exception");
        json_add_format(body, "description", "Paused on %s", debugger->fault.name);
        add_fault(debugger, body, "text");
        break;
    case STOP_AT_BREAKPOINT:
        json_add_string(body, "reason", breakpoint_reason(debugger->hits.kind));
        cJSON *ids = json_add_array(body, "hitBreakpointIds");
        VEC_EACH (id, &debugger->hits.ids) json_add_integer(ids, NULL, *id);
        const Buffer *failure = &debugger->hits.failure;
        if (failure->length > 0) {
            json_add_string(body, "description", "Paused on a condition that failed");
            json_add_text(body, "text", failure->data, failure->length);
        }
    }
}

void running_tell_continued(Adapter *adapter) {
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "threadId", THREAD_ID);
    json_add_bool(body, "allThreadsContinued", true);
    adapter_send_event(adapter, "continued", body);
}

static void tell_position(Adapter *adapter, const History *history) {
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "step", (int64_t)history_now(history));
    json_add_integer(body, "furthest", (int64_t)history_frontier(history));
    adapter_send_event(adapter, "lux/position", body);
}

// Not every editor shows the text of a stop.
static void tell_of_fault(Adapter *adapter, const Debugger *debugger) {
    Buffer fault = {0};
    debugger_add_fault(debugger, &fault);
    output_note(adapter, "Paused on %s.\n", buffer_string(&fault));
    buffer_free(&fault);
}

void running_report(Adapter *adapter) {
    const Debugger *debugger = adapter->launch.debugger;
    if (debugger->state == DEBUGGER_ENDED) {
        lifecycle_end_run(adapter, debugger->exit_status);
        return;
    }
    adapter->run = RUN_STOPPED;
    output_flush(adapter, false);
    if (debugger->reason == STOP_ON_FAULT) tell_of_fault(adapter, debugger);
    tell_position(adapter, debugger->history);
    cJSON *body = cJSON_CreateObject();
    add_reason(debugger, body);
    json_add_integer(body, "threadId", THREAD_ID);
    json_add_bool(body, "allThreadsStopped", true);
    adapter_send_event(adapter, "stopped", body);
}
