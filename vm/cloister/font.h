// font.h: the font file, and the three that are built in.
// A file is 256 advance widths, a byte each, and then 256 square glyphs. A glyph is made of 8 by 8 tiles,
// down each column of tiles and then across. A tile is eight rows of one byte, whose high bit is leftmost.
#pragma once

#include <stdint.h>

enum {
    FONT_GLYPHS = 256,
    FONT_MOST_SIDE = 24,
    FACE_SIDE = 16, // of the built-in fonts' glyphs
    FACE_FONT_BYTES = FONT_GLYPHS + FONT_GLYPHS * FACE_SIDE * FACE_SIDE / 8,
};

// Any other number is Chicago too.
enum { FACE_CHICAGO = 0, FACE_CHICAGO_BY_TWELFTHS = 1, FACE_GENEVA = 2, FACE_MONACO = 3 };

// FACE_FONT_BYTES of static memory.
const uint8_t *font_of_face(uint8_t face);
