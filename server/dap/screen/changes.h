// changes.h: the difference between two pictures, as the runs of pixels that `lux/picture` carries.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

// Both pictures hold R, G and B for each pixel.
typedef struct {
    uint8_t *shown; // what the client has been sent
    uint8_t *wanted;
    size_t pixel_count;
    size_t done; // the pixels before this one are the same in both
} PictureChanges;

// Adds runs to `out` until it has about `most_bytes`, and paints them into `shown`. True if that was all.
bool changes_take(PictureChanges *changes, size_t most_bytes, Buffer *out);
