// idioms.h: writes programs out of the idioms that a checker is most likely to mistake for slips, such as
// branches that undo each other, pointers that walk a buffer, and callbacks in cells.
// Invariant: every program is right. It ends without a fault, and with an empty stack.
#pragma once

#include "base/buffer.h"

// Adds the program, with each definition on a line of its own and a space between any two tokens.
void idioms_write(uint64_t seed, Buffer *program);
