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

// Adds the start of each line whose ending's last byte lies in `span`.
static void find_line_starts(Text text, Span span, IndexList *starts) {
    const char *data = text.data, *end = data + span.end;
    if (!memchr(data + span.start, '\r', span.end - span.start)) {
        for (const char *at = data + span.start; (at = memchr(at, '\n', (size_t)(end - at)));)
            vec_push(starts, (uint32_t)(++at - data));
        return;
    }
    for (uint32_t at = span.start; at < span.end; at++)
        if (data[at] == '\n' || (data[at] == '\r' && (at + 1 == text.length || data[at + 1] != '\n')))
            vec_push(starts, at + 1);
}

// Keeps the counts up to `offset`, and works out the rest.
static void count_strides(LineIndex *index, ColumnUnit unit, uint32_t offset) {
    IndexList *counts = &index->units_before[unit];
    if (counts->count)
        counts->count = offset / STRIDE + 1;
    else
        vec_push(counts, 0);
    for (size_t at = (size_t)(counts->count - 1) * STRIDE; at + STRIDE <= index->text.length; at += STRIDE) {
        Text stride = {index->text.data + at, STRIDE};
        uint32_t units = ascii_prefix(stride) == STRIDE ? STRIDE : count_units(stride.data, STRIDE, unit);
        vec_push(counts, vec_last(counts) + units);
    }
}

void line_index_replace(LineIndex *index, Text text, Span span, uint32_t length) {
    index->text = text;
    // A CR just before the edit may gain or lose the LF that follows it.
    Span scanned = {span.start - (span.start > 0), span.start + length};
    IndexList *starts = &index->starts, found = {0};
    find_line_starts(text, scanned, &found);
    uint32_t first = vec_search_first(start, starts, *start > scanned.start);
    uint32_t end = vec_search_first(start, starts, *start > span.end), count = starts->count;
    for (uint32_t i = end; i < count; i++) starts->items[i] += scanned.end - span.end;
    vec_replace(starts, first, end, &found);
    vec_free(&found);

    Text inserted = {text.data + span.start, length};
    if (!index->units_before[COLUMN_UTF16].count && ascii_prefix(inserted) == length) return;
    count_strides(index, COLUMN_UTF16, span.start);
    count_strides(index, COLUMN_CODE_POINTS, span.start);
}

void line_index_build(LineIndex *index, Text text) {
    *index = (LineIndex){0};
    vec_push(&index->starts, 0);
    line_index_replace(index, text.data ? text : text_of(""), (Span){0, 0}, (uint32_t)text.length);
}

void line_index_free(LineIndex *index) {
    vec_free(&index->starts);
    for (size_t unit = 0; unit < COUNT_OF(index->units_before); unit++) vec_free(&index->units_before[unit]);
}

// The last place in a sorted list, whose first item is 0, that holds `value` or less.
static uint32_t last_at_most(const IndexList *list, uint32_t value) {
    return vec_search_first(item, list, *item > value) - 1;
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
