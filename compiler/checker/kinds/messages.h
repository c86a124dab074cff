// messages.h: the warnings about kinds of value, and their fixes.
#pragma once

#include "compiler/checker/findings.h"
#include "compiler/checker/kinds/notes.h"

typedef enum {
    ADDRESS_OF_NOTHING, // as far as the program shows
    ADDRESS_OF_BLOCK,
    ADDRESS_OF_PART, // of a block or record
    ADDRESS_OF_LONE_FIELD,
    ADDRESS_OF_LONE_CELL,
} AddressOf;

typedef struct {
    Analysis *file;
    const Word *word; // NULL for top-level code
    uint32_t start;   // of the body, from which the suspicion's tokens count
    const Suspicion *suspicion;
} SuspicionPlace;

void report_address_as_value(const SuspicionPlace *place, AddressOf address);
// For a word that leaves an address, where its callers want what is there.
void report_result_as_value(const Word *word, AddressOf address);
void report_number_as_address(const SuspicionPlace *place);
void report_bad_offset(const SuspicionPlace *place);
void report_callback(Findings *findings, const SuspicionPlace *place, int32_t needed_change);
void report_inverted_flag(Diagnostics *all, const Analysis *file, uint32_t inverter, uint32_t user);
