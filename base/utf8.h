// utf8.h: code points in and out of UTF-8.
#pragma once

#include "base/text.h"

enum { UTF8_LONGEST = 4, UTF8_REPLACEMENT = 0xFFFD };

// The character that some editors put at the start of a file to show its encoding, and its bytes in UTF-8.
enum { BYTE_ORDER_MARK = 0xFEFF };
#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

// The length in bytes of the byte-order mark at the start of `text`, or 0 if it has none.
static inline uint32_t utf8_mark_length(Text text) {
    return text_starts_with(text, UTF8_BYTE_ORDER_MARK) ? sizeof UTF8_BYTE_ORDER_MARK - 1 : 0;
}

// Reads the character at `offset`, which must be inside `text`, and returns its length in bytes.
// A byte that starts no valid character is U+FFFD of length 1.
size_t utf8_decode(Text text, size_t offset, uint32_t *code_point);
// Returns the number of bytes written. Surrogates and values past U+10FFFF become U+FFFD.
size_t utf8_encode(uint32_t code_point, char bytes[UTF8_LONGEST]);
// How many bytes at the start of `text` are ASCII; and how many are whole, valid characters.
size_t ascii_prefix(Text text);
size_t utf8_valid_prefix(Text text);
// The start of `text`, at most `most` bytes of it, not cut inside a character.
Text utf8_truncate(Text text, size_t most);
// Unicode's White_Space property.
bool unicode_is_space(uint32_t code_point);
// Terminal cells: 0 for combining marks, 2 for East Asian wide characters and emoji, else 1.
unsigned unicode_width(uint32_t code_point);

static inline bool utf8_is_continuation(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}
