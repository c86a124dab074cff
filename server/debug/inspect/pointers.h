// pointers.h: says what a value is the address of: a string, a place in a block, a word or a quotation.
// Invariant: text from memory is shown on one line, escaped, and cut short.
#pragma once

#include "server/debug/target/target.h"

// Adds `"text"`, `NAME+8 holds 5` or `$word`. False, with nothing added, if it is none of those.
bool pointer_add_meaning(const Target *target, const Machine *machine, int64_t value, Buffer *out);
// Whether pointer_add_meaning would add anything.
bool pointer_is_known(const Target *target, const Machine *machine, int64_t value);
// Adds a block's size and how it starts.
void pointer_add_block(const Machine *machine, const MapBlock *block, Buffer *out);
