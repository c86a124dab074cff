#include "tests/fuzz-machines/exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const PATHS[] = {"a.mux", "a.nb", "a.s", "a.cha"};
    for (size_t i = 0; i < COUNT_OF(PATHS); i++) exercise(NULL, PATHS[i], bytes, size);
    return 0;
}
