// memory.h: allocation that never returns NULL.
// Inputs are bounded by limits, so running out of memory is not a state to recover from: it ends the process.
#pragma once

#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define NEVER_NULL __attribute__((returns_nonnull))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// Starts a load that will soon be needed. Without the empty statement, gcc drops a loop that only does this.
static inline void mem_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

// The caller releases each result with free().
NEVER_NULL void *mem_alloc(size_t size);
NEVER_NULL void *mem_zeroed(size_t count, size_t size);
NEVER_NULL void *mem_resize(void *block, size_t size);
NEVER_NULL char *mem_string(const char *string);
// A copy of `length` bytes, with a NUL after them.
NEVER_NULL char *mem_copy(const void *bytes, size_t length);
NEVER_NULL char *mem_printf(const char *format, ...) PRINTF_LIKE(1);
NEVER_NULL char *mem_vprintf(const char *format, va_list arguments);
