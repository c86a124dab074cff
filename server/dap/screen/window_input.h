// window_input.h: acts on what the user does in the host's window. While the program runs, that is its input.
// While it is stopped, a click goes to the origin of a pixel, and Left and Right go from frame to frame.
#pragma once

#include "server/dap/state.h"

// How long the adapter may wait while a window is open.
enum { WINDOW_POLL_MILLISECONDS = 16 };

// Takes all that has happened since the last call. Does nothing unless a window is open.
void window_input_poll(Adapter *adapter);
