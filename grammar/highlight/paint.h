// paint.h: colours a text by the grammar's highlights query.
// Invariant: the text stays text. It can put no markup into HTML, and no control code into a terminal.
#pragma once

#include "base/buffer.h"
#include "grammar/highlight/tree.h"

typedef enum { PAINT_PLAIN, PAINT_TERMINAL, PAINT_HTML } PaintMedium;

// Adds `text`, of which `tree` is the parse. In HTML, a span's class is its capture, with dashes for dots.
void paint(const TSTree *tree, Text text, PaintMedium medium, Buffer *out);
// Adds the CSS that colours those classes.
void paint_style_sheet(Buffer *out);
