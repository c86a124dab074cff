// playback.h: runs a graphical program at 60 frames a second while its screen is shown, and shows each frame.
// Only moves that the user watches are paced: continuing, and stepping forwards. That holds in a replay too.
#pragma once

#include "server/dap/state.h"

// Call it whenever the debugger has been given a move.
void playback_begin_move(Adapter *adapter);
// As debugger_work, for any program and any move. Returns 0, or else how many milliseconds are left until the
// next frame is due.
int playback_work(Adapter *adapter);
// As debugger_pause.
void playback_pause(Adapter *adapter);
