// text.h: borrowed runs of bytes, and half-open byte spans within them.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// Not owned, and not always followed by a NUL.
typedef struct {
    const char *data;
    size_t length;
} Text;

typedef struct {
    uint32_t start, end;
} Span;

// The two arguments of a "%.*s".
#define TEXT_ARG(text) (int)(text).length, (text).data

static inline Text text_of(const char *string) {
    return (Text){string, strlen(string)};
}

static inline Text text_slice(Text text, Span span) {
    return (Text){text.data + span.start, span.end - span.start};
}

static inline char ascii_lower(char c) {
    return c >= 'A' && c <= 'Z' ? (char)(c + ('a' - 'A')) : c;
}

static inline char ascii_upper(char c) {
    return c >= 'a' && c <= 'z' ? (char)(c - ('a' - 'A')) : c;
}

static inline bool ascii_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool ascii_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

// 0 to 15, or -1 if `c` is no hex digit.
int ascii_hex_value(char c);

bool text_equal(Text a, Text b);
bool text_is(Text text, const char *string);
// These two ignore ASCII case, as LUX names do.
bool text_equal_fold(Text a, Text b);
bool text_is_fold(Text text, const char *string);
bool text_starts_with(Text text, const char *prefix);
bool text_ends_with(Text text, const char *suffix);
Text text_trim(Text text);

// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`, ignoring ASCII case.
// Gives `most + 1` for anything further apart, and for texts too long to be a typed name.
unsigned text_edit_distance(Text a, Text b, unsigned most);
