#include "server/dap/base64.h"

static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_encode(Text bytes, Buffer *out) {
    for (size_t at = 0; at < bytes.length; at += 3) {
        size_t count = bytes.length - at < 3 ? bytes.length - at : 3;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++) group = group << 8 | (i < count ? (uint8_t)bytes.data[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            buffer_add_char(out, i <= count ? DIGITS[group >> (18 - 6 * i) & 63] : '=');
    }
}

bool base64_decode(Text text, Buffer *out) {
    for (int i = 0; i < 2 && text_ends_with(text, "="); i++) text.length--;
    uint32_t group = 0, bits = 0;
    for (size_t at = 0; at < text.length; at++) {
        const char *digit = memchr(DIGITS, text.data[at], sizeof DIGITS - 1);
        if (!digit) return false;
        group = group << 6 | (uint32_t)(digit - DIGITS);
        bits += 6;
        if (bits < 8) continue;
        bits -= 8;
        buffer_add_char(out, (char)(group >> bits));
    }
    return bits != 6;
}
