#include "tests/fuzz-machines/exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    exercise(NULL, "a.vml", bytes, size);
    return 0;
}
