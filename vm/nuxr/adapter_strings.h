// adapter_strings.h: finds the strings in a NUXR image that has no source map, so that a listing need not
// show them as instructions. Compilers put them after all the code, and push the address of each.
#pragma once

#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

// Adds a MAP_DATA entry for each.
void nuxr_guess_strings(const Machine *machine, SourceMap *strings);
