// revision.h: the user may edit and save a source while its program runs. A revision holds the saved text,
// and tells which places in it correspond to which in the text that was launched.
// Lines and columns count from 1, and columns in UTF-16. White space is no difference.
#pragma once

#include "base/line_index.h"
#include "vm/map/source_map.h"

typedef struct Revision Revision;

// Borrows `launched`, and copies `saved`. Both are valid UTF-8.
Revision *revision_new(Text launched, Text saved);
void revision_free(Revision *revision);
Text revision_text(const Revision *revision);

// Where a launched line is now, or 0 if it is gone.
uint32_t revision_saved_line(const Revision *revision, uint32_t launched_line);
// Moves a span of the launched text to where it is now. False, with nothing changed, if its word was edited.
// A file that has not changed has a NULL revision, and its spans stay where they are.
bool revision_move_span(const Revision *revision, MapSpan *span);

// Where a place in the file was at the launch. A blank line stands for the next that is not. The line is 0 if
// it is new, and the column if that is new or 0.
Position revision_launched_position(const Revision *revision, Position saved);
// The first and last launched line of those that are now among these. Both are 0 if there are none.
Span revision_launched_lines(const Revision *revision, Span saved);
