// rename.h: gives a word, module, alias, local, record or field a new name, everywhere.
// Invariant: afterwards every name in the workspace means what it did; otherwise the rename is refused.
#pragma once

#include "server/ide/refactor/gate.h"
#include "server/ide/symbol.h"

// Each returns NULL, or why it cannot be done, as a sentence in `arena`.

// Finds the part of the name at `offset` that a rename would replace.
const char *rename_prepare(Arena *arena, const Project *project, const Analysis *file, uint32_t offset,
                           Span *name);
// Fills `change`, which the caller frees in either case.
const char *rename_symbol(Arena *arena, const Workspace *workspace, const Analysis *file, uint32_t offset,
                          Text new_name, Change *change);
// For a larger change, which has yet to pass the gate: adds the edits alone, and moves no file.
const char *rename_mentions(Arena *arena, Project *project, const Symbol *target, Text name, Change *change);
