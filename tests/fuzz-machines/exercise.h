// exercise.h: puts one input through everything that can be done with it, and aborts on a broken promise.
#pragma once

#include "vm/machine/program.h"

// Builds `bytes` as a file of that name; then renders its errors, or lists, reassembles and runs it.
void exercise(const char *machine_name, const char *path, const uint8_t *bytes, size_t size);
