#include "base/os/heap.h"

#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

void heap_keep_freed_memory(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20); // the most that it allows
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

void heap_release_freed_memory(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
