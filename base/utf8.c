#include "base/utf8.h"

#include <assert.h>

#include "base/memory.h"

static bool is_scalar(uint32_t code_point) {
    return code_point <= 0x10FFFF && (code_point < 0xD800 || code_point > 0xDFFF);
}

size_t utf8_decode(Text text, size_t offset, uint32_t *code_point) {
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    assert(offset < text.length);
    unsigned char lead = (unsigned char)text.data[offset];
    *code_point = lead < 0x80 ? lead : UTF8_REPLACEMENT;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > text.length - offset) return 1;
    uint32_t value = lead & (0xFFU >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if (!utf8_is_continuation(text.data[offset + i])) return 1;
        value = value << 6 | ((unsigned char)text.data[offset + i] & 0x3F);
    }
    if (value < SMALLEST[length] || !is_scalar(value)) return 1;
    *code_point = value;
    return length;
}

size_t utf8_encode(uint32_t code_point, char bytes[UTF8_LONGEST]) {
    static const unsigned char LEAD[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_scalar(code_point)) code_point = UTF8_REPLACEMENT;
    size_t length = code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6) bytes[i] = (char)(0x80 | (code_point & 0x3F));
    bytes[0] = (char)(LEAD[length] | code_point);
    return length;
}

size_t ascii_prefix(Text text) {
    size_t at = 0;
    for (uint64_t chunk[4]; at + sizeof chunk <= text.length; at += sizeof chunk) {
        memcpy(chunk, text.data + at, sizeof chunk);
        if ((chunk[0] | chunk[1] | chunk[2] | chunk[3]) & 0x8080808080808080U) break;
    }
    while (at < text.length && (unsigned char)text.data[at] < 0x80) at++;
    return at;
}

size_t utf8_valid_prefix(Text text) {
    size_t at = 0;
    while (at < text.length) {
        at += ascii_prefix((Text){text.data + at, text.length - at});
        if (at == text.length) break;
        uint32_t code_point;
        size_t length = utf8_decode(text, at, &code_point);
        if (length == 1) break;
        at += length;
    }
    return at;
}

Text utf8_truncate(Text text, size_t most) {
    if (text.length <= most) return text;
    while (most > 0 && utf8_is_continuation(text.data[most])) most--;
    return (Text){text.data, most};
}

bool unicode_is_space(uint32_t c) {
    if (c < 0x80) return ascii_is_space((char)c);
    return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
           c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

// wcwidth() would need a UTF-8 locale, which libraries cannot set; these blocks cover what carets meet.
unsigned unicode_width(uint32_t code_point) {
    static const struct {
        uint32_t first, last;
        unsigned width;
    } RANGES[] = {
        {0x0300, 0x036F, 0},   {0x1100, 0x115F, 2},   {0x200B, 0x200F, 0},   {0x20D0, 0x20FF, 0},
        {0x2E80, 0xA4CF, 2},   {0xAC00, 0xD7A3, 2},   {0xF900, 0xFAFF, 2},   {0xFE00, 0xFE0F, 0},
        {0xFE30, 0xFE6F, 2},   {0xFEFF, 0xFEFF, 0},   {0xFF00, 0xFF60, 2},   {0xFFE0, 0xFFE6, 2},
        {0x1F300, 0x1F64F, 2}, {0x1F680, 0x1F6FF, 2}, {0x1F900, 0x1FAFF, 2}, {0x20000, 0x3FFFD, 2},
    };
    for (size_t i = 0; i < COUNT_OF(RANGES) && code_point >= RANGES[i].first; i++)
        if (code_point <= RANGES[i].last) return RANGES[i].width;
    return 1;
}
