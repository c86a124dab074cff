// memory.h: the program's memory, as a system call reads and writes it.
#pragma once

#include "vm/cloister/state.h"

// False if the length is negative, or the bytes do not all lie in memory.
bool memory_range(int32_t address, int64_t length, MemoryRange *range);
// The same, but a length that passes the end of memory is cut there.
bool memory_range_cut(int32_t address, int32_t length, MemoryRange *range);

// Reads `count` cells, at any alignment. They must lie in memory.
void memory_read_cells(const SystemCall *call, uint32_t address, size_t count, int32_t *cells);
// Copies the string at `address`, cut to fit `size` with its terminator. False, and empty, outside memory.
bool memory_read_string(SystemCall *call, int32_t address, char *string, size_t size);
// A copy for the caller to free, with a NUL after it.
char *memory_copy(SystemCall *call, MemoryRange range);
// Stores as many of the bytes as `buffer` has room for, and gives their number. The image is read-only, so
// there it stores nothing and fails.
int32_t memory_deliver(SystemCall *call, MemoryRange buffer, const void *bytes, size_t length);
