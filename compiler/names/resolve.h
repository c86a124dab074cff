// resolve.h: binds each name to a word or built-in, and reports those that mean nothing.
#pragma once

#include "compiler/names/analysis.h"

// For the file's top-level code, and for each queued word that `needs_names`. One in which a name has come to
// mean something else is marked to be checked again.
void resolve_names(Analysis *analysis);
