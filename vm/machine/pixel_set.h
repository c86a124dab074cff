// pixel_set.h: a set of a screen's pixels, at one bit each. Copies share the bits until one of them changes.
#pragma once

#include "vm/machine/storage.h"

// With only its size set, it is empty and holds no memory.
typedef struct {
    uint32_t width, height;
    SharedBytes *bits;
} PixelSet;

// Half-open, and not empty.
typedef struct {
    uint32_t left, top, right, bottom;
} PixelBox;

// Which pixels of a row are meant. Bit n stands for the columns n, n + 64 and so on.
#define ALL_COLUMNS UINT64_MAX
#define EVEN_COLUMNS UINT64_C(0x5555555555555555)

// Every pixel that is passed must lie on the screen.
bool pixel_set_has(const PixelSet *set, uint32_t x, uint32_t y);
// Adds those `columns` of the box. False if it had them all.
bool pixel_set_add_box(PixelSet *set, PixelBox box, uint64_t columns);

// In these three, both sets are of one screen.
void pixel_set_add_all(PixelSet *set, const PixelSet *other);
void pixel_set_assign(PixelSet *set, const PixelSet *other);
// Saves memory, and changes nothing else.
void pixel_set_share_if_equal(PixelSet *set, const PixelSet *other);

// Also frees its memory.
void pixel_set_clear(PixelSet *set);
