// slips.h: measures the checker, by making small mistakes in working code and seeing which of them it
// reports.
#pragma once

#include "compiler/project/project.h"

typedef enum {
    // These change the depth of the stack.
    SLIP_LOST_WORD,
    SLIP_LOST_NUMBER,
    SLIP_IF_FOR_IF_ELSE,
    // These take an address for its value, or the reverse.
    SLIP_LOST_LOAD,
    SLIP_SWAPPED_STORE,
    SLIP_KIND_COUNT,
} SlipKind;

typedef enum { SLIP_MISSED, SLIP_NOTICED_ELSEWHERE, SLIP_NOTICED_IN_PLACE } SlipOutcome;

typedef struct {
    SlipKind kind;
    Span span;
    SlipOutcome outcome; // "in place" is in the definition, or the top-level code, that was changed
} Slip;

typedef VEC(Slip) SlipList;

// Plants each slip that the file allows, one at a time, and adds it to `slips`. A slip is noticed if the
// file's program gains an error or a warning. The file stays open in the project with its own text, and is
// not written. Returns false if it cannot be read.
bool slips_plant(Project *project, const char *path, SlipList *slips);
