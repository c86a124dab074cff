// format.h: lays out LUX source. It indents bodies and quotations, and evens out the spaces between tokens.
// Invariant: only white space between tokens changes. Every line break stays, with the ending that it has.
// Invariant: formatting formatted text changes nothing.
#pragma once

#include "compiler/syntax/syntax.h"

enum { DEFAULT_INDENT_WIDTH = 4, MAX_INDENT_WIDTH = 16 };

// Zeroed options give the standard layout.
typedef struct {
    uint32_t indent_width; // columns in a level, or in a tab; cut to MAX_INDENT_WIDTH
    bool use_tabs;
} FormatOptions;

typedef struct {
    Span span; // white space within one line, or empty
    const char *text;
} FormatEdit;

// Zeroed to start with. The edits are in order, never overlap or touch, and each changes something.
typedef struct {
    VEC(FormatEdit) list;
    Arena arena;
} FormatEdits;

// Adds the edits for each line that `range` touches; a range that ends at a line's start leaves that line
// out. Returns false, adding none, if the file has a syntax error.
bool format_range(const Syntax *syntax, Span range, FormatOptions options, FormatEdits *edits);
// Adds the whole formatted text to `out`. Returns false, adding nothing, if the file has a syntax error.
bool format_text(const Syntax *syntax, FormatOptions options, Buffer *out);
// For typing: adds the edit, if one is needed, that indents `line` (counted from 0), even if it is blank or
// the code is half-typed. A line that starts inside a string or comment is left alone.
void format_indent_line(const Syntax *syntax, uint32_t line, FormatOptions options, FormatEdits *edits);

void format_edits_free(FormatEdits *edits);
