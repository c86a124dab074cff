#include "vm/cloister/colour.h"

#include "base/memory.h"

enum { WHITE = 0xFFFFFF, EACH_CHANNEL = 0x010101 };

static const uint32_t PALETTE[] = {0xFFFFFF, 0xAAAAAA, 0x555555, 0x000000, 0xDD0000, 0xEE7700,
                                   0x3366EE, 0x00CCCC, 0xEEDD00, 0x007700, 0xDD00DD, 0x0000CC,
                                   0x770000, 0x770099, 0x996633, 0x0077AA};

static int squared_distance(uint32_t a, uint32_t b) {
    int sum = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        int difference = (int)(a >> shift & 0xFF) - (int)(b >> shift & 0xFF);
        sum += difference * difference;
    }
    return sum;
}

static uint32_t nearest_in_palette(uint32_t ink) {
    uint32_t nearest = PALETTE[0];
    int least = squared_distance(ink, nearest);
    for (size_t i = 1; i < COUNT_OF(PALETTE); i++) {
        int distance = squared_distance(ink, PALETTE[i]);
        if (distance >= least) continue;
        least = distance;
        nearest = PALETTE[i];
    }
    return nearest;
}

uint32_t colour_in_mode(ColourMode mode, uint32_t ink) {
    uint32_t brightness = (77 * (ink >> 16 & 0xFF) + 150 * (ink >> 8 & 0xFF) + 29 * (ink & 0xFF)) >> 8;
    switch (mode) {
    case COLOUR_GREY: return brightness * EACH_CHANNEL;
    case COLOUR_FOUR_GREYS: return (brightness >> 6) * 0x55 * EACH_CHANNEL;
    case COLOUR_BLACK_AND_WHITE: return brightness < 128 ? 0 : WHITE;
    case COLOUR_SIXTEEN: return nearest_in_palette(ink);
    case COLOUR_FULL: break;
    }
    return ink & WHITE;
}
