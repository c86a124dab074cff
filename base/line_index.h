// line_index.h: byte offsets to lines and columns, and back. Both count from 0.
// Invariant: LF, CRLF and a lone CR each end one line.
// Invariant: a look-up costs the same on one huge line as on a short one.
#pragma once

#include "base/text.h"
#include "base/vec.h"

typedef enum { COLUMN_BYTES, COLUMN_UTF16, COLUMN_CODE_POINTS } ColumnUnit;

typedef struct {
    uint32_t line, column;
} Position;

typedef struct {
    Text text;        // borrowed, valid UTF-8
    IndexList starts; // one a line, so never empty
    // Units before every 128th byte, by ColumnUnit. Empty if the text is ASCII.
    IndexList units_before[3];
} LineIndex;

void line_index_build(LineIndex *index, Text text);
// For `text`, which is the indexed text with `length` new bytes in place of `span`.
void line_index_replace(LineIndex *index, Text text, Span span, uint32_t length);
void line_index_free(LineIndex *index);

// An offset past the text counts as its end.
uint32_t line_index_line(const LineIndex *index, uint32_t offset);
Position line_index_position(const LineIndex *index, uint32_t offset, ColumnUnit unit);
// Clamps: a column past its line is the line's end, a line past the text is the text's end, and a column
// inside a character is that character's start.
uint32_t line_index_offset(const LineIndex *index, Position position, ColumnUnit unit);
// The line without its ending. Past the last line, the empty span at the text's end.
Span line_index_span(const LineIndex *index, uint32_t line);
