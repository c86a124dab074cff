// layout.h: decides how much white space goes before each token.
#pragma once

#include "compiler/format/format.h"

typedef struct {
    uint8_t size;      // levels of indentation if the token starts a line, else spaces
    bool starts_line;  // only white space lies before it on its line
    uint8_t alignment; // spaces after the indentation, for a number that ends where those below it do
} Gap;

// One gap for each token. The caller frees the result.
// `indent_width` is also the width of a tab.
Gap *layout_gaps(const Syntax *syntax, uint32_t indent_width);

// Where the text starts: after its byte-order mark, if an editor has left one in it.
uint32_t layout_text_start(const Syntax *syntax);
// The white space before a token, as written.
Text layout_space_before(const Syntax *syntax, uint32_t token);
bool layout_starts_line(const Syntax *syntax, uint32_t token);
