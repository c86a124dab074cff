// move_files.h: the edits that keep programs whole when the user renames or moves files or folders.
// A 300K module takes its file's new name, and each INCLUDE gets the path that it now needs.
#pragma once

#include "server/ide/refactor/gate.h"

// Adds the edits to a change that holds the moves, and finishes it. Returns NULL, or why the programs cannot
// be kept whole, as a sentence in `arena`.
const char *move_files(Arena *arena, const Workspace *workspace, Change *change);
