// run_state.h: the changes between moving, stopped and over, with the events that tell the client of them.
#pragma once

#include "server/dap/state.h"

// Call it whenever the debugger is given a move.
void run_begin_move(Adapter *adapter);
// Sends `continued`. The client cannot know of a move that a script or an extension asked for.
void run_tell_continued(Adapter *adapter);
// Call it once the debugger has finished a move. Sends `stopped`, or else `exited` and `terminated`.
void run_end_move(Adapter *adapter);

// Call it after the user has changed the stopped machine.
void run_note_edit(Adapter *adapter);
// Gives up the run, and sends the last of its output.
void run_close(Adapter *adapter);
