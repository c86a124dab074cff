// colour.h: the colour modes, which make the screen look like an older one.
#pragma once

#include <stdint.h>

// By their numbers in draw command 11.
typedef enum {
    COLOUR_FULL,
    COLOUR_GREY,
    COLOUR_FOUR_GREYS,
    COLOUR_BLACK_AND_WHITE,
    COLOUR_SIXTEEN
} ColourMode;

// Both colours are 0xRRGGBB. The top byte of `ink` is ignored.
uint32_t colour_in_mode(ColourMode mode, uint32_t ink);
