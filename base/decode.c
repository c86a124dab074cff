#include "base/decode.h"

#include "base/utf8.h"

// Bytes 0x80 to 0x9F. The five that the code page leaves out keep their value, as in browsers.
static const uint16_t WINDOWS_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

static uint32_t windows_1252_character(unsigned char byte) {
    return byte >= 0x80 && byte < 0xA0 ? WINDOWS_1252[byte - 0x80] : byte;
}

static size_t unit_size(Encoding encoding) {
    if (encoding == ENCODING_UTF16_LE || encoding == ENCODING_UTF16_BE) return 2;
    return encoding == ENCODING_UTF32_LE || encoding == ENCODING_UTF32_BE ? 4 : 1;
}

// Where the byte of weight 256^index lies in a unit.
static size_t byte_place(Encoding encoding, size_t index) {
    bool big_endian = encoding == ENCODING_UTF16_BE || encoding == ENCODING_UTF32_BE;
    return big_endian ? unit_size(encoding) - 1 - index : index;
}

static uint32_t read_unit(const char *bytes, Encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < unit_size(encoding); i++)
        unit |= (uint32_t)(unsigned char)bytes[byte_place(encoding, i)] << (8 * i);
    return unit;
}

static void write_unit(Buffer *out, uint32_t unit, Encoding encoding) {
    for (size_t i = 0; i < unit_size(encoding); i++)
        buffer_add_char(out, (char)(unit >> (8 * byte_place(encoding, i))));
}

static bool is_control(uint32_t c) {
    return c < ' ' && !ascii_is_space((char)c) && c != 0x1B && c != 0x1A;
}

// Source without a mark is UTF-16 if it has no control character and a good part of it is ASCII.
static size_t ascii_units(Text bytes, Encoding encoding) {
    size_t count = 0;
    for (size_t at = 0; at + 1 < bytes.length; at += 2) {
        uint32_t unit = read_unit(bytes.data + at, encoding);
        if (is_control(unit)) return 0;
        count += unit < 0x80;
    }
    return count;
}

static TextFormat detect(Text bytes) {
    static const Encoding MARKED[] = {ENCODING_UTF32_LE, ENCODING_UTF32_BE, ENCODING_UTF16_LE,
                                      ENCODING_UTF16_BE};
    for (size_t i = 0; i < COUNT_OF(MARKED); i++)
        if (bytes.length >= unit_size(MARKED[i]) && read_unit(bytes.data, MARKED[i]) == BYTE_ORDER_MARK)
            return (TextFormat){.encoding = MARKED[i], .has_mark = true};
    if (utf8_mark_length(bytes)) return (TextFormat){.has_mark = true};
    if (bytes.length && bytes.length % 2 == 0 && memchr(bytes.data, 0, bytes.length)) {
        size_t little = ascii_units(bytes, ENCODING_UTF16_LE), big = ascii_units(bytes, ENCODING_UTF16_BE);
        if ((little > big ? little : big) * 6 >= bytes.length)
            return (TextFormat){.encoding = little > big ? ENCODING_UTF16_LE : ENCODING_UTF16_BE};
    }
    return (TextFormat){0};
}

static void decode_wide(Text bytes, Buffer *out, TextFormat *format) {
    size_t size = unit_size(format->encoding), at = format->has_mark ? size : 0;
    while (at + size <= bytes.length) {
        uint32_t c = read_unit(bytes.data + at, format->encoding);
        at += size;
        if (size == 2 && c >> 10 == 0xD800 >> 10 && at + size <= bytes.length) {
            uint32_t low = read_unit(bytes.data + at, format->encoding);
            if (low >> 10 == 0xDC00 >> 10) {
                c = 0x10000 + ((c & 0x3FF) << 10 | (low & 0x3FF));
                at += size;
            }
        }
        buffer_add_code_point(out, c);
    }
    if (at < bytes.length) buffer_add_code_point(out, UTF8_REPLACEMENT);
}

static void decode_narrow(Text bytes, Buffer *out, TextFormat *format) {
    size_t start = out->length;
    if (format->has_mark) bytes = (Text){bytes.data + 3, bytes.length - 3};
    for (;;) {
        size_t valid = utf8_valid_prefix(bytes);
        buffer_append(out, bytes.data, valid);
        if (valid == bytes.length) return;
        if (format->encoding == ENCODING_UTF8) format->first_guessed = (uint32_t)(out->length - start);
        format->encoding = ENCODING_WINDOWS_1252;
        buffer_add_code_point(out, windows_1252_character((unsigned char)bytes.data[valid]));
        bytes = (Text){bytes.data + valid + 1, bytes.length - valid - 1};
    }
}

// Text never holds a NUL. Without one, a file is binary if it is neither UTF-8 nor nearly free of controls.
static bool is_binary(Text text, Encoding encoding) {
    if (memchr(text.data, 0, text.length)) return true;
    if (encoding != ENCODING_WINDOWS_1252) return false;
    size_t controls = 0;
    for (size_t i = 0; i < text.length; i++) controls += is_control((unsigned char)text.data[i]);
    return controls * 32 > text.length;
}

bool decode_text(Text bytes, Buffer *out, TextFormat *format) {
    size_t start = out->length;
    buffer_reserve(out, bytes.length);
    *format = detect(bytes);
    if (format->encoding == ENCODING_UTF8)
        decode_narrow(bytes, out, format);
    else
        decode_wide(bytes, out, format);

    Text text = {out->data + start, out->length - start};
    if (is_binary(text, format->encoding)) {
        buffer_truncate(out, start);
        return false;
    }
    Buffer again = {0};
    format->exact = format->encoding == ENCODING_UTF8 ||
                    (encode_text(text, *format, &again) && text_equal(buffer_text(&again), bytes));
    buffer_free(&again);
    return true;
}

static bool encode_character(uint32_t c, Encoding encoding, Buffer *out) {
    if (encoding == ENCODING_WINDOWS_1252) {
        for (uint32_t i = 0; i < COUNT_OF(WINDOWS_1252) && windows_1252_character((unsigned char)c) != c; i++)
            if (WINDOWS_1252[i] == c) return buffer_add_char(out, (char)(0x80 + i)), true;
        if (windows_1252_character((unsigned char)c) != c) return false;
    }
    if (unit_size(encoding) == 2 && c >= 0x10000) {
        write_unit(out, 0xD800 + ((c - 0x10000) >> 10), encoding);
        c = 0xDC00 + (c & 0x3FF);
    }
    write_unit(out, c, encoding);
    return true;
}

bool encode_text(Text text, TextFormat format, Buffer *out) {
    if (format.has_mark && unit_size(format.encoding) == 1)
        buffer_add_code_point(out, BYTE_ORDER_MARK);
    else if (format.has_mark)
        write_unit(out, BYTE_ORDER_MARK, format.encoding);
    if (format.encoding == ENCODING_UTF8) {
        buffer_add_text(out, text);
        return true;
    }
    for (size_t at = 0; at < text.length;) {
        uint32_t c;
        at += utf8_decode(text, at, &c);
        if (!encode_character(c, format.encoding, out)) return false;
    }
    return true;
}
