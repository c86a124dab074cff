// draw.h: the commands of the draw device, and the three calls that draw without it.
#pragma once

#include "vm/cloister/state.h"

// Carries out the commands in `buffer`, and gives the bytes used. It stops at an unknown tag or an incomplete
// command, and after more work than any picture needs.
int32_t draw_commands(SystemCall *call, MemoryRange buffer);

void draw_pixel(SystemCall *call, int32_t x, int32_t y, int32_t ink);
// These two draw in white at the default scale: a string at the top left corner, and a glyph of the 16 by 16
// font at `font_address`, or of Chicago if that is 0.
void draw_plain_string(SystemCall *call, int32_t address);
void draw_plain_glyph(SystemCall *call, int32_t font_address, uint8_t code, int32_t x, int32_t y);
