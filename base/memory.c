#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static void *checked(void *block) {
    if (block) return block;
    fputs("error: out of memory\n", stderr);
    abort();
}

void *mem_alloc(size_t size) {
    return checked(malloc(size ? size : 1));
}

void *mem_zeroed(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *mem_resize(void *block, size_t size) {
    return checked(realloc(block, size ? size : 1));
}

char *mem_string(const char *string) {
    return mem_copy(string, strlen(string));
}

char *mem_copy(const void *bytes, size_t length) {
    char *copy = mem_alloc(length + 1);
    if (length) memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

char *mem_printf(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = mem_vprintf(format, arguments);
    va_end(arguments);
    return string;
}

char *mem_vprintf(const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char first_try[256]; // most texts fit, and are formatted only once
    int length = vsnprintf(first_try, sizeof first_try, format, again);
    va_end(again);
    if (length < (int)sizeof first_try) return mem_copy(first_try, length < 0 ? 0 : (size_t)length);
    char *string = mem_alloc((size_t)length + 1);
    vsnprintf(string, (size_t)length + 1, format, arguments);
    return string;
}
