// source_listing.h: a machine's code with what its map and sources say of it: labels, lines and comments.
// It is what `luxc -S` prints, and what the debugger shows. listing.h has the plain form, which assembles.
// Invariant: the code is decoded from memory as it is now, and a line of the listing has no line break.
#pragma once

#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

typedef struct {
    const char *path; // as it is to be shown
    Text text;        // its `data` is NULL for a file that is not worth quoting
} ListedFile;

typedef struct {
    const Machine *machine;
    const SourceMap *map;
    const ListedFile *files; // one for each of the map's
} SourceListing;

typedef struct {
    Text text;
    uint32_t address; // MAP_NONE unless the line is an instruction
    MapSpan span;     // the word that an instruction came from; its line is 0 if there is none
} ListedLine;

// Passes each line to `take`, until that gives false. The line's text lasts for that call.
void source_listing_write(const SourceListing *listing, bool (*take)(void *context, ListedLine line),
                          void *context);
// Adds an instruction's text, and after it the listing's comment, if it has one.
void source_listing_add_instruction(const SourceListing *listing, uint32_t address,
                                    const MachineInstruction *instruction, Buffer *out);
// Adds `name`, and for compiled LUX its level of optimisation: "main.lux, -O0".
void source_listing_add_title(const SourceListing *listing, const char *name, Buffer *out);
