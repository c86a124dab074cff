#include "vm/cloister/text.h"

#include "vm/cloister/font.h"
#include "vm/cloister/memory.h"

enum {
    FIRST_SCALE = 12,
    LARGEST_MULTIPLIER = 5, // a larger scale is a size in pixels
    FALLBACK_ADVANCE = 6,
    CHARACTER_WORK = 8, // even of one that lies outside the window
    GLYPH_WORK = 256,
};

typedef struct {
    uint8_t code, width;
    unsigned side;
    const uint8_t *tiles;
} Glyph;

double text_factor(const Cloister *cloister, int32_t scale) {
    if (scale == 0) scale = cloister->default_scale ? cloister->default_scale : FIRST_SCALE;
    if (scale < 0) return 1;
    if (scale <= LARGEST_MULTIPLIER) return scale;
    return scale / (cloister->face == FACE_CHICAGO_BY_TWELFTHS ? 12.0 : 16.0);
}

static size_t glyph_offset(unsigned side, unsigned code) {
    return FONT_GLYPHS + (size_t)code * side * side / 8;
}

static int64_t scaled(Pen pen, unsigned length) {
    return (int64_t)(length * pen.factor);
}

static bool has_ink(Glyph glyph, unsigned column, unsigned row) {
    return column < glyph.side && glyph.tiles[column / 8 * glyph.side + row] << column % 8 & 0x80;
}

static void draw_glyph(SystemCall *call, Pen pen, Glyph glyph) {
    Canvas *canvas = &call->cloister->canvas;
    Area square = {pen.x, pen.y, pen.x + scaled(pen, glyph.side), pen.y + scaled(pen, glyph.side)};
    if ((glyph.width == 0 && glyph.code != ' ') || !canvas_clip(canvas, &square)) return;
    call->work += GLYPH_WORK;
    for (unsigned row = 0; row < glyph.side; row++) {
        for (unsigned column = 0; column < glyph.side; column++) {
            unsigned first = column;
            while (has_ink(glyph, column, row)) column++;
            if (column == first) continue;
            Area run = {pen.x + scaled(pen, first), pen.y + scaled(pen, row), pen.x + scaled(pen, column),
                        pen.y + scaled(pen, row + 1)};
            call->work += canvas_fill(canvas, run, pen.pixel);
        }
    }
}

void text_draw_glyph(SystemCall *call, Pen pen, uint8_t face, uint8_t code) {
    const uint8_t *font = font_of_face(face);
    draw_glyph(call, pen, (Glyph){code, font[code], FACE_SIDE, font + glyph_offset(FACE_SIDE, code)});
}

void text_draw_custom_glyph(SystemCall *call, Pen pen, int32_t font_address, int32_t size, uint8_t code) {
    MemoryRange font;
    if (!memory_range(font_address, size, &font)) return;
    for (unsigned side = 8; side <= FONT_MOST_SIDE; side += 8) {
        if (font.length != glyph_offset(side, FONT_GLYPHS)) continue;
        uint8_t width, tiles[FONT_MOST_SIDE * FONT_MOST_SIDE / 8];
        nuxr_read(call->vm, font.address + code, &width, 1);
        nuxr_read(call->vm, font.address + (uint32_t)glyph_offset(side, code), tiles, side * side / 8);
        draw_glyph(call, pen, (Glyph){code, width, side, tiles});
    }
}

void text_draw_line(SystemCall *call, Pen pen, Text text) {
    const Cloister *cloister = call->cloister;
    const uint8_t *widths = font_of_face(cloister->face);
    for (size_t i = 0; i < text.length && pen.x < cloister->canvas.width; i++) {
        uint8_t code = (uint8_t)text.data[i];
        text_draw_glyph(call, pen, cloister->face, code);
        int64_t advance = scaled(pen, widths[code]);
        pen.x += advance > 0 ? advance : FALLBACK_ADVANCE;
        call->work += CHARACTER_WORK;
    }
}
