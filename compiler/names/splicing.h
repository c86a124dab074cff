// splicing.h: reads a program's definitions and directives from its start, with each INCLUDE spliced in.
//
// A path is included once for each way that it is spelled, and the root once more if something includes it.
// So one file may be spliced in several times. Each time is an inclusion, and they are numbered from 1.
#pragma once

#include "compiler/names/analysis.h"

enum {
    ROOT_INCLUSION = 1,
    // A second spelling of a path is a slip, and each one has the whole file read again.
    MOST_REPEATED_INCLUSIONS = 100,
};

// A place in one inclusion of a file.
typedef struct {
    const Analysis *file;
    uint32_t inclusion;
    uint32_t definition, directive;
} SplicePlace;

// The definitions from `at` up to a directive, and then that directive.
typedef struct {
    SplicePlace at; // at a file's end there is no directive, and `directive` is the number of them
    uint32_t definitions_end;
    uint32_t starts;      // the inclusion that an INCLUDE starts, or 0 if it splices nothing
    bool is_one_too_many; // it would, but for MOST_REPEATED_INCLUSIONS
} SpliceStep;

// Starts as all zeros.
typedef struct {
    VEC(SplicePlace) open;
    NameTable spellings, paths;
    uint32_t inclusion_count, repeats;
} Splicer;

// Goes to the start of `file`, and gives the number of this inclusion.
uint32_t splicer_enter(Splicer *splicer, const Analysis *file);
// False at the end of the file that was entered.
bool splicer_next(Splicer *splicer, SpliceStep *step);
void splicer_free(Splicer *splicer);

// What a RESERVE takes of memory: whole cells. 0 for any other definition.
uint64_t reserved_bytes(const Definition *definition);
// The sum of that over the file's first `count` definitions. Sums are remembered as far as the next edit
// leaves them right, so a file that only grows is added up once.
uint64_t reserved_bytes_before(const Analysis *file, uint32_t count);
