// references.h: finds every mention of a symbol, across files and through aliases.
// Invariant: results include declarations, are sorted by path and position, and hold each place once.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/symbol.h"

typedef VEC(Symbol) SymbolList;

// Adds every file of the program that INCLUDE has made `file` a part of; where there is none, the file alone.
void files_of_program(const Analysis *file, AnalysisList *files);
// Adds each analysis that can name something of `file`'s, its own included: its importers, or every file of
// every program that includes it. A file in several programs comes once for each.
void files_that_see(Project *project, const Analysis *file, AnalysisList *files);

// These fill a list that is empty. A module is not mentioned by its aliases, and a built-in is looked for
// in its own file alone.
void references_find(Project *project, const Symbol *symbol, SymbolList *found);
void references_in_file(const Symbol *symbol, SymbolList *found);
