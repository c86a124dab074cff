// screen_size.h: how large a window a graphical program asks for. Its image does not say; its source does.
#pragma once

#include "base/loader.h"
#include "vm/machine/host.h"

// Zero by zero where the program does not say, which MachineOptions takes for the default.
typedef struct {
    uint32_t width, height;
    bool lacks_source; // so the program may well have meant another size
} ScreenSize;

// From the last `@WIN_W` and the last `@WIN_H` that a number in range follows, be it in a comment. Both are
// needed. `source` is the root file alone, without what it includes.
ScreenSize screen_size_of_source(Text source);
// For x.bin: from x.lux beside it, else from the first source in its map.
ScreenSize screen_size_of_image(const Loader *loader, const char *path, const uint8_t *image,
                                size_t image_size);
