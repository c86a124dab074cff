// moves.h: going to a frame or to a pixel's origin, for a request or for a key or click in the window.
#pragma once

#include "server/dap/state.h"

// Each begins the move and returns NULL, or else returns why it cannot, for the caller to free. The machine
// must have a screen.
char *moves_go_to_frame(Adapter *adapter, int64_t frame);
// The program must be stopped.
char *moves_go_to_pixel(Adapter *adapter, ScreenBuffer buffer, int64_t x, int64_t y);
