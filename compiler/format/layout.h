// layout.h: decides how much white space goes before each token.
#pragma once

#include "compiler/format/format.h"

typedef struct {
    uint8_t size;     // levels of indentation if the token starts a line, else spaces
    bool starts_line; // only white space lies before it on its line
} Gap;

// One gap for each token, of which those in `range` are final. The caller frees the result.
// `indent_width` is also the width of a tab.
Gap *layout_gaps(const Syntax *syntax, Span range, uint32_t indent_width);

// The white space before a token, as written.
Text layout_space_before(const Syntax *syntax, uint32_t token);
bool layout_starts_line(const Syntax *syntax, uint32_t token);
