#include "vm/cloister/draw.h"

#include "vm/cloister/font.h"
#include "vm/cloister/memory.h"
#include "vm/cloister/text.h"

typedef enum {
    DRAW_FILL,
    DRAW_GLYPH,
    DRAW_TEXT,
    DRAW_OUTLINE,
    DRAW_SET_SCALE,
    DRAW_SET_FACE,
    DRAW_NOTHING,
    DRAW_PRESENT,
    DRAW_PATTERN,
    DRAW_CUSTOM_GLYPH,
    DRAW_TILE,
    DRAW_SET_MODE,
} DrawTag;

// The cells of each command after its tag.
static const uint8_t ARGUMENT_COUNTS[] = {
    [DRAW_FILL] = 5,      [DRAW_GLYPH] = 5,        [DRAW_TEXT] = 5,    [DRAW_OUTLINE] = 5,
    [DRAW_SET_SCALE] = 1, [DRAW_SET_FACE] = 1,     [DRAW_NOTHING] = 0, [DRAW_PRESENT] = 0,
    [DRAW_PATTERN] = 6,   [DRAW_CUSTOM_GLYPH] = 7, [DRAW_TILE] = 7,    [DRAW_SET_MODE] = 1,
};

enum {
    CELL_BYTES = 4,
    MOST_ARGUMENTS = 7,
    WHITE = 0xFFFFFF,
    COMMAND_WORK = 32,
    TILE_PIXEL_WORK = 40, // each goes through the colour mode
    // A write is one instruction, and cannot be paused. This is some 370 fills of the default window.
    MAX_WORK_OF_WRITE = 1 << 28,
};

static Pixel pixel_of_ink(const SystemCall *call, int32_t ink) {
    return pixel_of_colour(colour_in_mode(call->cloister->mode, (uint32_t)ink));
}

static Area area_at(int64_t x, int64_t y, int64_t width, int64_t height) {
    return (Area){x, y, x + width, y + height};
}

static Pen pen_at(const SystemCall *call, int32_t x, int32_t y, int32_t ink, int32_t scale) {
    return (Pen){x, y, pixel_of_ink(call, ink), text_factor(call->cloister, scale)};
}

static void fill(SystemCall *call, Area area, int32_t ink) {
    call->work += canvas_fill(&call->cloister->canvas, area, pixel_of_ink(call, ink));
}

static void outline(SystemCall *call, Area area, int32_t ink) {
    if (area.left >= area.right || area.top >= area.bottom) return;
    fill(call, (Area){area.left, area.top, area.right, area.top + 1}, ink);
    fill(call, (Area){area.left, area.bottom - 1, area.right, area.bottom}, ink);
    fill(call, (Area){area.left, area.top, area.left + 1, area.bottom}, ink);
    fill(call, (Area){area.right - 1, area.top, area.right, area.bottom}, ink);
}

static bool pattern_covers(uint8_t pattern, int64_t x, int64_t y) {
    switch (pattern) {
    case 1: return y % 2 == 0;
    case 2: return x % 2 == 0 && y % 2 == 0;
    case 3: return x % 2 == 0 || y % 2 == 0;
    default: return (x + y) % 2 == 0;
    }
}

static void fill_pattern(SystemCall *call, Area area, int32_t ink, uint8_t pattern) {
    Canvas *canvas = &call->cloister->canvas;
    if (!canvas_clip(canvas, &area)) return;
    Pixel row[SCREEN_MOST_SIDE], pixel = pixel_of_ink(call, ink);
    for (int64_t y = area.top; y < area.bottom; y++) {
        canvas_read_row(canvas, area, y, row);
        // Every pattern repeats after two pixels.
        for (int64_t first = area.left; first < area.left + 2; first++) {
            if (!pattern_covers(pattern, first, y)) continue;
            for (int64_t x = first; x < area.right; x += 2) row[x - area.left] = pixel;
            canvas_note_drawing(canvas, (Area){area.left, y, area.right, y + 1}, EVEN_COLUMNS << first % 2,
                                pixel);
        }
        canvas_write_row(canvas, area, y, row);
    }
    call->work += 2 * area_work(area);
}

static void draw_tile(SystemCall *call, const int32_t *arguments) {
    int64_t left = arguments[0], top = arguments[1], side = arguments[2];
    bool is_keyed = arguments[3] != 0;
    uint32_t key = (uint32_t)arguments[4] & WHITE;
    Canvas *canvas = &call->cloister->canvas;
    Area area = area_at(left, top, side, side);
    MemoryRange tile;
    if (!canvas_clip(canvas, &area) || side * side > arguments[6] / 3 ||
        !memory_range(arguments[5], 3 * side * side, &tile))
        return;
    size_t width = (size_t)(area.right - area.left);
    for (int64_t y = area.top; y < area.bottom; y++) {
        uint8_t rgb[SCREEN_MOST_SIDE][3];
        Pixel row[SCREEN_MOST_SIDE];
        nuxr_read(call->vm, tile.address + (uint32_t)(3 * ((y - top) * side + area.left - left)), rgb,
                  3 * width);
        canvas_read_row(canvas, area, y, row);
        for (size_t i = 0; i < width; i++) {
            uint32_t colour = (uint32_t)rgb[i][0] << 16 | (uint32_t)rgb[i][1] << 8 | rgb[i][2];
            if (is_keyed && colour == key) continue;
            row[i] = pixel_of_ink(call, (int32_t)colour);
            canvas_note_drawing(canvas, area_at(area.left + (int64_t)i, y, 1, 1), ALL_COLUMNS, row[i]);
        }
        canvas_write_row(canvas, area, y, row);
    }
    call->work += TILE_PIXEL_WORK * area_work(area);
}

