#include "vm/cloister/canvas.h"

enum {
    FRONT_BUFFER = 0x100000,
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

// Doubles what is filled, since a compiler does not turn the plain loop into wide stores.
static void repeat_pixel(Pixel *pixels, size_t count, Pixel pixel) {
    pixels[0] = pixel;
    for (size_t done = 1; done < count; done *= 2)
        memcpy(pixels + done, pixels, (done < count - done ? done : count - done) * sizeof *pixels);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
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
        size_t length = smaller(end - offset, PAGE_BYTES - offset % PAGE_BYTES);
        if (memcmp(back_page(canvas, offset), bytes, length) != 0)
            pages_write(&canvas->back, offset, bytes, length);
        offset += length;
        bytes += length;
    }
}

uint64_t area_work(Area area) {
    return (uint64_t)((area.right - area.left + ROW_WORK) * (area.bottom - area.top));
}

uint64_t canvas_fill(Canvas *canvas, Area area, Pixel pixel) {
    if (!canvas_clip(canvas, &area)) return 0;
    Pixel row[SCREEN_MOST_SIDE];
    repeat_pixel(row, (size_t)(area.right - area.left), pixel);
    for (int64_t y = area.top; y < area.bottom; y++) canvas_write_row(canvas, area, y, row);
    return area_work(area);
}

// ---- Presenting

static bool fits_in_memory(const Nuxr *vm, size_t page_offset) {
    size_t start = FRONT_BUFFER + page_offset, end = start + PAGE_BYTES;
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
    bool all_fits = true;
    for (size_t offset = 0, size = offset_of(canvas, 0, canvas->height); offset < size;
         offset += PAGE_BYTES) {
        const uint8_t *page = pages_peek(&canvas->back, offset);
        if (fits_in_memory(vm, offset))
            write_if_different(vm, FRONT_BUFFER + (uint32_t)offset, page ? page : (const uint8_t *)black,
                               smaller(size - offset, PAGE_BYTES));
        else
            all_fits = false;
    }
    if (all_fits) return;
    pages_release(&canvas->presented);
    canvas->presented = canvas->back;
    pages_retain(&canvas->presented);
}

void canvas_read_picture(const Canvas *canvas, const Nuxr *vm, uint8_t *rgb) {
    for (size_t offset = 0, size = offset_of(canvas, 0, canvas->height); offset < size;
         offset += PAGE_BYTES) {
        uint8_t page[PAGE_BYTES];
        size_t length = smaller(size - offset, PAGE_BYTES);
        if (fits_in_memory(vm, offset))
            nuxr_read(vm, FRONT_BUFFER + (uint32_t)offset, page, length);
        else
            pages_read(&canvas->presented, offset, page, length);
        for (size_t at = 0; at < length; at += sizeof(Pixel), rgb += 3) memcpy(rgb, page + at + 1, 3);
    }
}

// ---- Copies

void canvas_retain(Canvas *canvas) {
    pages_retain(&canvas->back);
    pages_retain(&canvas->presented);
}

void canvas_release(Canvas *canvas) {
    pages_release(&canvas->back);
    pages_release(&canvas->presented);
}

size_t canvas_bytes_held(const Canvas *canvas) {
    return pages_bytes_held(&canvas->back) + pages_bytes_held(&canvas->presented);
}
