// Any bytes, as a file: the loader refuses them or they run alike on both interpreters.
#include "tests/nuxr/lockstep.h"
#include "vm/nuxr/header.h"

enum { ROUNDS = 24, SMALL_STACK_SIZE = 12 };

static void load_and_run(const uint8_t *file, size_t size) {
    Nuxr *vm = nuxr_new(file, size, 0);
    bool loads = vm != NULL;
    nuxr_free(vm);
    if (loads != (nuxr_check_file(file, size) == NULL)) abort();
    uint64_t steps = 0;
    if (loads && lockstep_compare((Text){(const char *)file, size}, size % 2 * SMALL_STACK_SIZE,
                                  &(Random){size}, ROUNDS, &steps))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    load_and_run(bytes, size);
    if (size < NUXR_HEADER_SIZE || memcmp(bytes, "NUXR", 4) != 0) return 0;
    // No mutation keeps a digest right, so the image also runs with its header made anew.
    uint8_t *mended = memcpy(mem_alloc(size), bytes, size);
    nuxr_write_header(mended, size, NUXR_LEAST_VERSION, &(Sha256Digest){{0}});
    if (nuxr_check_file(mended, size)) abort();
    load_and_run(mended, size);
    free(mended);
    return 0;
}
