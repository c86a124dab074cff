// terminal.h: what C's streams cannot do with standard input and output.
#pragma once

#include <stdbool.h>
#include <stdio.h>

bool terminal_is_attached(FILE *stream);
// Waits for standard input, and takes what has arrived without waiting for more. `*length` is 0 at its end
// and after a failure. Gives 0, or the errno value of the failure.
int terminal_read(void *bytes, size_t capacity, size_t *length);
