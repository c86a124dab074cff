#include "server/dap/run_state.h"

#include "server/dap/handles.h"
#include "server/dap/screen/display.h"
#include "server/dap/screen/playback.h"

void run_begin_move(Adapter *adapter) {
    adapter->run = RUN_MOVING;
    adapter->has_asked_for_input = adapter->output.has_printed = false;
    handles_expire(adapter);
    playback_begin_move(adapter);
}

static void tell_position(Adapter *adapter, const History *history) {
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "step", (int64_t)history_now(history));
    json_add_integer(body, "furthest", (int64_t)history_furthest(history));
    if (adapter->launch.display.is_open) display_add_timeline(body, history_timeline(history));
    dap_send_event(adapter, "lux/position", body);
}

// ---- Edits

static bool have_same_places(CallFrames a, CallFrames b) {
    for (size_t i = 0; i < a.count && a.count == b.count; i++)
        if (a.items[i].address != b.items[i].address) return false;
    return a.count == b.count;
}

void run_note_edit(Adapter *adapter) {
    StopView before = adapter->view;
    adapter->view = (StopView){0};
    debugger_note_edit(adapter->launch.debugger);
    bool has_moved =
        before.machine && !have_same_places(before.call_frames, handles_view(adapter)->call_frames);
    view_free(&before);
    display_open_if_needed(adapter);
    display_show(adapter);
    tell_position(adapter, adapter->launch.debugger->history);
    if (!adapter->client.takes_invalidated) return;
    // VS Code takes any area but the variables for a new stop, and moves the focus to the editor.
    cJSON *body = cJSON_CreateObject();
    json_add_string(json_add_array(body, "areas"), NULL, has_moved ? "all" : "variables");
    dap_send_event(adapter, "invalidated", body);
}

// ---- The end of a run

void run_close(Adapter *adapter) {
    output_flush(adapter, true);
    handles_expire(adapter);
    adapter->run = RUN_NONE;
    display_close(adapter);
}

static void report_exit(Adapter *adapter, int exit_status) {
    run_close(adapter);
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "exitCode", exit_status);
    dap_send_event(adapter, "exited", body);
    dap_send_event(adapter, "terminated", NULL);
}

// ---- Stops

static const char *breakpoint_reason(BreakpointKind kind) {
    switch (kind) {
    case BREAK_ON_LINE: break;
    case BREAK_ON_NAME: return "function breakpoint";
    case BREAK_ON_INSTRUCTION: return "instruction breakpoint";
    case BREAK_ON_WRITE: return "data breakpoint";
    }
    return "breakpoint";
}

// What the user would not expect of a stop that a move to a frame or a pixel made; else NULL.
static const char *remark_on_stop(const Debugger *debugger) {
    if (debugger->reason == STOP_AT_LAST_WORD)
        return "Paused on the last word: the program ends before that frame does";
    if (debugger->reason != STOP_AT_PIXEL_ORIGIN) return NULL;
    switch (debugger->pixel_origin) {
    case ORIGIN_TAG_STORE: break;
    case ORIGIN_DRAWING_CALL: return "Paused on the call that drew the pixel: no store wrote a tag for it";
    case ORIGIN_FRONT_BUFFER_STORE:
        return "Paused on the store that put the pixel straight into the front buffer";
    case ORIGIN_EDIT: return "Paused after the edit that the pixel comes from";
    case ORIGIN_FORGOTTEN: return "Paused where it was: the pixel was drawn before the history starts";
    }
    return NULL;
}

static void add_reason(const Debugger *debugger, const char *fault, cJSON *body) {
    switch (debugger->reason) {
    case STOP_AT_START:
        json_add_string(body, "reason", "entry");
        if (history_start(debugger->history) > 0)
            json_add_string(body, "description", "Paused at the oldest moment that there was room to keep");
        break;
    case STOP_AFTER_STEP: json_add_string(body, "reason", "step"); break;
    case STOP_ON_PAUSE: json_add_string(body, "reason", "pause"); break;
    case STOP_AT_END:
        json_add_string(body, "reason", "end");
        json_add_string(body, "description", "Paused at the end of the program");
        break;
    case STOP_AT_FRAME_END:
    case STOP_AT_LAST_WORD:
    case STOP_AT_PIXEL_ORIGIN:
        json_add_string(body, "reason", "goto");
        if (remark_on_stop(debugger)) json_add_string(body, "description", remark_on_stop(debugger));
        break;
    case STOP_AT_BREAK_OPCODE:
        json_add_string(body, "reason", "breakpoint");
        json_add_string(body, "description", "Paused on the program's own breakpoint");
        break;
    case STOP_ON_FAULT:
        json_add_string(body, "reason", "exception");
        json_add_format(body, "description", "Paused on %s", debugger->fault.name);
        json_add_string(body, "text", fault);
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

void run_tell_continued(Adapter *adapter) {
    cJSON *body = cJSON_CreateObject();
    json_add_integer(body, "threadId", THREAD_ID);
    json_add_bool(body, "allThreadsContinued", true);
    dap_send_event(adapter, "continued", body);
}

static void report_stop(Adapter *adapter, const Debugger *debugger) {
    adapter->run = RUN_STOPPED;
    output_flush(adapter, false);
    char *fault = debugger->reason == STOP_ON_FAULT ? value_describe_fault(&debugger->fault) : NULL;
    // Not every editor shows the text of a stop, so the console gets it too.
    if (fault) output_note(adapter, "Paused on %s.\n", fault);
    if (remark_on_stop(debugger)) output_note(adapter, "%s.\n", remark_on_stop(debugger));
    display_show(adapter);
    tell_position(adapter, debugger->history);
    cJSON *body = cJSON_CreateObject();
    add_reason(debugger, fault, body);
    json_add_integer(body, "threadId", THREAD_ID);
    json_add_bool(body, "allThreadsStopped", true);
    dap_send_event(adapter, "stopped", body);
    free(fault);
}

void run_end_move(Adapter *adapter) {
    const Debugger *debugger = adapter->launch.debugger;
    if (debugger->state == DEBUGGER_ENDED)
        report_exit(adapter, debugger->exit_status);
    else
        report_stop(adapter, debugger);
}
