// The image data is one block of deflate (RFC 1951) with the fixed codes, inside a zlib stream (RFC 1950).
#include "server/dap/screen/png.h"

#include <string.h>

enum {
    PIXEL_BYTES = 3,
    SHORTEST_MATCH = 3,
    LONGEST_MATCH = 258,
    END_OF_BLOCK = 256,
    FIRST_LENGTH_SYMBOL = 257,
    LONGEST_MATCH_SYMBOL = 285,
    DISTANCE_CODE_BITS = 5,
};

static void add_big_endian(Buffer *out, uint32_t value) {
    for (int shift = 24; shift >= 0; shift -= 8) buffer_add_char(out, (char)(value >> shift));
}

// ---- Deflate

typedef struct {
    Buffer *out;
    uint32_t bits, count; // those that do not fill a byte yet
} BitWriter;

static void put_bits(BitWriter *writer, uint32_t value, uint32_t count) {
    writer->bits |= value << writer->count;
    for (writer->count += count; writer->count >= 8; writer->count -= 8, writer->bits >>= 8)
        buffer_add_char(writer->out, (char)writer->bits);
}

// Unlike a number, a Huffman code starts with its highest bit.
static void put_code(BitWriter *writer, uint32_t code, uint32_t count) {
    uint32_t reversed = 0;
    for (uint32_t i = 0; i < count; i++) reversed = reversed << 1 | (code >> i & 1);
    put_bits(writer, reversed, count);
}

// The fixed codes of section 3.2.6.
static void put_symbol(BitWriter *writer, uint32_t symbol) {
    if (symbol < 144)
        put_code(writer, 0x30 + symbol, 8);
    else if (symbol < 256)
        put_code(writer, 0x190 + symbol - 144, 9);
    else if (symbol < 280)
        put_code(writer, symbol - 256, 7);
    else
        put_code(writer, 0xC0 + symbol - 280, 8);
}

// Lengths and distances fall into ranges. Each has a code, and extra bits pick the value within it. After the
// first few, every `codes_in_group` codes have one more such bit.
static uint32_t extra_bits_of(uint32_t value, uint32_t codes_in_group) {
    uint32_t extra = 0;
    while (value >> extra >= 2 * codes_in_group) extra++;
    return extra;
}

static void put_match(BitWriter *writer, uint32_t length, uint32_t distance) {
    uint32_t value = length - SHORTEST_MATCH, extra = extra_bits_of(value, 4);
    if (length == LONGEST_MATCH) {
        put_symbol(writer, LONGEST_MATCH_SYMBOL);
    } else {
        put_symbol(writer, FIRST_LENGTH_SYMBOL + 4 * extra + (value >> extra));
        put_bits(writer, value % (1U << extra), extra);
    }
    value = distance - 1;
    extra = extra_bits_of(value, 2);
    put_code(writer, 2 * extra + (value >> extra), DISTANCE_CODE_BITS);
    put_bits(writer, value % (1U << extra), extra);
}

static uint32_t match_length(Text data, size_t at, size_t distance) {
    uint32_t length = 0;
    while (distance <= at && length < LONGEST_MATCH && at + length < data.length &&
           data.data[at + length] == data.data[at + length - distance])
        length++;
    return length;
}

// It looks for a match in two places only: two pixels to the left, and in the row above.
static void add_deflated(Text data, uint32_t row_bytes, Buffer *out) {
    BitWriter writer = {.out = out};
    put_bits(&writer, 1, 1); // this is the last block
    put_bits(&writer, 1, 2); // and has the fixed codes
    for (size_t at = 0, length; at < data.length; at += length) {
        uint32_t left = match_length(data, at, (size_t)2 * PIXEL_BYTES);
        uint32_t above = left < LONGEST_MATCH ? match_length(data, at, row_bytes) : 0;
        length = left >= above ? left : above;
        if (length >= SHORTEST_MATCH) {
            put_match(&writer, (uint32_t)length, left >= above ? 2 * PIXEL_BYTES : row_bytes);
        } else {
            put_symbol(&writer, (uint8_t)data.data[at]);
            length = 1;
        }
    }
    put_symbol(&writer, END_OF_BLOCK);
    put_bits(&writer, 0, 7); // fills the last byte
}

// ---- The file

static uint32_t adler32_of(Text data) {
    enum { MODULUS = 65521 };
    uint64_t sum = 1, sum_of_sums = 0; // wide enough for the largest picture
    for (size_t i = 0; i < data.length; i++) sum_of_sums += sum += (uint8_t)data.data[i];
    return (uint32_t)(sum_of_sums % MODULUS << 16 | sum % MODULUS);
}

static uint32_t crc32_of(Text data) {
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < data.length; i++) {
        crc ^= (uint8_t)data.data[i];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320U;
    }
    return ~crc;
}

// Empties `content`.
static void add_chunk(Buffer *out, const char *type, Buffer *content) {
    add_big_endian(out, (uint32_t)content->length);
    size_t start = out->length;
    buffer_add_string(out, type);
    buffer_add_text(out, buffer_text(content));
    add_big_endian(out, crc32_of((Text){out->data + start, out->length - start}));
    buffer_free(content);
}

void png_encode(const uint8_t *rgb, uint32_t width, uint32_t height, Buffer *out) {
    static const uint8_t EIGHT_BIT_RGB[] = {8, 2, 0, 0, 0}, ZLIB_HEADER[] = {0x78, 0x01};
    buffer_add_string(out, "\x89PNG\r\n\x1A\n");
    Buffer content = {0}, rows = {0};
    add_big_endian(&content, width);
    add_big_endian(&content, height);
    buffer_append(&content, EIGHT_BIT_RGB, sizeof EIGHT_BIT_RGB);
    add_chunk(out, "IHDR", &content);

    size_t row_bytes = (size_t)PIXEL_BYTES * width;
    buffer_reserve(&rows, (row_bytes + 1) * height);
    for (uint32_t y = 0; y < height; y++) {
        buffer_add_char(&rows, 0); // the row has no filter
        buffer_append(&rows, rgb + y * row_bytes, row_bytes);
    }
    buffer_append(&content, ZLIB_HEADER, sizeof ZLIB_HEADER);
    add_deflated(buffer_text(&rows), (uint32_t)row_bytes + 1, &content);
    add_big_endian(&content, adler32_of(buffer_text(&rows)));
    buffer_free(&rows);
    add_chunk(out, "IDAT", &content);
    add_chunk(out, "IEND", &content);
}
