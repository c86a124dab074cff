// memory.h: 16 MiB in pages, which copies share until one of them writes.
// Pages hang from a few tables that are shared in the same way, so a copy touches only those.
// Invariant: a missing table or page is all zeros.
#pragma once

#include "vm/include/nuxr.h"

enum {
    PAGE_BYTES = 4096,
    PAGE_COUNT = NUXR_MEMORY_SIZE / PAGE_BYTES,
    PAGES_IN_TABLE = 64,
    TABLE_COUNT = PAGE_COUNT / PAGES_IN_TABLE,
};

// All zeros is an empty memory.
typedef struct {
    struct MemoryPageTable *tables[TABLE_COUNT];
} Memory;

// Call this on a bitwise copy of a memory. It counts the copy as a holder of the pages, so that both can be
// written and released on their own.
void nuxr_memory_retain(Memory *copy);
void nuxr_memory_release(Memory *memory);
size_t nuxr_memory_bytes_held(const Memory *memory);

// Addresses must lie in memory. A pointer is good to the end of its page, until nuxr_memory_writable_at is
// next called for that page.

const uint8_t *nuxr_memory_at(const Memory *memory, uint32_t address);
// Gives this memory a page of its own there, to write to until it is next copied. NULL if there is no room.
uint8_t *nuxr_memory_writable_at(Memory *memory, uint32_t address);

void nuxr_memory_read(const Memory *memory, uint32_t address, uint8_t *bytes, size_t size);
// False, with no byte changed, if there is no room.
bool nuxr_memory_write(Memory *memory, uint32_t address, const uint8_t *bytes, size_t size);
// Frees the pages that it covers. False if there is no room, which may leave some of the bytes cleared.
bool nuxr_memory_clear(Memory *memory, uint32_t address, size_t size);
