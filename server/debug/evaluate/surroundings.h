// surroundings.h: where an expression is evaluated, and what a name stands for there.
// A name is the first of these that fits: a local; a word or built-in; a stack slot, register or labelled
// cell. In another machine's source LUX's built-ins mean nothing, so there they come last.
#pragma once

#include "server/debug/inspect/locals.h"

typedef struct {
    const Target *target;
    const Machine *machine;
    const MapSpan *place; // NULL if the call frame is not running LUX that has a source
    Locals locals;
    bool is_innermost; // the names of stack slots apply only in the innermost call frame
} Surroundings;

// A NULL `call_frame` is the innermost.
Surroundings surroundings_of(const Target *target, const Machine *machine, const MapFrame *call_frame);
void surroundings_free(Surroundings *around);

// The local that a name reads or sets, or NULL.
const Local *surroundings_local(const Surroundings *around, Text name);
// The word or built-in of that name at this place, or failing that at the program's end.
Meaning surroundings_meaning(const Surroundings *around, Text name);
// Finds a stack slot, register or labelled cell, whatever else has its name.
bool surroundings_find_cell(const Surroundings *around, Text name, Cell *cell);
// The same, if that is what the name stands for.
bool surroundings_means_cell(const Surroundings *around, Text name, Cell *cell);
// Whether the name stands for something to look at and not to run: a local, such a cell, or a RESERVE block.
bool surroundings_means_value(const Surroundings *around, Text name);
