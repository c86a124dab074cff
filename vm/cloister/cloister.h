// cloister.h: the host of graphical LUX programs, which upstream calls Cloister. It stands behind NUXR's
// device addresses, and gives system calls, devices, drawing and text. docs/host.md describes what a program
// sees.
// Invariant: it has no window and no clock, and opens no file. All of the outside comes through MachineHost.
// Invariant: a copy is cheap, as it shares the picture, the clipboard and listings until they change.
// Invariant: one call does a bounded amount of work, whatever its arguments.
#pragma once

#include "vm/cloister/canvas.h"

typedef struct Cloister Cloister;

// Each side is 0 for the default, or else is clamped to the range that host.h gives.
Cloister *cloister_new(uint32_t width, uint32_t height);
Cloister *cloister_copy(const Cloister *cloister);
void cloister_free(Cloister *cloister);
// What is shared is split evenly among its holders.
size_t cloister_bytes_held(const Cloister *cloister);

// Call before running any instruction. It takes in the frame's input and time, unless it already has.
void cloister_start_frame(Cloister *cloister, const MachineHost *host);
// Call after each instruction that yields.
void cloister_end_frame(Cloister *cloister);
// Takes over the other's frame and clock, as if no yield had come between.
void cloister_set_frame_as_in(Cloister *cloister, const Cloister *other);
// "Work" is the time that calls take, counted in pixels or bytes so that it is the same in every run. This
// gives the total so far.
uint64_t cloister_work(const Cloister *cloister);

// The two callbacks of NuxrDevices. A store gives NUXR_INTERRUPTED after much work, so that a budget of steps
// stays a bound on time, when the host's `write_log` asks for a pause, and when a watched pixel is drawn.
bool cloister_load(const Cloister *cloister, uint32_t address, int32_t *value);
NuxrStatus cloister_store(Cloister *cloister, Nuxr *vm, const MachineHost *host, uint32_t address,
                          int32_t value);

// Both live as long as the host.
const MachineScreen *cloister_screen(const Cloister *cloister);
Canvas *cloister_canvas(Cloister *cloister);
