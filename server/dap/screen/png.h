// png.h: a picture as a PNG file. The adapter must also run where there is no PNG library, so this has a
// small compressor of its own, which suits pictures made of fills, patterns and text.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

// `rgb` holds R, G and B for each pixel, row by row from the top. A row has at most 10,000 pixels.
void png_encode(const uint8_t *rgb, uint32_t width, uint32_t height, Buffer *out);
