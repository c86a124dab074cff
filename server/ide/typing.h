// typing.h: keeps the layout tidy while code is typed, when it is rarely whole.
#pragma once

#include "compiler/format/format.h"

// Adds the edits that follow from the character just before `offset`: a `;` lays out the word that it ends,
// and anything else, such as a line break or a `]`, indents the cursor's line.
void format_after_typing(const Syntax *syntax, uint32_t offset, FormatOptions options, FormatEdits *edits);
