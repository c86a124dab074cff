// arena.h: memory that is freed all at once. A zeroed Arena is empty, and what it gives never moves.
#pragma once

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    struct ArenaBlock *block;
    size_t used;
} Arena;

#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc(arena, sizeof(Type) * (count)))

// Zeroed, and aligned for any pointer or 64-bit number.
NEVER_NULL void *arena_alloc(Arena *arena, size_t size);
NEVER_NULL void *arena_copy(Arena *arena, const void *bytes, size_t size);
NEVER_NULL char *arena_string(Arena *arena, Text text);
NEVER_NULL char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
NEVER_NULL char *arena_vprintf(Arena *arena, const char *format, va_list arguments);
// The bytes that it has taken from the system.
size_t arena_size(const Arena *arena);
void arena_free(Arena *arena);
