#include "server/dap/screen/changes.h"

#include <string.h>

enum {
    PIXEL_BYTES = 3,
    PIXELS_COMPARED_AT_ONCE = 64,
    LONGEST_RUN_BYTES = 4 + 4 + PIXEL_BYTES, // two numbers of up to 28 bits, and the colour
};

static bool is_changed(const PictureChanges *changes, size_t first, size_t count) {
    size_t offset = first * PIXEL_BYTES;
    return memcmp(changes->shown + offset, changes->wanted + offset, count * PIXEL_BYTES) != 0;
}

// Gives the count of pixels if none from `pixel` on has changed.
static size_t next_changed(const PictureChanges *changes, size_t pixel) {
    while (pixel + PIXELS_COMPARED_AT_ONCE <= changes->pixel_count &&
           !is_changed(changes, pixel, PIXELS_COMPARED_AT_ONCE))
        pixel += PIXELS_COMPARED_AT_ONCE;
    while (pixel < changes->pixel_count && !is_changed(changes, pixel, 1)) pixel++;
    return pixel;
}

static void add_leb128(Buffer *out, size_t number) {
    for (; number >= 0x80; number >>= 7) buffer_add_char(out, (char)(number | 0x80));
    buffer_add_char(out, (char)number);
}

bool changes_take(PictureChanges *changes, size_t most_bytes, Buffer *out) {
    size_t end = 0; // of the last run
    while ((changes->done = next_changed(changes, changes->done)) < changes->pixel_count) {
        if (out->length + LONGEST_RUN_BYTES > most_bytes) return false;
        size_t first = changes->done;
        const uint8_t *colour = changes->wanted + first * PIXEL_BYTES;
        add_leb128(out, first - end);
        // A run goes on over pixels that have its colour already, as that costs nothing.
        for (end = first; end < changes->pixel_count; end++) {
            if (memcmp(changes->wanted + end * PIXEL_BYTES, colour, PIXEL_BYTES) != 0) break;
            if (is_changed(changes, end, 1)) changes->done = end + 1;
            memcpy(changes->shown + end * PIXEL_BYTES, colour, PIXEL_BYTES);
        }
        end = changes->done;
        add_leb128(out, end - first);
        buffer_append(out, colour, PIXEL_BYTES);
    }
    return true;
}
