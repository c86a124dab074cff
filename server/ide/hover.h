// hover.h: says what the thing under the cursor is, and what the stack holds around it.
#pragma once

#include "compiler/names/analysis.h"
#include "server/ide/markup.h"

// Adds the text, and gives the span that it is about. False if there is nothing to say.
bool hover_at(Arena *arena, const Analysis *file, uint32_t offset, Markup *markup, Span *span);
