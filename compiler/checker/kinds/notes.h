// notes.h: what is kept of a body's uses: what it does with its inputs, what it shows about cells, and its
// suspicions. A suspicion is a use that is a mistake if the rest of the program bears that out; see facts.h.
// Invariant: notes rest only on the body and on its callees, so that callees can be checked first.
// Invariant: their tokens count from the start of the body, so they stay good when it moves.
#pragma once

#include "compiler/checker/kinds/uses.h"
#include "compiler/names/dictionary.h"

// What some code does with a cell.
typedef enum {
    FACT_LOADED,
    FACT_STORED_TO,
    FACT_INDEXED, // memory near it is reached through its address, so it is no lone cell
    FACT_HOLDS_FLAG,
    FACT_HOLDS_NUMBER,
    FACT_HOLDS_ADDRESS,
    FACT_HOLDS_STRING,
    FACT_HOLDS_CODE,
    FACT_HOLDS_UNKNOWN,
    FACT_HOLDS_COUNT, // -1, or what it held with something added: that suits a number and an address alike
    FACT_CONTENT_AS_NUMBER,
    FACT_CONTENT_AS_ADDRESS,
    FACT_RESULT_AS_ADDRESS, // of a word, which need not name a cell
    FACT_CALLED_FREELY,     // by a place that does not show what the callback has to do
    FACT_CALLED_FOR,        // the first of a row, one for each net change that a place may need
    LEAST_NEEDED_CHANGE = -4,
    MOST_NEEDED_CHANGE = 3,
    FACT_COUNT = FACT_CALLED_FOR + MOST_NEEDED_CHANGE - LEAST_NEEDED_CHANGE + 1,
} Fact;

// A bit for each Fact.
typedef uint32_t Facts;
#define FACT(name) ((Facts)1 << FACT_##name)

typedef struct {
    CellId cell;
    Facts facts;
    uint32_t call_token; // where its callback is first called for a known change, if it is
} CellNote;

typedef enum {
    SUSPECT_ADDRESS_AS_VALUE,
    SUSPECT_NUMBER_AS_ADDRESS,
    SUSPECT_CONTENT_AS_ADDRESS,
    SUSPECT_BAD_OFFSET,
    SUSPECT_INVERTED_CONTENT,
    SUSPECT_CALLBACK,
} SuspicionKind;

// How much a use tells against a value's being an address.
typedef enum {
    AGAINST_ANY_CELL, // in a block, but not the block itself
    AGAINST_CELL_THAT_IS_NOT_NULL,
    AGAINST_LONE_CELL, // a cell or field whose neighbours are never reached through it
    AGAINST_LEAVING_A_LONE_CELL,
} Evidence;

typedef struct {
    ValueKind value;
    uint32_t token;
    CellId other;     // the cell that it is stored in, or whose content it is compared with
    CellId producer;  // the word that gave it, unless that is the cell's own name
    int32_t number;   // the offset that is reached, or the callback's net change
    uint8_t kind;     // SuspicionKind
    uint8_t role;     // UseRole
    uint8_t evidence; // Evidence
    bool other_must_hold_numbers : 1;
    bool one_must_hold_numbers : 1; // this cell or the other, which must hold no addresses
    bool has_address_as_base : 1;   // as far as this body shows
    bool operands_are_swapped : 1;
    bool callback_varies : 1;
    uint8_t spare : 3; // in place of padding, since notes are compared as bytes
} Suspicion;

typedef struct KindNotes {
    const InputUse *inputs; // from the top of the stack
    const CellNote *cells;
    const Suspicion *suspicions;
    uint32_t input_count, cell_count, suspicion_count;
    ValueKind result; // the top one, with its token
} KindNotes;

static inline CellId cell_id_of(const Word *word) {
    enum { MOST_CELLS = 1 << 25 }; // see ValueKind.root
    return word->id < MOST_CELLS - FIRST_NAMED_CELL ? word->id + FIRST_NAMED_CELL : 0;
}

// NULL if it has no name.
static inline const Word *cell_word(const Analysis *file, CellId cell) {
    return cell >= FIRST_NAMED_CELL ? file->dictionary->words.items[cell - FIRST_NAMED_CELL] : NULL;
}

// For the body of `word`, or for the top-level code if that is NULL. Returns `old` if that says the same,
// and NULL if there is nothing to say. The notes live in the file's arena.
const KindNotes *notes_from_uses(Analysis *file, const Word *word, const KindUses *uses,
                                 const KindNotes *old);
// Whether callers can tell the two apart. Either may be NULL.
bool notes_differ_for_callers(const KindNotes *a, const KindNotes *b);
