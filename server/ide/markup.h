// markup.h: builds the same text as Markdown, or plain for editors that cannot show it.
// Invariant: nothing from a user's source is ever read as markup.
#pragma once

#include "base/buffer.h"

// Free `text` when done.
typedef struct {
    bool markdown;
    Buffer text;
} Markup;

// Each of these starts a block of its own.
void markup_code_block(Markup *markup, Text code);
void markup_table(Markup *markup, Text lines); // lined up, and not coloured as LUX
// A comment's text, which keeps its paragraphs, its short lines and its indented examples.
void markup_comment(Markup *markup, Text comment);
void markup_paragraph(Markup *markup);
void markup_rule(Markup *markup);

// These add to the current paragraph.
void markup_code(Markup *markup, Text code);
// Only `code in backticks` keeps its meaning.
void markup_prose(Markup *markup, Text prose);
void markup_printf(Markup *markup, const char *format, ...) PRINTF_LIKE(2);
