// Any bytes are an image: they disassemble, and run alike on both interpreters.
#include "tests/vm/lockstep.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char text[NUX_TEXT_SIZE];
    for (size_t at = 0; at < size;) at += nux_disassemble(data + at, size - at, text);

    Random random = {size};
    uint64_t steps = 0;
    const char *found = lockstep_check((Text){(const char *)data, size}, 1 + size % 64, &random, 6, &steps);
    if (found) {
        fprintf(stderr, "the fast path and the stepper differ in the %s\n", found);
        abort();
    }
    return 0;
}
