#include "vm/cloister/canvas.h"

enum {
    PIXELS_IN_PAGE = PAGE_BYTES / sizeof(Pixel),
    ROW_WORK = 32,
};

Pixel pixel_of_colour(uint32_t colour) {
    const uint8_t bytes[sizeof(Pixel)] = {255, (uint8_t)(colour >> 16), (uint8_t)(colour >> 8),
                                          (uint8_t)colour};
    Pixel pixel;
    memcpy(&pixel, bytes, sizeof pixel);
    return pixel;
}

uint32_t colour_of_pixel(Pixel pixel) {
    uint8_t bytes[sizeof pixel];
    memcpy(bytes, &pixel, sizeof pixel);
    return (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

// Doubles what is filled, since a compiler does not turn the plain loop into wide stores.
static void repeat_pixel(Pixel *pixels, size_t count, Pixel pixel) {
    pixels[0] = pixel;
    for (size_t done = 1; done < count; done *= 2)
        memcpy(pixels + done, pixels, (done < count - done ? done : count - done) * sizeof *pixels);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// The bytes from `offset` up to `end`, or to the end of the page if that comes first.
static size_t length_in_page(size_t offset, size_t end) {
    return smaller(end - offset, PAGE_BYTES - offset % PAGE_BYTES);
}

// ---- Drawing

bool canvas_clip(const Canvas *canvas, Area *area) {
    if (area->left < 0) area->left = 0;
    if (area->top < 0) area->top = 0;
    if (area->right > canvas->width) area->right = canvas->width;
    if (area->bottom > canvas->height) area->bottom = canvas->height;
    return area->left < area->right && area->top < area->bottom;
}

static size_t offset_of(const Canvas *canvas, int64_t x, int64_t y) {
    return (size_t)(y * canvas->width + x) * sizeof(Pixel);
}

// A page that was never drawn to is black, which is not all zeros. So it is filled in before its first use.
static const uint8_t *back_page(Canvas *canvas, size_t offset) {
    const uint8_t *bytes = pages_peek(&canvas->back, offset);
    if (bytes) return bytes;
    Pixel black[PIXELS_IN_PAGE];
    repeat_pixel(black, PIXELS_IN_PAGE, pixel_of_colour(0));
    pages_write(&canvas->back, offset - offset % PAGE_BYTES, (const uint8_t *)black, sizeof black);
    return pages_peek(&canvas->back, offset);
}

void canvas_read_row(const Canvas *canvas, Area area, int64_t y, Pixel *pixels) {
    size_t count = (size_t)(area.right - area.left);
    pages_read(&canvas->back, offset_of(canvas, area.left, y), (uint8_t *)pixels, count * sizeof *pixels);
    for (size_t i = 0; i < count; i++) pixels[i] |= pixel_of_colour(0);
}

void canvas_write_row(Canvas *canvas, Area area, int64_t y, const Pixel *pixels) {
    const uint8_t *bytes = (const uint8_t *)pixels;
    for (size_t offset = offset_of(canvas, area.left, y), end = offset_of(canvas, area.right, y);
         offset < end;) {
        size_t length = length_in_page(offset, end);
        if (memcmp(back_page(canvas, offset), bytes, length) != 0)
            pages_write(&canvas->back, offset, bytes, length);
        offset += length;
        bytes += length;
    }
}

static bool is_watched(const Canvas *canvas, Area area, uint64_t columns) {
    if (!canvas->watch || canvas->present_count >= canvas->watch->present_limit) return false;
    ScreenPoint point = canvas->watch->point;
    return point.x >= area.left && point.x < area.right && point.y >= area.top && point.y < area.bottom &&
           (columns >> point.x % 64 & 1);
}

void canvas_note_drawing(Canvas *canvas, Area area, uint64_t columns, Pixel pixel) {
    if (!canvas->tracks_drawing) return;
    PixelBox box = {(uint32_t)area.left, (uint32_t)area.top, (uint32_t)area.right, (uint32_t)area.bottom};
    if (pixel_set_add_box(&canvas->drawn_lately, box, columns))
        pixel_set_add_box(&canvas->drawn, box, columns);
    if (!is_watched(canvas, area, columns)) return;
    canvas->watch->was_drawn = true;
    canvas->watch->colour = colour_of_pixel(pixel);
    canvas->watch->tag_address = canvas->tag_address;
}

uint64_t area_work(Area area) {
    return (uint64_t)((area.right - area.left + ROW_WORK) * (area.bottom - area.top));
}

uint64_t canvas_fill(Canvas *canvas, Area area, Pixel pixel) {
    if (!canvas_clip(canvas, &area)) return 0;
    Pixel row[SCREEN_MOST_SIDE];
    repeat_pixel(row, (size_t)(area.right - area.left), pixel);
    for (int64_t y = area.top; y < area.bottom; y++) canvas_write_row(canvas, area, y, row);
    canvas_note_drawing(canvas, area, ALL_COLUMNS, pixel);
    return area_work(area);
}

// ---- Presenting

// Whether the page that holds `offset` does.
static bool fits_in_memory(const Nuxr *vm, size_t offset) {
    size_t start = FRONT_BUFFER_ADDRESS + offset - offset % PAGE_BYTES, end = start + PAGE_BYTES;
    return end <= NUXR_GRAPHICAL_BASE && (end <= nuxr_image_base(vm) || start >= nuxr_image_end(vm));
}

static void write_if_different(Nuxr *vm, uint32_t address, const uint8_t *bytes, size_t length) {
    for (size_t done = 0, part; done < length; done += part) {
        const uint8_t *old = nuxr_peek_page(vm, address + (uint32_t)done, &part);
        part = smaller(part, length - done);
        if (memcmp(old, bytes + done, part) != 0)
            nuxr_write(vm, address + (uint32_t)done, bytes + done, part);
    }
}

// Every page is compared, and not just those drawn to, as the program may have stored to the front buffer.
void canvas_present(Canvas *canvas, Nuxr *vm) {
    Pixel black[PIXELS_IN_PAGE];
    repeat_pixel(black, PIXELS_IN_PAGE, pixel_of_colour(0));
    canvas->present_count++;
    pixel_set_assign(&canvas->drawn_and_presented, &canvas->drawn);
    bool all_fits = true;
    for (size_t offset = 0, size = offset_of(canvas, 0, canvas->height); offset < size;
         offset += PAGE_BYTES) {
        const uint8_t *page = pages_peek(&canvas->back, offset);
        if (fits_in_memory(vm, offset))
            write_if_different(vm, FRONT_BUFFER_ADDRESS + (uint32_t)offset,
                               page ? page : (const uint8_t *)black, smaller(size - offset, PAGE_BYTES));
        else
            all_fits = false;
    }
    if (all_fits) return;
    pages_release(&canvas->presented);
    canvas->presented = canvas->back;
    pages_retain(&canvas->presented);
}

// ---- Whole buffers

void canvas_read_whole_row(const Canvas *canvas, const Nuxr *vm, ScreenBuffer buffer, uint32_t y,
                           Pixel *pixels) {
    uint8_t *bytes = (uint8_t *)pixels;
    for (size_t offset = offset_of(canvas, 0, y), end = offset_of(canvas, canvas->width, y), length;
         offset < end; offset += length, bytes += length) {
        length = length_in_page(offset, end);
        if (buffer == BACK_BUFFER && !pages_peek(&canvas->back, offset))
            repeat_pixel((Pixel *)(void *)bytes, length / sizeof(Pixel), pixel_of_colour(0));
        else if (buffer == BACK_BUFFER)
            pages_read(&canvas->back, offset, bytes, length);
        else if (fits_in_memory(vm, offset))
            nuxr_read(vm, FRONT_BUFFER_ADDRESS + (uint32_t)offset, bytes, length);
        else
            pages_read(&canvas->presented, offset, bytes, length);
    }
}

void canvas_write_whole_row(Canvas *canvas, Nuxr *vm, ScreenBuffer buffer, uint32_t y, const Pixel *pixels) {
    if (buffer == BACK_BUFFER) {
        canvas_write_row(canvas, (Area){.right = canvas->width}, y, pixels);
        return;
    }
    const uint8_t *bytes = (const uint8_t *)pixels;
    for (size_t offset = offset_of(canvas, 0, y), end = offset_of(canvas, canvas->width, y), length;
         offset < end; offset += length, bytes += length) {
        length = length_in_page(offset, end);
        if (fits_in_memory(vm, offset))
            write_if_different(vm, FRONT_BUFFER_ADDRESS + (uint32_t)offset, bytes, length);
        else
            pages_write(&canvas->presented, offset, bytes, length);
    }
}

void canvas_read_picture(const Canvas *canvas, const Nuxr *vm, ScreenBuffer buffer, uint8_t *rgb) {
    Pixel row[SCREEN_MOST_SIDE];
    const uint8_t *red = (const uint8_t *)row + 1;
    size_t last = canvas->width - 1;
    for (uint32_t y = 0; y < canvas->height; y++, rgb += 3 * (last + 1)) {
        canvas_read_whole_row(canvas, vm, buffer, y, row);
        // Four bytes move faster than three, and the next pixel overwrites the extra one.
        for (size_t x = 0; x < last; x++) memcpy(rgb + 3 * x, red + x * sizeof(Pixel), sizeof(Pixel));
        memcpy(rgb + 3 * last, red + last * sizeof(Pixel), 3);
    }
}

void canvas_free_buffers(Canvas *canvas, Nuxr *vm) {
    pages_release(&canvas->back);
    pages_release(&canvas->presented);
    for (size_t offset = 0, size = offset_of(canvas, 0, canvas->height); offset < size; offset += PAGE_BYTES)
        if (fits_in_memory(vm, offset))
            nuxr_clear(vm, FRONT_BUFFER_ADDRESS + (uint32_t)offset, length_in_page(offset, size));
}

// ---- Copies

void canvas_retain(Canvas *canvas) {
    pages_retain(&canvas->back);
    pages_retain(&canvas->presented);
    shared_retain(canvas->drawn.bits);
    shared_retain(canvas->drawn_lately.bits);
    shared_retain(canvas->drawn_and_presented.bits);
    canvas->watch = NULL;
}

void canvas_release(Canvas *canvas) {
    pages_release(&canvas->back);
    pages_release(&canvas->presented);
    pixel_set_clear(&canvas->drawn);
    pixel_set_clear(&canvas->drawn_lately);
    pixel_set_clear(&canvas->drawn_and_presented);
}

size_t canvas_bytes_held(const Canvas *canvas) {
    return pages_bytes_held(&canvas->back) + pages_bytes_held(&canvas->presented) +
           shared_bytes_held(canvas->drawn.bits) + shared_bytes_held(canvas->drawn_lately.bits) +
           shared_bytes_held(canvas->drawn_and_presented.bits);
}
