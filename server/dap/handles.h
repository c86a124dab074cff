// handles.h: the numbers by which a client names the call frames and the scopes of a stop.
// Invariant: a number keeps its meaning however the machine is edited, and has none once the program moves.
#pragma once

#include "server/dap/messages.h"

// What there is to see at this stop. Call it, and all but the last below, only while the program is stopped.
const StopView *handles_view(Adapter *adapter);

// The call frame with the request's `frameId`, or the innermost if it has none. Fails the request, and gives
// NULL, if that is not of this stop.
const MapFrame *handles_read_call_frame(Adapter *adapter, DapRequest *request);
// The scope with the request's `variablesReference`. Fails the request likewise.
bool handles_read_scope(Adapter *adapter, DapRequest *request, VariableScope *scope);

// Adds the scope's `variablesReference`, and its length if the client should ask for it page by page.
void handles_add_scope(Adapter *adapter, VariableScope scope, cJSON *described);
// The same for what a variable opens into. The reference is 0 if that is empty.
void handles_add_children(Adapter *adapter, VariableScope children, cJSON *described);
bool handles_scope_is_paged(Adapter *adapter, VariableScope scope);

// Ends the meaning of all numbers that were given out.
void handles_expire(Adapter *adapter);
