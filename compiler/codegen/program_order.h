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
    uint32_t first_inclusion;
    Splice *splices; // by directive
    // For the definitions before each directive, and those after the last: the address of a block among them,
    // less all that its file reserves before it.
    uint32_t *block_bases;
    uint32_t block_base_count; // found so far
} FileOrder;

typedef struct {
    FileOrder *files;        // as in the list that was given
    WordList words;          // if they were asked for: all of them, in order of definition
    AnalysisList inclusions; // the file of each, from the root's on
    uint32_t blocks_end;     // the address after the last block
    int32_t version;         // 0 if there is none
} ProgramOrder;

// `files` are those of analysis_loaded_files, and `paths` numbers their paths in that order. What the result
// does not free lives in `arena`. Unless it `lists_words`, this visits only the directives.
ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, bool lists_words,
                                Arena *arena);
void program_order_free(ProgramOrder *order);
// For a word of RESERVE, and the order of its file.
uint32_t block_address(const FileOrder *file, const Word *block);
