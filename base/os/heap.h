// heap.h: tells the C library when freed memory is worth keeping. Only glibc needs telling.
#pragma once

// For a server, which frees large blocks and soon needs as many again. Left alone, glibc hands them back to
// the system in between, and each page then costs a fault.
void heap_keep_freed_memory(void);
// For when much has been freed for good, such as a closed file.
void heap_release_freed_memory(void);
