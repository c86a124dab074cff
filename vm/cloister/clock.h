// clock.h: what the time device reads.
#pragma once

#include "vm/machine/host.h"

enum { CLOCK_BYTES = 16 };

// Four little-endian cells: Unix seconds, the local date and time of day, and the milliseconds themselves.
void clock_encode(ClockStart start, uint64_t milliseconds, uint8_t bytes[CLOCK_BYTES]);
