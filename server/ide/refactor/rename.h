// rename.h: gives a word, module, alias, local, record or field a new name, everywhere.
// Invariant: afterwards every name in the workspace means what it did; otherwise the rename is refused.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// Both return NULL, or why it cannot be done, as a sentence in `arena`.

// Finds the part of the name at `offset` that a rename would replace.
const char *rename_prepare(Arena *arena, const Project *project, const Analysis *file, uint32_t offset,
                           Span *name);
// Fills `change`, which the caller frees in either case.
const char *rename_symbol(Arena *arena, Project *project, const Analysis *file, uint32_t offset,
                          Text new_name, Change *change);
