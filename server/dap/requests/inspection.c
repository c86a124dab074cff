// inspection.c: the requests for call frames, scopes and variables.
#include <inttypes.h>

#include "server/dap/addresses.h"
#include "server/dap/handles.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"
#include "server/dap/sources.h"
#include "server/debug/inspect/pointers.h"

enum {
    MAX_VARIABLES = 16384,   // in one response: twice a full stack of the usual size
    MAX_MEMORY_CELLS = 4096, // in one response, as a client that cannot page asks for all of memory
};

typedef struct {
    uint64_t first, end;
} RequestedPage;

// A count of 0 means all.
static RequestedPage read_page(const DapRequest *request, const char *start_key, const char *count_key,
                               uint64_t total) {
    int64_t start = json_integer(request->arguments, start_key, 0);
    int64_t count = json_integer(request->arguments, count_key, 0);
    RequestedPage page = {start < 0 ? 0 : (uint64_t)start < total ? (uint64_t)start : total, total};
    if (count > 0 && page.first + count < total) page.end = page.first + count;
    return page;
}

static void add_call_frame(Adapter *adapter, cJSON *list, const MapFrame *call_frame, int64_t id) {
    const Target *target = adapter->launch.target;
    cJSON *described = json_add_object(list, NULL);
    Buffer name = {0};
    call_frame_add_name(target, call_frame, &name);
    json_add_integer(described, "id", id);
    json_add_string(described, "name", buffer_string(&name));
    buffer_free(&name);
    address_add(described, "instructionPointerReference", address_of_code(target->type, call_frame->address));
    if (call_frame->span.line == 0) {
        json_add_integer(described, "line", 0);
        json_add_integer(described, "column", 0);
        json_add_string(described, "presentationHint", "subtle");
        return;
    }
    sources_add_place(adapter, described, "source", call_frame->span);
}

void handle_stack_trace(Adapter *adapter, DapRequest *request) {
    CallFrames call_frames = handles_view(adapter)->call_frames;
    RequestedPage page = read_page(request, "startFrame", "levels", call_frames.count);
    bool *is_fresh = mem_zeroed(adapter->launch.target->sources.count + 1, sizeof *is_fresh);
    cJSON *list = json_add_array(request->body, "stackFrames");
    for (uint64_t i = page.first; i < page.end; i++) {
        MapSpan span = call_frames.items[i].span;
        if (span.line != 0 && !is_fresh[span.file]) {
            sources_refresh(adapter, span.file);
            is_fresh[span.file] = true;
        }
        add_call_frame(adapter, list, &call_frames.items[i], adapter->first_handle + (int64_t)i);
    }
    free(is_fresh);
    json_add_integer(request->body, "totalFrames", (int64_t)call_frames.count);
}

// Only the locals are a call frame's own. The rest belongs to the whole machine.
void handle_scopes(Adapter *adapter, DapRequest *request) {
    const MapFrame *call_frame = handles_read_call_frame(adapter, request);
    if (!call_frame) return;
    const StopView *view = handles_view(adapter);
    ScopeList scopes = {0};
    size_t level = (size_t)(call_frame - view->call_frames.items);
    view_add_scopes(view, level, &scopes);
    cJSON *list = json_add_array(request->body, "scopes");
    VEC_EACH (scope, &scopes) {
        cJSON *described = json_add_object(list, NULL);
        json_add_string(described, "name", scope_name(view, *scope));
        scope->call_frame = level;
        handles_add_scope(adapter, *scope, described);
        json_add_bool(described, "expensive", scope->kind == SCOPE_MEMORY);
        if (scope->kind == SCOPE_REGISTERS)
            json_add_string(described, "presentationHint", "registers");
        else if (scope == scopes.items)
            json_add_string(described, "presentationHint", "locals");
    }
    vec_free(&scopes);
}

