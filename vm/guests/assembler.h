// assembler.h: the lines, labels, operands and errors that all the assemblers share.
// Invariant: the text is read twice, first only to find the labels. So what a statement emits may depend on
//            a label's value, but how much it emits may not.
// Invariant: a line gives at most one error.
#pragma once

#include "base/name_table.h"
#include "vm/machine/scanner.h"

typedef struct {
    SourcePlace name;
    uint32_t address;
    SourcePlace value; // for a constant: the text that it stands for. Empty for a label.
} Label;

typedef struct {
    Build *build;
    Scanner scanner;
    bool is_second_reading;
    bool line_failed;
    uint32_t statement_start; // past any label
    MapEntryKind kind;        // of this statement: MAP_STEP, unless it says otherwise
    NameTable names;
    VEC(Label) labels; // by their number in `names`
} Assembler;

// Calls `statement` for each line that is not blank, and maps what it emits to that line.
void assemble(Build *build, void (*statement)(Assembler *assembler));

// Returns false, so that a check can end with it.
bool assembler_error(Assembler *assembler, SourcePlace place, const char *code, const char *format, ...)
    PRINTF_LIKE(4);
const char *assembler_quote(Assembler *assembler, SourcePlace place);
// Reports that `what` should have come next.
bool assembler_expected(Assembler *assembler, const char *what);
bool assembler_expect_comma(Assembler *assembler);
void assembler_unknown_mnemonic(Assembler *assembler, SourcePlace mnemonic);

// Defines a label here, or a constant if `value` is not empty.
void assembler_define(Assembler *assembler, SourcePlace name, SourcePlace value);
// Both give NULL if there is none, and the second an error too.
const Label *assembler_look_up(const Assembler *assembler, SourcePlace name);
const Label *assembler_find(Assembler *assembler, SourcePlace name);
// 0, after an error, if there is none.
uint32_t assembler_label_address(Assembler *assembler, SourcePlace name);
// 0, after an error, unless the text is a number from 0 to `most`.
uint64_t assembler_number(Assembler *assembler, SourcePlace place, uint64_t most);

// Reads a string, and emits one unit for each byte.
void assembler_string(Assembler *assembler, const char *escapes);
// Reads the operands of `.byte`, where they are plain numbers.
void assembler_bytes(Assembler *assembler);

// ---- For the form `label: mnemonic sum, sum`

// Terms added and subtracted. It is `low`, modulo 2^64.
typedef struct {
    uint64_t low;
    int64_t high; // the multiples of 2^64
    bool has_label;
    SourcePlace place;
} Sum;

// Reads any label, then the mnemonic or directive, which is empty if there is none.
SourcePlace assembler_mnemonic(Assembler *assembler);
Sum assembler_sum(Assembler *assembler);
bool sum_is_within(Sum sum, int64_t least, int64_t most);
// The sum's value, after an error if it is out of range.
uint64_t assembler_check_range(Assembler *assembler, Sum sum, int64_t least, int64_t most);
// Assembles `.ascii`, and `unit_directive` with a unit for each sum. False if `mnemonic` is neither.
bool assembler_data(Assembler *assembler, SourcePlace mnemonic, const char *unit_directive);