// `text` is what follows the arguments, which only DRAW_TEXT has.
static void carry_out(SystemCall *call, DrawTag tag, const int32_t *arguments, MemoryRange text) {
    Cloister *cloister = call->cloister;
    int32_t x = arguments[0], y = arguments[1];
    Area area = area_at(x, y, arguments[2], arguments[3]);
    switch (tag) {
    case DRAW_FILL: fill(call, area, arguments[4]); break;
    case DRAW_OUTLINE: outline(call, area, arguments[4]); break;
    case DRAW_PATTERN: fill_pattern(call, area, arguments[4], (uint8_t)arguments[5]); break;
    case DRAW_TILE: draw_tile(call, arguments); break;
    case DRAW_GLYPH:
        text_draw_glyph(call, pen_at(call, x, y, arguments[3], arguments[4]), cloister->face,
                        (uint8_t)arguments[2]);
        break;
    case DRAW_CUSTOM_GLYPH:
        text_draw_custom_glyph(call, pen_at(call, x, y, arguments[2], arguments[3] ? arguments[3] : 1),
                               arguments[5], arguments[6], (uint8_t)arguments[4]);
        break;
    case DRAW_TEXT: {
        char *bytes = memory_copy(call, text);
        text_draw_line(call, pen_at(call, x, y, arguments[2], arguments[3]), (Text){bytes, text.length});
        free(bytes);
        break;
    }
    case DRAW_SET_SCALE: cloister->default_scale = (uint8_t)arguments[0]; break;
    case DRAW_SET_FACE: cloister->face = (uint8_t)arguments[0]; break;
    case DRAW_SET_MODE:
        if (arguments[0] >= COLOUR_FULL && arguments[0] <= COLOUR_SIXTEEN)
            cloister->mode = (ColourMode)arguments[0];
        break;
    case DRAW_PRESENT:
        canvas_present(&cloister->canvas, call->vm);
        call->work += area_work(area_at(0, 0, cloister->canvas.width, cloister->canvas.height));
        break;
    case DRAW_NOTHING: break;
    }
}

// Carries out the command that `rest` starts with, and gives its size; 0 if there is no whole command.
static uint32_t next_command(SystemCall *call, MemoryRange rest) {
    int32_t tag, arguments[MOST_ARGUMENTS] = {0};
    if (rest.length < CELL_BYTES) return 0;
    memory_read_cells(call, rest.address, 1, &tag);
    if ((uint32_t)tag >= COUNT_OF(ARGUMENT_COUNTS)) return 0;
    uint32_t size = CELL_BYTES * (1U + ARGUMENT_COUNTS[tag]);
    if (size > rest.length) return 0;
    memory_read_cells(call, rest.address + CELL_BYTES, ARGUMENT_COUNTS[tag], arguments);

    MemoryRange text = {rest.address + size, 0};
    if (tag == DRAW_TEXT) {
        if (arguments[4] < 0) return 0;
        text.length = (uint32_t)arguments[4];
        size += (text.length + CELL_BYTES - 1) / CELL_BYTES * CELL_BYTES;
        if (size > rest.length) return 0;
    }
    call->work += COMMAND_WORK;
    call->cloister->canvas.tag_address = rest.address;
    carry_out(call, (DrawTag)tag, arguments, text);
    call->cloister->canvas.tag_address = NO_TAG_ADDRESS;
    return size;
}

int32_t draw_commands(SystemCall *call, MemoryRange buffer) {
    uint32_t used = 0;
    while (call->work < MAX_WORK_OF_WRITE) {
        uint32_t size = next_command(call, (MemoryRange){buffer.address + used, buffer.length - used});
        if (size == 0) break;
        used += size;
    }
    return (int32_t)used;
}

void draw_pixel(SystemCall *call, int32_t x, int32_t y, int32_t ink) {
    call->cloister->screen.is_open = true;
    fill(call, area_at(x, y, 1, 1), ink);
}

void draw_plain_string(SystemCall *call, int32_t address) {
    // Each character advances by a pixel or more, so no more than these can show.
    char string[SCREEN_MOST_SIDE + 1];
    call->cloister->screen.is_open = true;
    memory_read_string(call, address, string, sizeof string);
    text_draw_line(call, pen_at(call, 0, 0, WHITE, 0), text_of(string));
}

void draw_plain_glyph(SystemCall *call, int32_t font_address, uint8_t code, int32_t x, int32_t y) {
    Pen pen = pen_at(call, x, y, WHITE, 0);
    call->cloister->screen.is_open = true;
    if (font_address == 0)
        text_draw_glyph(call, pen, FACE_CHICAGO, code);
    else
        text_draw_custom_glyph(call, pen, font_address, FACE_FONT_BYTES, code);
}
