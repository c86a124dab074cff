#include "base/line_index.h"

#include "base/utf8.h"

enum { STRIDE = 128 };

// A character's units are counted at its first byte.
static uint32_t units_of(char byte, ColumnUnit unit) {
    if (utf8_is_continuation(byte)) return 0;
    return unit == COLUMN_UTF16 && (unsigned char)byte >= 0xF0 ? 2 : 1;
}

static uint32_t count_units(const char *bytes, size_t length, ColumnUnit unit) {
    uint32_t count = 0;
    for (size_t i = 0; i < length; i++) count += units_of(bytes[i], unit);
    return count;
}

static void find_line_starts(LineIndex *index) {
    const char *data = index->text.data, *end = data + index->text.length;
    vec_push(&index->starts, 0);
    if (!memchr(data, '\r', index->text.length)) {
        for (const char *at = data; (at = memchr(at, '\n', (size_t)(end - at)));)
            vec_push(&index->starts, (uint32_t)(++at - data));
        return;
    }
    for (const char *at = data; at < end; at++)
        if (*at == '\n' || (*at == '\r' && (at + 1 == end || at[1] != '\n')))
            vec_push(&index->starts, (uint32_t)(at + 1 - data));
}

static void count_strides(LineIndex *index, ColumnUnit unit) {
    uint32_t total = 0;
    vec_push(&index->units_before[unit], 0);
    for (size_t at = 0; at + STRIDE <= index->text.length; at += STRIDE) {
        Text stride = {index->text.data + at, STRIDE};
        total += ascii_prefix(stride) == STRIDE ? STRIDE : count_units(stride.data, STRIDE, unit);
        vec_push(&index->units_before[unit], total);
    }
}

void line_index_build(LineIndex *index, Text text) {
    *index = (LineIndex){.text = text.data ? text : text_of("")};
    find_line_starts(index);
    if (ascii_prefix(index->text) == index->text.length) return;
    count_strides(index, COLUMN_UTF16);
    count_strides(index, COLUMN_CODE_POINTS);
}

void line_index_free(LineIndex *index) {
    vec_free(&index->starts);
    for (size_t unit = 0; unit < COUNT_OF(index->units_before); unit++) vec_free(&index->units_before[unit]);
}

// The last place in a sorted list, whose first item is 0, that holds `value` or less.
static uint32_t last_at_most(const IndexList *list, uint32_t value) {
    uint32_t low = 0, high = list->count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (list->items[middle] <= value)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static uint32_t units_before(const LineIndex *index, uint32_t offset, ColumnUnit unit) {
    const IndexList *strides = &index->units_before[unit];
    if (!strides->count) return offset;
    uint32_t rest = offset % STRIDE;
    return strides->items[offset / STRIDE] + count_units(index->text.data + offset - rest, rest, unit);
}

uint32_t line_index_line(const LineIndex *index, uint32_t offset) {
    return last_at_most(&index->starts, offset);
}

Span line_index_span(const LineIndex *index, uint32_t line) {
    uint32_t length = (uint32_t)index->text.length;
    if (line >= index->starts.count) return (Span){length, length};
    Span span = {index->starts.items[line], length};
    if (line + 1 == index->starts.count) return span;
    span.end = index->starts.items[line + 1] - 1;
    if (span.end > span.start && index->text.data[span.end - 1] == '\r') span.end--;
    return span;
}

Position line_index_position(const LineIndex *index, uint32_t offset, ColumnUnit unit) {
    uint32_t line = line_index_line(index, offset);
    Span span = line_index_span(index, line);
    if (offset > span.end) offset = span.end;
    return (Position){line, units_before(index, offset, unit) - units_before(index, span.start, unit)};
}

uint32_t line_index_offset(const LineIndex *index, Position position, ColumnUnit unit) {
    Span span = line_index_span(index, position.line);
    uint32_t first = units_before(index, span.start, unit);
    if (position.column >= units_before(index, span.end, unit) - first) return span.end;
    uint32_t wanted = first + position.column, offset = wanted;
    const IndexList *strides = &index->units_before[unit];
    if (strides->count) {
        uint32_t stride = last_at_most(strides, wanted), units = strides->items[stride];
        for (offset = stride * STRIDE; (units += units_of(index->text.data[offset], unit)) <= wanted;)
            offset++;
    }
    while (offset > span.start && utf8_is_continuation(index->text.data[offset])) offset--;
    return offset;
}
