// frame_comment.h: reads the names that a comment such as ( 0:h 1:w ) gives to the slots of a numbered frame.
#pragma once

#include "compiler/syntax/syntax.h"

// Sets names[slot] for each slot below `size` that the comment after the FRAME! at `frame_token` names, and
// leaves the others as they are. Spaces or commas part the entries. The names borrow from `syntax`.
void frame_comment_read(const Syntax *syntax, uint32_t frame_token, uint32_t size, Text *names);
