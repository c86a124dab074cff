// interpreter.h: runs programs of the current dialect, for which there is no compiler, from their analysis.
// Invariant: as upstream, a local is a place counted from the newest frame, so a quotation is no closure.
// It knows only the built-ins that workspaces.c writes.
#pragma once

#include "compiler/names/analysis.h"

// Adds what the program prints and leaves. Returns false if it has errors, faults or does not end.
bool interpret(const Analysis *program, Buffer *behaviour);
