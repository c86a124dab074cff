#include "base/buffer.h"

#include <assert.h>
#include <stdio.h>

#include "base/utf8.h"

void buffer_reserve(Buffer *buffer, size_t extra) {
    size_t wanted = buffer->length + extra + 1;
    if (buffer->data && wanted <= buffer->capacity) return;
    size_t grown = buffer->capacity ? buffer->capacity + buffer->capacity / 2 : 64;
    buffer->capacity = grown < wanted ? wanted + wanted / 32 : grown;
    buffer->data = mem_resize(buffer->data, buffer->capacity);
    buffer->data[buffer->length] = '\0';
}

static char *extend(Buffer *buffer, size_t length) {
    buffer_reserve(buffer, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
    return buffer->data + buffer->length - length;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t length) {
    char *room = extend(buffer, length);
    if (length) memcpy(room, bytes, length);
}

void buffer_add_text(Buffer *buffer, Text text) {
    buffer_append(buffer, text.data, text.length);
}

void buffer_add_string(Buffer *buffer, const char *string) {
    buffer_append(buffer, string, strlen(string));
}

void buffer_add_char(Buffer *buffer, char c) {
    *extend(buffer, 1) = c;
}

void buffer_add_repeated(Buffer *buffer, char c, size_t count) {
    memset(extend(buffer, count), c, count);
}

void buffer_add_code_point(Buffer *buffer, uint32_t code_point) {
    char bytes[UTF8_LONGEST];
    buffer_append(buffer, bytes, utf8_encode(code_point, bytes));
}

void buffer_add_repaired(Buffer *buffer, Text text) {
    for (;;) {
        size_t valid = utf8_valid_prefix(text);
        buffer_append(buffer, text.data, valid);
        if (valid == text.length) return;
        buffer_add_code_point(buffer, UTF8_REPLACEMENT);
        text = (Text){text.data + valid + 1, text.length - valid - 1};
    }
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    buffer_reserve(buffer, 32);
    size_t room = buffer->capacity - buffer->length;
    int length = vsnprintf(buffer->data + buffer->length, room, format, arguments);
    if (length > 0 && (size_t)length >= room) {
        buffer_reserve(buffer, (size_t)length);
        vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, again);
    }
    va_end(again);
    if (length > 0) buffer->length += (size_t)length;
    buffer->data[buffer->length] = '\0';
}

void buffer_replace(Buffer *buffer, size_t start, size_t end, Text text) {
    assert(start <= end && end <= buffer->length);
    buffer_reserve(buffer, text.length);
    memmove(buffer->data + start + text.length, buffer->data + end, buffer->length - end + 1);
    if (text.length) memcpy(buffer->data + start, text.data, text.length);
    buffer->length = buffer->length - (end - start) + text.length;
}

void buffer_truncate(Buffer *buffer, size_t length) {
    if (length >= buffer->length) return;
    buffer->length = length;
    buffer->data[length] = '\0';
}

const char *buffer_string(const Buffer *buffer) {
    return buffer->data ? buffer->data : "";
}

Text buffer_text(const Buffer *buffer) {
    return (Text){buffer_string(buffer), buffer->length};
}

char *buffer_take(Buffer *buffer) {
    buffer_reserve(buffer, 0);
    char *data = buffer->data;
    *buffer = (Buffer){0};
    return data;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
