#include "server/dap/handles.h"

#include <inttypes.h>

enum {
    LAST_FIRST_HANDLE = 1 << 30, // the protocol's numbers stay below 2^31
    PAGED_ABOVE = 100,           // VS Code cuts a longer list into ranges, if it is told the length
};

static void use_handles(Adapter *adapter, int64_t count) {
    if (adapter->handle_count < count) adapter->handle_count = count;
}

const StopView *handles_view(Adapter *adapter) {
    const Debugger *debugger = adapter->launch.debugger;
    if (!adapter->view.machine) {
        adapter->view = view_of(debugger->target, debugger_machine(debugger), debugger_call_frames(debugger));
        use_handles(adapter, (int64_t)adapter->view.call_frames.count);
    }
    return &adapter->view;
}

const MapFrame *handles_read_call_frame(Adapter *adapter, DapRequest *request) {
    CallFrames call_frames = handles_view(adapter)->call_frames;
    int64_t id = json_integer(request->arguments, "frameId", adapter->first_handle);
    int64_t index = id - adapter->first_handle;
    if (index >= 0 && index < (int64_t)call_frames.count) return &call_frames.items[index];
    dap_fail(request, "There is no frame %" PRId64 " at this stop.", id);
    return NULL;
}

bool handles_read_scope(Adapter *adapter, DapRequest *request, VariableScope *scope) {
    int64_t reference = json_integer(request->arguments, "variablesReference", 0);
    int64_t number = reference - adapter->first_handle;
    if (scope_numbers_find(&adapter->scope_numbers, handles_view(adapter), number, scope)) return true;
    dap_fail(request, "There are no variables under %" PRId64 " at this stop.", reference);
    return false;
}

static int64_t scope_reference(Adapter *adapter, VariableScope scope) {
    int64_t number = scope_numbers_add(&adapter->scope_numbers, scope);
    use_handles(adapter, number + 1);
    return adapter->first_handle + number;
}

// VS Code names the ranges that it makes by position, so a scope that has parts of its own is not paged.
bool handles_scope_is_paged(Adapter *adapter, VariableScope scope) {
    return scope.count > PAGED_ABOVE && scope_part_size(handles_view(adapter), scope) == 0;
}

void handles_add_scope(Adapter *adapter, VariableScope scope, cJSON *described) {
    json_add_integer(described, "variablesReference", scope_reference(adapter, scope));
    if (handles_scope_is_paged(adapter, scope))
        json_add_integer(described, "indexedVariables", (int64_t)scope.count);
}

void handles_add_children(Adapter *adapter, VariableScope children, cJSON *described) {
    if (children.count > 0)
        handles_add_scope(adapter, children, described);
    else
        json_add_integer(described, "variablesReference", 0);
}

void handles_expire(Adapter *adapter) {
    view_free(&adapter->view);
    scope_numbers_free(&adapter->scope_numbers);
    adapter->first_handle += adapter->handle_count;
    if (adapter->first_handle > LAST_FIRST_HANDLE) adapter->first_handle = 1;
    adapter->handle_count = 0;
}
