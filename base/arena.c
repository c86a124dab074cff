#include "base/arena.h"

// Blocks double, so that a thousand small files waste little and a large one takes few blocks.
enum { FIRST_BLOCK_SIZE = 512, LARGEST_BLOCK_SIZE = 64 * 1024, ALIGNMENT = 8 };

typedef struct ArenaBlock {
    struct ArenaBlock *previous;
    size_t size, total_size; // the latter with all the blocks before it
    _Alignas(ALIGNMENT) char bytes[];
} ArenaBlock;

size_t arena_size(const Arena *arena) {
    return arena->block ? arena->block->total_size : 0;
}

static void *take(Arena *arena, size_t size) {
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (!arena->block || size > arena->block->size - arena->used) {
        size_t block_size = arena->block ? arena->block->size * 2 : FIRST_BLOCK_SIZE;
        if (block_size > LARGEST_BLOCK_SIZE) block_size = LARGEST_BLOCK_SIZE;
        if (block_size < size) block_size = size;
        ArenaBlock *block = mem_alloc(sizeof *block + block_size);
        block->previous = arena->block;
        block->size = block_size;
        block->total_size = arena_size(arena) + block_size;
        *arena = (Arena){block, 0};
    }
    arena->used += size;
    return arena->block->bytes + arena->used - size;
}

void *arena_alloc(Arena *arena, size_t size) {
    return memset(take(arena, size), 0, size);
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = take(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_string(Arena *arena, Text text) {
    char *copy = take(arena, text.length + 1);
    if (text.length) memcpy(copy, text.data, text.length);
    copy[text.length] = '\0';
    return copy;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return string;
}

char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
    char *formatted = mem_vprintf(format, arguments);
    char *string = arena_string(arena, text_of(formatted));
    free(formatted);
    return string;
}

void arena_free(Arena *arena) {
    while (arena->block) {
        ArenaBlock *previous = arena->block->previous;
        free(arena->block);
        arena->block = previous;
    }
    arena->used = 0;
}
