// buffer.h: a growable run of bytes. A zeroed Buffer is empty; once written to, `data` is followed by a NUL.
#pragma once

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    char *data;
    size_t length, capacity;
} Buffer;

// Makes room for `extra` more bytes, and the NUL.
void buffer_reserve(Buffer *buffer, size_t extra);
void buffer_append(Buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(Buffer *buffer, Text text);
void buffer_add_string(Buffer *buffer, const char *string);
void buffer_add_char(Buffer *buffer, char c);
void buffer_add_repeated(Buffer *buffer, char c, size_t count);
void buffer_add_code_point(Buffer *buffer, uint32_t code_point);
// Adds `text` with U+FFFD for each byte that is not UTF-8.
void buffer_add_repaired(Buffer *buffer, Text text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments);
// Puts `text`, which must not point into the buffer, in place of the bytes from `start` up to `end`.
void buffer_replace(Buffer *buffer, size_t start, size_t end, Text text);
void buffer_truncate(Buffer *buffer, size_t length);

// Both stay valid until the buffer next changes.
NEVER_NULL const char *buffer_string(const Buffer *buffer);
Text buffer_text(const Buffer *buffer);
// Hands the bytes to the caller, who frees them, and leaves the buffer empty.
NEVER_NULL char *buffer_take(Buffer *buffer);
void buffer_free(Buffer *buffer);
