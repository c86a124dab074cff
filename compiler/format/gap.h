// gap.h: the white space before a token, both as it was written and as it should be.
#pragma once

#include "compiler/syntax/syntax.h"

// What should stand before a token.
typedef struct {
    uint8_t size;      // levels of indentation if the token starts a line, else spaces
    bool starts_line;  // only white space lies before it on its line
    uint8_t alignment; // spaces after the indentation, for a number that ends where those below it do
} Gap;

// Before the first token, this starts after any byte-order mark that an editor has left in the text.
Text gap_as_written(const Syntax *syntax, uint32_t token);
bool gap_starts_line(const Syntax *syntax, uint32_t token);
