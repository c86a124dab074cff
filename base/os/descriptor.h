// descriptor.h: the loops around read and write that the files of base/os share. Nothing else includes it.
// Each function gives 0, or the errno value of its failure.
#pragma once

#include "base/buffer.h"

// Adds all that is left to `out`. Gives EFBIG if that is more than `most_bytes`. A failure adds nothing.
int descriptor_read_all(int descriptor, size_t most_bytes, Buffer *out);
int descriptor_write_all(int descriptor, Text bytes);
// Closes it, and gives `error` unless that is 0. A full disk may show only now.
int descriptor_close_after(int descriptor, int error);
