// workspaces.h: seeded projects of several programs that share two libraries, with aliases and with the same
// names in several modules. Those of the current dialect also have locals, cells, fields and callbacks, and
// names in the libraries that mean another word in each program.
// Invariant: a program ends soon and has no error.
#pragma once

#include "compiler/dialect/dialect.h"
#include "tests/support/scratch.h"

// Each comment starts so, and goes on with a number of its own.
#define NOTE_START "// remark "
// A word of a library that nothing loads yet. That library's other word may well clash with a program's.
#define SPARE_WORD "spare-word"

void write_workspace(Scratch *folder, Dialect dialect, uint64_t seed);
