// clock.h: measures how much time has passed, and tells the date.
#pragma once

#include <stdint.h>

// Counts from an arbitrary moment, and never goes back, even when the time of day is set.
uint64_t clock_nanoseconds(void);
// Returns once clock_nanoseconds has reached `moment`, or sooner if a signal arrives.
void clock_sleep_until(uint64_t moment);

// Seconds since 1970 began in UTC. `minutes_east` gets how far local time is ahead of that.
int64_t clock_unix_seconds(int32_t *minutes_east);
