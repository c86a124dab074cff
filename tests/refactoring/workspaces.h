// workspaces.h: seeded programs of three files, with aliases and with the same names in several modules.
// Those of the current dialect also have locals, cells, fields and callbacks.
// Invariant: a program ends soon and has no error.
#pragma once

#include "compiler/dialect/dialect.h"
#include "tests/support/scratch.h"

// Writes main.lux and the files that it loads.
void write_workspace(Scratch *folder, Dialect dialect, uint64_t seed);
