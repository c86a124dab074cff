// live_input.h: the keys and mouse of a user who plays, on their way to the next frame.
// Invariant: only a press can discard the future. Moving the mouse, or letting go of a key, cannot.
#pragma once

#include "server/dap/state.h"

// Takes an event in any state. It drops those that no frame is to get.
void live_input_add(Adapter *adapter, InputEvent event);
// Call it as a frame of a playing move is about to start. If input waits in the past, a new future starts
// here.
void live_input_start_frame(Adapter *adapter);
