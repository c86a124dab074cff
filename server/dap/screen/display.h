// display.h: shows a graphical program's pictures, title and tones, in the host's window or in the client.
// Invariant: nothing here makes the program wait. A picture that the client has no room for is dropped,
//            unless it is that of a stop, which is sent later.
#pragma once

#include "server/dap/messages.h"

// That of the launched machine, or NULL if it has none.
static inline const MachineScreen *display_screen(const Adapter *adapter) {
    return machine_screen(debugger_machine(adapter->launch.debugger));
}

// Call it after the program has run. Once that has opened its screen, this opens the window or tells the
// client, or else says in the console that nothing is shown.
void display_open_if_needed(Adapter *adapter);
// Closes the window. If the program has ended, sends the client its last picture.
void display_close(Adapter *adapter);
// Whether a window or the client is showing the screen now.
bool display_is_showing(const Adapter *adapter);
bool display_has_window(const Adapter *adapter);

// ---- These do nothing unless the screen is being shown

// Shows the picture of the present moment.
void display_show(Adapter *adapter);
void display_play_tone(Adapter *adapter, int32_t hertz);
// Sends the client what it is owed, as far as it has acknowledged pictures and read the connection since.
void display_send_what_fits(Adapter *adapter);
// The client has lost its picture, and starts again from black.
void display_reset(Adapter *adapter);

void display_add_timeline(cJSON *body, Timeline timeline);
