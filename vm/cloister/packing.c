// The rows of the two buffers take turns, the back buffer's first. Each is either the same as the row that
// was packed before it, or a list of pieces.
#include "vm/cloister/packing.h"

enum { ROW_AS_BEFORE, ROW_OF_PIECES };

// A repeated pixel is the same as the one this far to its left, which holds for fills and for patterns.
enum { REPEAT_DISTANCE = 2 };

// The pixels that are spelled out follow this in the packed bytes. The repeated ones come after them in the
// row.
typedef struct {
    uint16_t spelled_out, repeated;
} RowPiece;

static bool is_repeated(const Pixel *row, size_t x) {
    return x >= REPEAT_DISTANCE && row[x] == row[x - REPEAT_DISTANCE];
}

static size_t end_of_repeats(const Pixel *row, size_t x, size_t width) {
    enum { AT_ONCE = 8 };
    while (x + AT_ONCE <= width && memcmp(row + x, row + x - REPEAT_DISTANCE, AT_ONCE * sizeof *row) == 0)
        x += AT_ONCE;
    while (x < width && is_repeated(row, x)) x++;
    return x;
}

static void pack_row(const Pixel *row, const Pixel *before, size_t width, Buffer *packed) {
    bool is_as_before = before && memcmp(row, before, width * sizeof *row) == 0;
    buffer_add_char(packed, is_as_before ? ROW_AS_BEFORE : ROW_OF_PIECES);
    for (size_t x = 0; x < width && !is_as_before;) {
        size_t start = x;
        while (x < width && !is_repeated(row, x)) x++;
        RowPiece piece = {.spelled_out = (uint16_t)(x - start)};
        x = end_of_repeats(row, x, width);
        piece.repeated = (uint16_t)(x - start - piece.spelled_out);
        buffer_append(packed, &piece, sizeof piece);
        buffer_append(packed, row + start, piece.spelled_out * sizeof *row);
    }
}

// `row` holds the row before. Returns the bytes that are left.
static const char *unpack_row(const char *packed, size_t width, Pixel *row) {
    if (*packed++ == ROW_AS_BEFORE) return packed;
    for (size_t x = 0; x < width;) {
        RowPiece piece;
        memcpy(&piece, packed, sizeof piece);
        memcpy(row + x, packed + sizeof piece, piece.spelled_out * sizeof *row);
        packed += sizeof piece + piece.spelled_out * sizeof *row;
        x += piece.spelled_out;
        for (size_t end = x + piece.repeated; x < end; x++) row[x] = row[x - REPEAT_DISTANCE];
    }
    return packed;
}

void canvas_pack(Canvas *canvas, Nuxr *vm, Buffer *packed) {
    Pixel back[SCREEN_MOST_SIDE], front[SCREEN_MOST_SIDE];
    for (uint32_t y = 0; y < canvas->height; y++) {
        canvas_read_whole_row(canvas, vm, BACK_BUFFER, y, back);
        pack_row(back, y > 0 ? front : NULL, canvas->width, packed);
        canvas_read_whole_row(canvas, vm, FRONT_BUFFER, y, front);
        pack_row(front, back, canvas->width, packed);
    }
    canvas_free_buffers(canvas, vm);
}

void canvas_unpack(Canvas *canvas, Nuxr *vm, Text packed) {
    Pixel row[SCREEN_MOST_SIDE] = {0};
    const char *rest = packed.data;
    for (uint32_t y = 0; y < canvas->height; y++) {
        rest = unpack_row(rest, canvas->width, row);
        canvas_write_whole_row(canvas, vm, BACK_BUFFER, y, row);
        rest = unpack_row(rest, canvas->width, row);
        canvas_write_whole_row(canvas, vm, FRONT_BUFFER, y, row);
    }
}
