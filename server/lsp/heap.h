// heap.h: tells the C library when freed memory is worth keeping. Only glibc needs telling.
#pragma once

// Each edit frees a file's tables and builds them again. Left alone, glibc hands them back to the system in
// between, and a sixth of the time for a large file goes on faulting the pages in again.
void heap_keep_freed_memory(void);
// For when a file or an editor has gone.
void heap_release_freed_memory(void);
