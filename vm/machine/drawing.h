// drawing.h: what a debugger asks of a screen beyond its picture: the back buffer, which pixels were drawn
// and by what, and a way to keep it in little memory. Each function needs a machine that has a screen.
#pragma once

#include "vm/machine/pixel_set.h"
#include "vm/machine/screen.h"

// The front buffer holds what was last presented. The back buffer holds the frame that is being drawn.
typedef enum { FRONT_BUFFER, BACK_BUFFER } ScreenBuffer;

// Where the front buffer starts in memory, and how much of it a pixel takes.
enum { FRONT_BUFFER_ADDRESS = 0x100000, FRONT_BUFFER_PIXEL_BYTES = 4 };

typedef struct {
    uint32_t x, y;
} ScreenPoint;

// As machine_read_picture, for either buffer.
void machine_read_buffer(const Machine *machine, ScreenBuffer buffer, uint8_t *rgb);
// As 0xRRGGBB.
uint32_t machine_read_pixel(const Machine *machine, ScreenBuffer buffer, ScreenPoint point);
uint64_t machine_present_count(const Machine *machine);

// ---- Which pixels were drawn

// Makes the machine and its copies keep track of that, for the next two. Call it before the machine runs.
void machine_track_drawing(Machine *machine);
// Whether anything that the buffer holds was drawn there, be it in black.
bool machine_has_drawn(const Machine *machine, ScreenBuffer buffer, ScreenPoint point);
// The pixels drawn since this was last called. The caller clears the set.
PixelSet machine_take_drawn_pixels(Machine *machine);

// ---- What draws one pixel

// The calls that draw without the draw device have no command, and so no tag.
#define NO_TAG_ADDRESS UINT32_MAX

typedef struct {
    ScreenPoint point;
    uint64_t present_limit; // once the machine has presented this often, drawing no longer counts

    // Each drawing sets these, and the run ends after that instruction. Clear the first to go on.
    bool was_drawn;
    uint32_t colour;
    uint32_t tag_address; // of the draw command
} PixelWatch;

// Borrows `watch`. A copy of the machine has none.
void machine_watch_pixel(Machine *machine, PixelWatch *watch);

// ---- Packing

// Frees both buffers, and adds them to `packed` in a short form. The machine must then neither run nor be
// looked at, but a copy of it can be unpacked.
void machine_pack_buffers(Machine *machine, Buffer *packed);
void machine_unpack_buffers(Machine *machine, Text packed);
