// report.h: lays out a message about a place in a source, for a terminal.
//
//     main.lux:2:3: error: unknown word `sqare` [unknown-word]
//         2 | 5 sqare .
//           |   ^^^^^
//           = help: did you mean `square`?
//
// Invariant: control characters in the user's text are shown as symbols, and never reach the terminal.
#pragma once

#include "base/buffer.h"
#include "base/line_index.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_HINT, SEVERITY_NOTE } Severity;

typedef struct {
    const char *path;
    const LineIndex *lines; // NULL shows the heading alone, without a position
    Span span;
    Severity severity;
    const char *message;
    const char *code;     // optional
    const char *label;    // optional: stands after the carets
    const char *help;     // optional
    uint32_t lines_above; // in the file, if `lines` has only a part of it
} Report;

const char *severity_name(Severity severity);
void report_render(const Report *report, bool colour, Buffer *out);
// Adds `text` with a symbol for each control character, and U+FFFD for each byte that is not UTF-8.
void report_add_printable(Buffer *out, Text text);
