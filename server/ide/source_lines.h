// source_lines.h: how a file is laid out, so that text added to it can fit in.
#pragma once

#include "compiler/syntax/syntax.h"

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

// The line ending of the first line, or "\n" if it has none.
const char *line_ending(const Syntax *syntax);
// One level of indentation, as the file has it.
Text line_indent_unit(const Syntax *syntax);
// The spaces and tabs that start the line of `offset`.
Text line_indentation(const Syntax *syntax, uint32_t offset);
bool line_is_blank(const Syntax *syntax, uint32_t line);
bool span_is_one_line(const Syntax *syntax, Span span);
bool token_starts_line(const Syntax *syntax, uint32_t token);
