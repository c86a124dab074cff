// program_order.h: what follows from reading a program from its start, with each INCLUDE spliced in: which
// ones splice anything, where each RESERVE block lies, and the last VERSION.
#pragma once

#include "compiler/names/splicing.h"

enum { FIRST_BLOCK_ADDRESS = 0xA00000 };

// What one INCLUDE does. Inclusions are the numbered times that files are spliced in: see splicing.h.
typedef struct {
    uint32_t in_inclusion;  // that of its own file in which it takes effect, or 0 if it never does
    uint32_t new_inclusion; // that of the file which it names
} Splice;

typedef struct {
    uint32_t first_inclusion, definitions_read;
    Splice *splices;           // by directive
    uint32_t *block_addresses; // by definition, for those of RESERVE
} FileOrder;

typedef struct {
    FileOrder *files;        // as in the list that was given
    WordList words;          // all of them, in order of definition
    AnalysisList inclusions; // the file of each, from the root's on
    int32_t version;         // 0 if there is none
} ProgramOrder;

// `files` are those of analysis_loaded_files, and `paths` numbers their paths in that order. What the result
// does not free lives in `arena`.
ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, Arena *arena);
void program_order_free(ProgramOrder *order);
