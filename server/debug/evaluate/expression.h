// expression.h: LUX that the user types, run against a stopped machine: conditions, watches and the console.
// Invariant: it runs on a NUX of its own, which starts with a copy of the data stack. So it works for every
//            kind of machine, and one that fails leaves no trace.
// A name that is no word may be a named stack slot, a register or a labelled cell, and then pushes its value.
#pragma once

#include "server/debug/values.h"
#include "vm/include/nux.h"

enum {
    // These run at every stop or hit, so an endless one must give up within milliseconds.
    WATCH_STEPS = 5 * 1000 * 1000,
    // The adapter answers nothing while the console runs: about a tenth of a second.
    CONSOLE_STEPS = 100 * 1000 * 1000,
    MAX_EXPRESSION_BYTES = 64 * 1024,
    MAX_EXPRESSION_OUTPUT = 64 * 1024,
};

// Zeroed but for `text`, it is yet to be compiled. It keeps its code for as long as that fits the machine.
typedef struct {
    char *text;
    Compilation *code;
    uint32_t origin;  // the size of memory that `code` was made for
    StringList names; // of the values that it reads
} Expression;

// Forgets the code, as when the program has changed.
void expression_reset(Expression *expression);
void expression_free(Expression *expression);

typedef struct {
    char *error; // NULL on success
    Buffer output;
    bool has_top;
    int64_t top; // of the stack afterwards
    MachineSlot slot;

    // For evaluation_apply.
    Nux *vm;
    size_t out_of_reach; // values at the bottom of the machine's stack that the expression was not given
} Evaluation;

Evaluation expression_evaluate(Expression *expression, const Target *target, Machine *machine,
                               uint64_t budget);
// Adds what a watch shows: the output if there is any, else the value on top.
void evaluation_add_result(const Evaluation *evaluation, const Target *target, Buffer *out);
void evaluation_release(Evaluation *evaluation);

typedef enum { APPLY_UNCHANGED, APPLY_CHANGED, APPLY_REFUSED } Applied;

// Gives `machine` the stack that a successful evaluation left, and the quotations that it may point to.
Applied evaluation_apply(const Evaluation *evaluation, const Expression *expression, Machine *machine);
