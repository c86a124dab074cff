// inspection.c: the requests for frames, scopes and variables.
#include <inttypes.h>

#include "server/dap/addresses.h"
#include "server/dap/handlers.h"
#include "server/dap/sources.h"

enum {
    MAX_VARIABLES = 16384,   // in one response: twice a full stack of the usual size
    MAX_MEMORY_CELLS = 4096, // in one response, as a client that cannot page asks for all of memory
    PAGED_ABOVE = 100,       // VS Code cuts a longer list into ranges, if it is told the length
};

typedef struct {
    uint64_t first, end;
} Page;

// A count of 0 means all.
static Page read_page(const Request *request, const char *start_key, const char *count_key, uint64_t total) {
    int64_t start = json_integer(request->arguments, start_key, 0);
    int64_t count = json_integer(request->arguments, count_key, 0);
    Page page = {start < 0 ? 0 : (uint64_t)start < total ? (uint64_t)start : total, total};
    if (count > 0 && page.first + count < total) page.end = page.first + count;
    return page;
}

static void add_frame(Adapter *adapter, cJSON *list, const MapFrame *frame, int64_t id) {
    const Target *target = adapter->launch.target;
    cJSON *described = json_add_object(list, NULL);
    Buffer name = {0};
    frame_add_name(target, frame, &name);
    json_add_integer(described, "id", id);
    json_add_string(described, "name", buffer_string(&name));
    buffer_free(&name);
    address_add(described, "instructionPointerReference", address_of_code(target->type, frame->address));
    if (frame->span.line == 0) {
        json_add_integer(described, "line", 0);
        json_add_integer(described, "column", 0);
        json_add_string(described, "presentationHint", "subtle");
        return;
    }
    json_add(described, "source", sources_describe(adapter, frame->span.file));
    sources_add_range(adapter, described, frame->span);
}

void handle_stack_trace(Adapter *adapter, Request *request) {
    Frames frames = adapter_view(adapter)->frames;
    Page page = read_page(request, "startFrame", "levels", frames.count);
    bool *is_fresh = mem_zeroed(adapter->launch.target->sources.count + 1, sizeof *is_fresh);
    cJSON *list = json_add_array(request->body, "stackFrames");
    for (uint64_t i = page.first; i < page.end; i++) {
        MapSpan span = frames.items[i].span;
        if (span.line != 0 && !is_fresh[span.file]) {
            sources_refresh(adapter, span.file);
            is_fresh[span.file] = true;
        }
        add_frame(adapter, list, &frames.items[i], adapter->first_handle + (int64_t)i);
    }
    free(is_fresh);
    json_add_integer(request->body, "totalFrames", (int64_t)frames.count);
}

// The stacks belong to the whole machine, so every frame has the same scopes.
void handle_scopes(Adapter *adapter, Request *request) {
    if (!adapter_frame(adapter, request, json_integer(request->arguments, "frameId", adapter->first_handle)))
        return;
    const View *view = adapter_view(adapter);
    cJSON *list = json_add_array(request->body, "scopes");
    VEC_EACH (scope, &view->scopes) {
        cJSON *described = json_add_object(list, NULL);
        json_add_string(described, "name", scope->name);
        json_add_integer(described, "variablesReference", adapter->first_handle + scope_number(scope));
        json_add_bool(described, "expensive", scope->kind == SCOPE_MEMORY);
        if (scope->count > PAGED_ABOVE)
            json_add_integer(described, "indexedVariables", (int64_t)scope->count);
        if (scope->kind == SCOPE_REGISTERS)
            json_add_string(described, "presentationHint", "registers");
        else if (scope == view->scopes.items)
            json_add_string(described, "presentationHint", "locals");
    }
}

static void add_value(const View *view, const Scope *scope, uint64_t index, cJSON *described) {
    Buffer value = {0};
    scope_add_value(view, scope, index, &value);
    json_add_string(described, "value", buffer_string(&value));
    buffer_free(&value);
    json_add_integer(described, "variablesReference", 0);

    const MachineType *type = view->target->type;
    Cell cell = scope_cell(view, scope, index);
    if (cell.kind == CELL_MEMORY)
        address_add(described, "memoryReference", (Address){cell.which, (int64_t)cell.offset});
    else if (cell_slot(type, cell).kind == MACHINE_ADDRESS)
        address_add(described, "memoryReference", address_of_code(type, cell_read(view->machine, cell)));
}

void handle_variables(Adapter *adapter, Request *request) {
    const Scope *scope =
        adapter_scope(adapter, request, json_integer(request->arguments, "variablesReference", 0));
    if (!scope) return;
    cJSON *list = json_add_array(request->body, "variables");
    const char *filter = json_string(request->arguments, "filter");
    if (filter && strcmp(filter, "named") == 0 && scope->count > PAGED_ABOVE) return;

    const View *view = adapter_view(adapter);
    Page page = read_page(request, "start", "count", scope->count);
    uint64_t most = scope->kind == SCOPE_MEMORY ? MAX_MEMORY_CELLS : MAX_VARIABLES;
    for (uint64_t i = page.first; i < page.end && i - page.first < most; i++) {
        cJSON *described = json_add_object(list, NULL);
        Buffer name = {0};
        scope_add_name(view, scope, i, &name);
        json_add_string(described, "name", buffer_string(&name));
        buffer_free(&name);
        add_value(view, scope, i, described);
    }
}

// A number as the view shows it, or else LUX.
static bool read_new_value(Adapter *adapter, Request *request, const char *text, int64_t *value) {
    if (value_parse(text, value)) return true;
    Expression expression = {.text = mem_string(text)};
    Evaluation result = expression_evaluate(&expression, adapter->launch.target,
                                            debugger_machine(adapter->launch.debugger), WATCH_STEPS);
    *value = result.top;
    if (result.error)
        request_fail(request, "%s", result.error);
    else if (!result.has_top || text_trim(text_of(text)).length == 0)
        request_fail(request, "That gives no value.");
    else if (expression.code->makes_quotations && *value >= expression.origin)
        request_fail(request, "A new quotation can only be pushed from the console.");
    evaluation_release(&result);
    expression_free(&expression);
    return !request->error;
}

void handle_set_variable(Adapter *adapter, Request *request) {
    int64_t reference = json_integer(request->arguments, "variablesReference", 0), value;
    const char *name = json_string(request->arguments, "name"),
               *text = json_string(request->arguments, "value");
    const Scope *scope = adapter_scope(adapter, request, reference);
    uint64_t index;
    if (!scope) return;
    if (!name || !scope_find(adapter_view(adapter), scope, name, &index)) {
        request_fail(request, "There is no such variable.");
        return;
    }
    if (!read_new_value(adapter, request, text ? text : "", &value)) return;
    Cell cell = scope_cell(adapter_view(adapter), scope, index);
    if (!cell_write(debugger_machine(adapter->launch.debugger), cell, value)) {
        request_fail(request, "`%s` is read-only, or cannot hold %" PRId64 ".", name, value);
        return;
    }
    add_value(adapter_view(adapter), scope, index, request->body);
    adapter_note_edit(adapter);
}
