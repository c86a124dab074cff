// pacer.h: when each frame of a live run is due, and what the clock shows in it.
// The clock shows the time at which a frame was due, not that at which it started. So a game moves evenly,
// and a recording needs a `clock` line only where the run fell behind.
// Invariant: it reads no clock. Each moment is an argument, in nanoseconds of any clock that never goes back.
#pragma once

#include "vm/machine/host.h"

typedef struct {
    uint64_t first_due,
        first_milliseconds; // of the first frame since the start, or since the run fell behind
    uint64_t frames;        // started since then
} Pacer;

// The next frame is due at `now`, and its clock will show `milliseconds`.
Pacer pacer_start(uint64_t now, uint64_t milliseconds);
uint64_t pacer_next_due(const Pacer *pacer);
// Notes that the next frame starts, and gives its clock.
uint64_t pacer_start_frame(Pacer *pacer, uint64_t now);

// The date of a run that starts at this time. It is the standard one if the computer's clock is far off.
ClockStart pacer_date(int64_t unix_seconds, int32_t minutes_east);
