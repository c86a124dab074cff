#include "vm/machine/pacer.h"

enum { NANOSECONDS_IN_MILLISECOND = 1000 * 1000 };

// A run that is late by less than this catches up, by running frames without a wait. Beyond it, catching up
// would be seen as a burst of speed, so the lost time passes on the clock in one step instead.
enum { MOST_NANOSECONDS_TO_CATCH_UP = 50 * NANOSECONDS_IN_MILLISECOND };

Pacer pacer_start(uint64_t now, uint64_t milliseconds) {
    return (Pacer){.first_due = now, .first_milliseconds = milliseconds};
}

uint64_t pacer_next_due(const Pacer *pacer) {
    return pacer->first_due + pacer->frames * 1000 * NANOSECONDS_IN_MILLISECOND / FRAMES_PER_SECOND;
}

uint64_t pacer_start_frame(Pacer *pacer, uint64_t now) {
    if (now > pacer_next_due(pacer) + MOST_NANOSECONDS_TO_CATCH_UP)
        *pacer = pacer_start(now, pacer->first_milliseconds +
                                      (now - pacer->first_due) / NANOSECONDS_IN_MILLISECOND);
    return pacer->first_milliseconds + frame_live_milliseconds(pacer->frames++);
}

ClockStart pacer_date(int64_t unix_seconds, int32_t minutes_east) {
    bool is_in_range = unix_seconds >= CLOCK_EARLIEST_START && unix_seconds <= UINT32_MAX &&
                       abs(minutes_east) <= CLOCK_MOST_MINUTES_EAST;
    return is_in_range ? (ClockStart){(uint32_t)unix_seconds, minutes_east} : (ClockStart){0};
}
