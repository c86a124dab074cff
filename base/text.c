#include "base/text.h"

enum { LONGEST_COMPARED = 64 };

int ascii_hex_value(char c) {
    if (ascii_is_digit(c)) return c - '0';
    c = ascii_lower(c);
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

bool text_equal(Text a, Text b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

bool text_is(Text text, const char *string) {
    return text_equal(text, text_of(string));
}

bool text_equal_fold(Text a, Text b) {
    if (a.length != b.length) return false;
    for (size_t i = 0; i < a.length; i++)
        if (a.data[i] != b.data[i] && ascii_lower(a.data[i]) != ascii_lower(b.data[i])) return false;
    return true;
}

bool text_is_fold(Text text, const char *string) {
    return text_equal_fold(text, text_of(string));
}

bool text_starts_with(Text text, const char *prefix) {
    size_t length = strlen(prefix);
    return text.length >= length && text_is((Text){text.data, length}, prefix);
}

bool text_ends_with(Text text, const char *suffix) {
    size_t length = strlen(suffix);
    return text.length >= length && text_is((Text){text.data + text.length - length, length}, suffix);
}

Text text_trim(Text text) {
    while (text.length && ascii_is_space(text.data[0])) text = (Text){text.data + 1, text.length - 1};
    while (text.length && ascii_is_space(text.data[text.length - 1])) text.length--;
    return text;
}

static unsigned smaller(unsigned a, unsigned b) {
    return a < b ? a : b;
}

unsigned text_edit_distance(Text a, Text b, unsigned most) {
    if (a.length > LONGEST_COMPARED || b.length > LONGEST_COMPARED) return most + 1;
    if (a.length > b.length + most || b.length > a.length + most) return most + 1;
    unsigned char rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= b.length; j++) rows[0][j] = (unsigned char)j;
    for (size_t i = 1; i <= a.length; i++) {
        unsigned char *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        unsigned best = row[0] = (unsigned char)i;
        char from = ascii_lower(a.data[i - 1]);
        for (size_t j = 1; j <= b.length; j++) {
            char to = ascii_lower(b.data[j - 1]);
            unsigned cost = smaller(smaller(above[j], row[j - 1]) + 1, above[j - 1] + (from != to));
            if (i > 1 && j > 1 && from == ascii_lower(b.data[j - 2]) && to == ascii_lower(a.data[i - 2]))
                cost = smaller(cost, two_above[j - 2] + 1U);
            row[j] = (unsigned char)cost;
            best = smaller(best, cost);
        }
        if (best > most) return most + 1;
    }
    return smaller(rows[a.length % 3][b.length], most + 1);
}
