// input.c: what the user types for the program to read.
#include "server/dap/launch.h"
#include "server/dap/requests/handlers.h"

static void add_input(Adapter *adapter, DapRequest *request, Text text) {
    ProgramInput *input = adapter->launch.input;
    if (input->has_ended)
        dap_fail(request, "The program's input has ended. Restart to give it more.");
    else if (input->bytes.length + text.length > MAX_INPUT_BYTES)
        dap_fail(request, "A program's input is at most %d MiB.", (int)(MAX_INPUT_BYTES >> 20));
    else
        buffer_add_text(&input->bytes, text);
}

// If the program still lacks something, it asks again.
static void resume(Adapter *adapter) {
    adapter->launch.input->is_wanted = adapter->has_asked_for_input = false;
}

void handle_input(Adapter *adapter, DapRequest *request) {
    size_t size;
    char *text = json_copy_text(request->arguments, "text", &size);
    bool ends = json_bool(request->arguments, "end", false);
    if (text) add_input(adapter, request, (Text){text, size});
    if (!text && !ends) dap_fail(request, "Give the program's input as `text`, or `\"end\": true`.");
    free(text);
    if (request->error) return;
    adapter->launch.input->has_ended |= ends;
    resume(adapter);
}

bool input_is_awaited(const Adapter *adapter) {
    return adapter->run == RUN_MOVING && adapter->launch.input->is_wanted;
}

bool input_take_console_line(Adapter *adapter, DapRequest *request) {
    const char *context = json_string(request->arguments, "context");
    const char *typed = json_string(request->arguments, "expression");
    if (!input_is_awaited(adapter) || !typed || !context || strcmp(context, "repl") != 0) return false;
    char *line = mem_printf("%s\n", typed);
    add_input(adapter, request, text_of(line));
    free(line);
    json_add_string(request->body, "result", "");
    json_add_integer(request->body, "variablesReference", 0);
    resume(adapter);
    return true;
}

void input_ask(Adapter *adapter) {
    if (!input_is_awaited(adapter) || adapter->has_asked_for_input) return;
    adapter->has_asked_for_input = true;
    output_flush(adapter, false); // its prompt comes first
    dap_send_event(adapter, "lux/inputWanted", cJSON_CreateObject());
}
