// kind.h: what kind of value a symbol stands for, such as a number or an address in some block, and what
// arithmetic makes of that. To the machine every value is just 32 bits, so a kind is only ever inferred.
// Invariant: a kind names words by id, so it stays good however they move.
#pragma once

#include "compiler/dialect/builtins.h"

typedef enum {
    KIND_UNKNOWN,
    KIND_ZERO, // which may be meant as a number, as false or as a null address
    KIND_FLAG,
    KIND_NUMBER,
    KIND_INVERTED_FLAG, // the NOT of a flag, and so never zero
    KIND_ADDRESS,
    KIND_STRING,
    KIND_CODE,
} KindTag;

// What a value was worked out from, by adding to it.
typedef enum {
    SOURCE_NONE,
    SOURCE_NAME,   // the RESERVE or constant `root`
    SOURCE_INPUTS, // `root` has a bit for each, from the top of the stack
    SOURCE_MEMORY, // a load from the cell `root`, or from some other place if that is 0
} KindSource;

// A cell is known by the word that names it: a RESERVE, a constant address, or the constant that is added to
// a record's address to reach a field. This is that word's id plus FIRST_NAMED_CELL, or 0 for none. The ids
// between are for the cells at the lowest addresses, which a program may use by their numbers alone.
typedef uint32_t CellId;

enum {
    CELL_SIZE = 4,
    LEAST_PLAUSIBLE_ADDRESS = 256, // an aligned number from here on is taken to be meant as an address
    FIRST_NAMED_CELL = 1 + LEAST_PLAUSIBLE_ADDRESS / CELL_SIZE,
    KNOWN_INPUTS = 16,              // deeper ones have no kind
    LEAST_LIKELY_ADDRESS = 0x10000, // memory below this works, but programs count with such numbers
    FIRST_IMAGE_ADDRESS = 0x11000,  // the host's registers lie below it
    MEMORY_SIZE = 0x1000000,
};

typedef struct {
    unsigned tag : 3;    // KindTag
    unsigned source : 2; // KindSource
    unsigned root : 25;
    unsigned inverts_memory : 1;  // it is the NOT of what the cell `root` holds
    unsigned may_be_distance : 1; // something was subtracted that might itself be an address
    unsigned field : 26;          // the CellId of the named offset that was added last
    unsigned has_offset : 1;      // `offset` is known
    unsigned may_be_null : 1;
    unsigned may_be_guarded : 1;  // a test may keep this very offset from being used
    unsigned is_past_field : 1;   // more has been added since `field`
    unsigned has_other_terms : 1; // something was added that might itself be the address
    unsigned is_scaled : 1;       // divided or masked, as an address is to find the cell around a byte
    int32_t offset;               // from `root`; for a number, its value
    // Where a LOADI would go: after the token that gave the value, or after the sum so many tokens later.
    unsigned token : 26;
    unsigned sum_distance : 6;
} ValueKind;

ValueKind kind_of_number(int32_t number, uint32_t token);
// The value of a constant, once it is known by the name of its word.
ValueKind kind_of_constant(ValueKind value, int32_t number, CellId name);

static inline ValueKind kind_of_input(uint32_t depth) {
    if (depth >= KNOWN_INPUTS) return (ValueKind){0};
    return (ValueKind){.source = SOURCE_INPUTS, .root = 1u << depth, .has_offset = true};
}

static inline bool kind_is_numeric(ValueKind kind) {
    return kind.tag >= KIND_ZERO && kind.tag <= KIND_INVERTED_FLAG;
}

// A number that cannot be meant as "no address", as 0 and -1 can.
static inline bool kind_is_plain_number(ValueKind kind) {
    return kind_is_numeric(kind) && kind.tag != KIND_ZERO && !(kind.has_offset && kind.offset == -1);
}

static inline bool kind_is_unknown(ValueKind kind) {
    return kind.tag == KIND_UNKNOWN && kind.source == SOURCE_NONE && !kind.field;
}

// Whether it is a RESERVE or a constant that is large enough for an address, with anything added.
static inline bool kind_has_named_base(ValueKind kind) {
    return kind.source == SOURCE_NAME && !kind_is_numeric(kind);
}

// Whether it is its source itself, with nothing added.
static inline bool kind_is_unchanged(ValueKind kind) {
    return kind.has_offset && !kind.offset && !kind.field && !kind.is_scaled;
}

static inline uint32_t kind_last_token(ValueKind kind) {
    return (uint32_t)kind.token + kind.sum_distance;
}

// With its token counted from `start`.
static inline ValueKind kind_within(ValueKind kind, uint32_t start) {
    kind.token = kind.token > start ? kind.token - start : 0;
    return kind;
}

// The cell that a value is the address of, or 0.
CellId kind_cell(ValueKind address);

ValueKind kind_sum(ValueKind a, ValueKind b, uint32_t token);
// The result of an arithmetic, bit or comparing built-in. One that takes a single value ignores `b`.
ValueKind kind_computed(BuiltinOp op, ValueKind a, ValueKind b, uint32_t token);
// Whether `op` with this right operand is how an address is aligned, or is cut into cell and byte.
bool kind_aligns(BuiltinOp op, ValueKind operand);

// A kind that is true of both.
ValueKind kind_join(ValueKind a, ValueKind b);
// Whatever tokens they came from.
bool kind_equal(ValueKind a, ValueKind b);
