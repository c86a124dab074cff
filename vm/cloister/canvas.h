// canvas.h: the back buffer, which drawing goes to, and the front buffer, which it is presented to.
// The front buffer is in the program's memory, as far as it fits below the graphical base and around the
// image. The canvas keeps the rest.
// Invariant: a page is written only if it changes, so copies go on sharing what is painted over in the same
//            colours.
#pragma once

#include "vm/cloister/colour.h"
#include "vm/include/nuxr.h"
#include "vm/machine/drawing.h"

// The bytes 255, R, G and B, in that order in memory.
typedef uint32_t Pixel;

// Half-open. The sides are wide enough for any sum of cells, so nothing overflows before it is clipped.
typedef struct {
    int64_t left, top, right, bottom;
} Area;

// With only its size set, it is black and holds no memory.
typedef struct {
    uint32_t width, height;
    Pages back;
    Pages presented; // `back` as last presented, if some of that did not fit into memory
    uint64_t present_count;

    // The rest is for a debugger: see drawing.h.
    bool tracks_drawing;
    PixelSet drawn, drawn_lately; // the second is a part of the first
    PixelSet drawn_and_presented; // `drawn` as it was at the last present
    uint32_t tag_address;         // of the command that is being carried out
    PixelWatch *watch;            // or NULL
} Canvas;

// `colour` is 0xRRGGBB.
Pixel pixel_of_colour(uint32_t colour);
uint32_t colour_of_pixel(Pixel pixel);

// Cuts the area down to the canvas. False if nothing is left.
bool canvas_clip(const Canvas *canvas, Area *area);
// These two are for row `y` of an area that is clipped.
void canvas_read_row(const Canvas *canvas, Area area, int64_t y, Pixel *pixels);
void canvas_write_row(Canvas *canvas, Area area, int64_t y, const Pixel *pixels);
// Call it for the pixels that a row is written for, even if they had that colour. `columns` picks among those
// of a clipped area, as in pixel_set.h.
void canvas_note_drawing(Canvas *canvas, Area area, uint64_t columns, Pixel pixel);
// Clips, and returns the work done.
uint64_t canvas_fill(Canvas *canvas, Area area, Pixel pixel);
// The work of writing an area that is clipped: its pixels, and something for each row.
uint64_t area_work(Area area);

void canvas_present(Canvas *canvas, Nuxr *vm);

// R, G and B for each pixel.
void canvas_read_picture(const Canvas *canvas, const Nuxr *vm, ScreenBuffer buffer, uint8_t *rgb);
// A row of the front buffer is moved byte for byte, as the program may have stored anything there.
void canvas_read_whole_row(const Canvas *canvas, const Nuxr *vm, ScreenBuffer buffer, uint32_t y,
                           Pixel *pixels);
void canvas_write_whole_row(Canvas *canvas, Nuxr *vm, ScreenBuffer buffer, uint32_t y, const Pixel *pixels);
// Leaves both as they were before any drawing.
void canvas_free_buffers(Canvas *canvas, Nuxr *vm);

// As in storage.h.
void canvas_retain(Canvas *canvas);
void canvas_release(Canvas *canvas);
size_t canvas_bytes_held(const Canvas *canvas);
