// code_lenses.h: a code lens is a button that an editor shows above a line. This finds where they go.
#pragma once

#include "server/ide/references.h"

// A file's first top-level code. False if there is none, as in a library.
bool lens_program_start(const Analysis *file, Span *span);
// Adds the name of each word, cell and record that the file defines.
void lens_definitions(const Analysis *file, SymbolList *names);
// Fills `uses` with the mentions of what is defined at `offset`, other than that definition.
void lens_uses(Project *project, const Analysis *file, uint32_t offset, SymbolList *uses);
