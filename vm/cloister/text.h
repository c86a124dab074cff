// text.h: draws glyphs and lines of text, at any scale.
#pragma once

#include "vm/cloister/state.h"

// Where and how to draw. x and y are the top left corner of the first glyph's square.
typedef struct {
    int64_t x, y;
    Pixel pixel;
    double factor;
} Pen;

// The factor that a command's scale stands for, with the screen's face and default scale.
double text_factor(const Cloister *cloister, int32_t scale);

void text_draw_glyph(SystemCall *call, Pen pen, uint8_t face, uint8_t code);
// From a font in the program's memory. Draws nothing unless `size` is that of a font, and all of it is in
// memory.
void text_draw_custom_glyph(SystemCall *call, Pen pen, int32_t font_address, int32_t size, uint8_t code);
// In the screen's face.
void text_draw_line(SystemCall *call, Pen pen, Text text);
