// program_order.h: what follows from reading a program from its start, with each INCLUDE spliced in: which
// ones splice anything, where each RESERVE block lies, and the last VERSION.
//
// A path is included once for each way that it is spelled, and the root once more if something includes it.
// So one file may be spliced in several times. Each time is an inclusion; the root's own is number 1.
#pragma once

#include "compiler/names/analysis.h"

enum { ROOT_INCLUSION = 1, FIRST_BLOCK_ADDRESS = 0xA00000, END_OF_BLOCKS = 0xD00000 };

// What one directive does.
typedef struct {
    uint32_t within; // the inclusion of its own file in which it splices, or 0 if it never does
    uint32_t starts; // the inclusion that this starts
} Splice;

typedef struct {
    uint32_t first_inclusion;
    Splice *splices;           // by directive
    uint32_t *block_addresses; // by definition, for those of RESERVE
} FileOrder;

typedef struct {
    FileOrder *files;         // as in the list that was given
    WordList words;           // all of them, in order of definition
    AnalysisList inclusions;  // the file of each, from the root's on
    int32_t version;          // 0 if there is none
    const char *broken_limit; // a sentence, or NULL
} ProgramOrder;

// `files` are those of analysis_loaded_files, and `paths` numbers their paths in that order. What the result
// does not free lives in `arena`.
ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, Arena *arena);
void program_order_free(ProgramOrder *order);