static void add_value(Adapter *adapter, const Variable *variable, cJSON *described) {
    const StopView *view = handles_view(adapter);
    Buffer text = {0};
    variable_add_value(view, variable, &text);
    json_add_string(described, "value", buffer_string(&text));
    buffer_free(&text);
    handles_add_children(adapter, variable->children, described);
    if (!variable_has_cell(variable)) return;

    const MachineType *type = view->target->type;
    Cell cell = variable->cell;
    int64_t value = cell_read(view->machine, cell);
    if (cell.kind == CELL_MEMORY)
        address_add_reference(adapter, described,
                              (MemoryAddress){.space = cell.which, .offset = (int64_t)cell.offset});
    else if (cell_slot(type, cell).kind == MACHINE_ADDRESS ||
             pointer_is_known(view->target, view->machine, value))
        address_add_reference(adapter, described, address_of_code(type, value));
}

void handle_variables(Adapter *adapter, DapRequest *request) {
    VariableScope scope;
    if (!handles_read_scope(adapter, request, &scope)) return;
    cJSON *list = json_add_array(request->body, "variables");
    const char *filter = json_string(request->arguments, "filter");
    if (filter && strcmp(filter, "named") == 0 && handles_scope_is_paged(adapter, scope)) return;

    RequestedPage page = read_page(request, "start", "count", scope.count);
    uint64_t most =
        scope.kind == SCOPE_MEMORY || scope.kind == SCOPE_BLOCK ? MAX_MEMORY_CELLS : MAX_VARIABLES;
    VariableList variables = {0};
    const StopView *view = handles_view(adapter);
    // A client that asks for a page means cells.
    if (scope_part_size(view, scope) > 0 && page.end - page.first == scope.count)
        variables_add_parts(view, scope, &variables);
    else
        variables_add(view, scope, page.first, page.end - page.first < most ? page.end : page.first + most,
                      &variables);
    VEC_EACH (variable, &variables) {
        cJSON *described = json_add_object(list, NULL);
        json_add_string(described, "name", buffer_string(&variable->name));
        variable->children.call_frame = scope.call_frame;
        add_value(adapter, variable, described);
        if (variable->expression.length > 0)
            json_add_string(described, "evaluateName", buffer_string(&variable->expression));
    }
    variables_free(&variables);
}

// A number as the view shows it, or else LUX, in the call frame that the scope was opened from.
static bool read_new_value(Adapter *adapter, DapRequest *request, VariableScope scope, int64_t *value) {
    const char *text = json_string(request->arguments, "value");
    if (!text) text = "";
    if (value_parse(text, value)) return true;
    const StopView *view = handles_view(adapter);
    const MapFrame *call_frame =
        scope.call_frame < view->call_frames.count ? &view->call_frames.items[scope.call_frame] : NULL;
    Expression expression = {.text = mem_string(text)};
    Evaluation result =
        expression_evaluate(&expression, (EvaluationSetting){view->target, view->machine, call_frame, false});
    *value = result.top;
    if (result.error)
        dap_fail(request, "%s", result.error);
    else if (!result.has_top || text_trim(text_of(text)).length == 0)
        dap_fail(request, "That gives no value.");
    else if (evaluation_points_into_itself(&result))
        dap_fail(request, "A new %s can only be pushed from the console.",
                 view->target->type->has_pointers ? "quotation or string" : "quotation");
    evaluation_release(&result);
    expression_free(&expression);
    return !request->error;
}

static void set_variable(Adapter *adapter, DapRequest *request, VariableScope scope,
                         const Variable *variable) {
    const char *name = buffer_string(&variable->name);
    int64_t value;
    if (variable->children.count > 0) {
        dap_fail(request, "`%s` is more than one cell. Open it to set them.", name);
        return;
    }
    if (!read_new_value(adapter, request, scope, &value)) return;
    if (!cell_write(debugger_machine(adapter->launch.debugger), variable->cell, value)) {
        dap_fail(request, "`%s` is read-only, or cannot hold %" PRId64 ".", name, value);
        return;
    }
    add_value(adapter, variable, request->body);
    run_note_edit(adapter);
}

void handle_set_variable(Adapter *adapter, DapRequest *request) {
    const char *name = json_string(request->arguments, "name");
    VariableScope scope;
    Variable variable;
    if (!handles_read_scope(adapter, request, &scope)) return;
    if (!name || !variable_find(handles_view(adapter), scope, name, &variable)) {
        dap_fail(request, "There is no such variable.");
        return;
    }
    set_variable(adapter, request, scope, &variable);
    variable_free(&variable);
}
