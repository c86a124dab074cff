// handlers.h: the requests that the adapter answers, and what each needs to have happened.
// Invariant: only adapter.c calls a handler, and nothing in this folder calls adapter.c.
#pragma once

#include "server/dap/messages.h"

typedef enum {
    NEEDS_NOTHING,
    NEEDS_PROGRAM, // launched, though it may be running or over
    NEEDS_STOP,
} RequestNeeds;

//    command, its function after `handle_`, what it needs
#define REQUESTS(X) \
    /* lifecycle.c */ \
    X("initialize", initialize, NOTHING) \
    X("launch", launch, NOTHING) \
    X("configurationDone", configuration_done, NOTHING) \
    X("restart", restart, NOTHING) \
    X("terminate", terminate, NOTHING) \
    X("disconnect", disconnect, NOTHING) \
    /* running.c */ \
    X("threads", threads, NOTHING) \
    X("continue", continue, STOP) \
    X("next", next, STOP) \
    X("stepIn", step_in, STOP) \
    X("stepOut", step_out, STOP) \
    X("stepBack", step_back, STOP) \
    X("reverseContinue", reverse_continue, STOP) \
    X("stepInTargets", step_in_targets, STOP) \
    X("pause", pause, PROGRAM) \
    X("exceptionInfo", exception_info, STOP) \
    /* breakpoints.c */ \
    X("setBreakpoints", set_breakpoints, NOTHING) \
    X("setFunctionBreakpoints", set_function_breakpoints, NOTHING) \
    X("setInstructionBreakpoints", set_instruction_breakpoints, NOTHING) \
    X("setDataBreakpoints", set_data_breakpoints, NOTHING) \
    X("setExceptionBreakpoints", set_exception_breakpoints, NOTHING) \
    X("dataBreakpointInfo", data_breakpoint_info, PROGRAM) \
    X("breakpointLocations", breakpoint_locations, NOTHING) \
    /* inspection.c */ \
    X("stackTrace", stack_trace, STOP) \
    X("scopes", scopes, STOP) \
    X("variables", variables, STOP) \
    X("setVariable", set_variable, STOP) \
    /* console.c */ \
    X("evaluate", evaluate, STOP) \
    X("completions", completions, PROGRAM) \
    /* memory.c */ \
    X("readMemory", read_memory, PROGRAM) \
    X("writeMemory", write_memory, STOP) \
    /* code.c */ \
    X("disassemble", disassemble, PROGRAM) \
    X("lux/listing", listing, PROGRAM) \
    /* input.c */ \
    X("lux/input", input, PROGRAM) \
    /* screen.c */ \
    X("lux/screen", screen, PROGRAM) \
    X("lux/gotoFrame", goto_frame, PROGRAM) \
    X("lux/pixelOrigin", pixel_origin, STOP) \
    X("lux/timeline", timeline, PROGRAM) \
    X("lux/screenView", screen_view, PROGRAM) \
    X("lux/pictureShown", picture_shown, PROGRAM) \
    X("lux/screenInput", screen_input, PROGRAM) \
    /* source_text.c */ \
    X("source", source, PROGRAM) \
    X("loadedSources", loaded_sources, NOTHING)

#define AS_HANDLER_DECLARATION(command, name, needs) \
    void handle_##name(Adapter *adapter, DapRequest *request);
REQUESTS(AS_HANDLER_DECLARATION)

// input.c
// Whether the program cannot go on until it is given more to read.
bool input_is_awaited(const Adapter *adapter);
// If it cannot, tells the client so, once for each wait.
void input_ask(Adapter *adapter);
// While the program waits, what is entered in the console is its next line. False for any other `evaluate`.
bool input_take_console_line(Adapter *adapter, DapRequest *request);

// breakpoints.c: binds them to the launched program, and tells the client.
void breakpoints_announce(Adapter *adapter);
