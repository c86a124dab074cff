// expect.h: checks of bytes and pictures.
#pragma once

#include <criterion/criterion.h>

#include "tests/host/rig.h"

#define EXPECT_BYTES(found, literal) cr_expect(has_bytes(found, BYTES(literal)))

static inline bool has_bytes(Text found, Text expected) {
    return found.data && text_equal(found, expected);
}

// Presents, and compares the picture from (left, top) on with `rows`, in which a space ends a row, `.` is
// black and
// `#` is any other colour. All the rest must be black. Then it paints all black again.
static inline void expect_shape(Rig *rig, uint32_t left, uint32_t top, const char *rows) {
    DRAW(rig, 7);
    const MachineScreen *screen = machine_screen(rig->machine);
    uint8_t *rgb = picture_of(rig->machine);
    char *found = mem_string(rows);
    uint32_t x = left, y = top;
    for (char *at = found; *at; at++) {
        if (*at == ' ') {
            x = left;
            y++;
            continue;
        }
        uint8_t *pixel = rgb + 3 * ((size_t)y * screen->width + x++);
        *at = pixel[0] || pixel[1] || pixel[2] ? '#' : '.';
        memset(pixel, 0, 3);
    }
    cr_expect_str_eq(found, rows, "found %s, not %s", found, rows);
    size_t stray = 0;
    for (size_t i = 0; i < (size_t)3 * screen->width * screen->height; i++) stray += rgb[i] != 0;
    cr_expect_eq(stray, 0, "there is ink outside %s", rows);
    free(found);
    free(rgb);
    DRAW(rig, 0, 0, 0, (int32_t)screen->width, (int32_t)screen->height, 0);
}
