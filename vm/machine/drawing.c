// Only NUXR has a screen, so these go straight to its canvas.
#include "vm/machine/drawing.h"

#include "vm/cloister/packing.h"
#include "vm/nuxr/adapter.h"

void machine_read_buffer(const Machine *machine, ScreenBuffer buffer, uint8_t *rgb) {
    canvas_read_picture(nuxr_adapter_canvas(machine), nuxr_adapter_vm(machine), buffer, rgb);
}

uint32_t machine_read_pixel(const Machine *machine, ScreenBuffer buffer, ScreenPoint point) {
    Pixel row[SCREEN_MOST_SIDE];
    canvas_read_whole_row(nuxr_adapter_canvas(machine), nuxr_adapter_vm(machine), buffer, point.y, row);
    return colour_of_pixel(row[point.x]);
}

uint64_t machine_present_count(const Machine *machine) {
    return nuxr_adapter_canvas(machine)->present_count;
}

void machine_track_drawing(Machine *machine) {
    Canvas *canvas = nuxr_adapter_canvas(machine);
    canvas->tracks_drawing = true;
    canvas->drawn = canvas->drawn_lately = canvas->drawn_and_presented =
        (PixelSet){canvas->width, canvas->height, NULL};
}

bool machine_has_drawn(const Machine *machine, ScreenBuffer buffer, ScreenPoint point) {
    const Canvas *canvas = nuxr_adapter_canvas(machine);
    return pixel_set_has(buffer == BACK_BUFFER ? &canvas->drawn : &canvas->drawn_and_presented, point.x,
                         point.y);
}

PixelSet machine_take_drawn_pixels(Machine *machine) {
    PixelSet *lately = &nuxr_adapter_canvas(machine)->drawn_lately, taken = *lately;
    lately->bits = NULL;
    return taken;
}

void machine_watch_pixel(Machine *machine, PixelWatch *watch) {
    nuxr_adapter_canvas(machine)->watch = watch;
}

void machine_pack_buffers(Machine *machine, Buffer *packed) {
    canvas_pack(nuxr_adapter_canvas(machine), nuxr_adapter_vm(machine), packed);
}

void machine_unpack_buffers(Machine *machine, Text packed) {
    canvas_unpack(nuxr_adapter_canvas(machine), nuxr_adapter_vm(machine), packed);
}
