#include "tests/fuzz-machines/exercise.h"

// The first byte, a digit in the seeds, picks the machine.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const MachineType *type = size > 0 ? machine_type_at(bytes[0] % 8) : NULL;
    if (!type) return 0;
    exercise(type->name, "a.bin", bytes + 1, size - 1);
    exercise(type->name, "a.hex", bytes + 1, size - 1);
    return 0;
}
