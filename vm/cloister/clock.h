// clock.h: what the time device reads. A run starts at 2000-01-01 00:00:00 UTC.
#pragma once

#include <stdint.h>

enum { CLOCK_BYTES = 16 };

// Four little-endian cells: Unix seconds, the date, the time of day, and the milliseconds themselves.
void clock_encode(uint64_t milliseconds, uint8_t bytes[CLOCK_BYTES]);
