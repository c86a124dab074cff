// clock.h: measures how much time has passed.
#pragma once

#include <stdint.h>

// Counts from an arbitrary moment, and never goes back, even when the time of day is set.
uint64_t clock_nanoseconds(void);
