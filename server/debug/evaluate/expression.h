// expression.h: LUX that the user types, run against a stopped machine: conditions, watches and the console.
// Invariant: it runs on a copy of the machine, which reaches nothing outside, so it leaves no trace unless
//            its result is applied. If the machine runs no LUX, the copy is a fresh one that does,
//            with the same data stack.
#pragma once

#include "server/debug/evaluate/snippet.h"

enum {
    // These run at every stop or hit, so an endless one must give up within milliseconds.
    WATCH_STEPS = 5 * 1000 * 1000,
    // The adapter answers nothing while the console runs: about a tenth of a second.
    CONSOLE_STEPS = 100 * 1000 * 1000,
    MAX_EXPRESSION_BYTES = 64 * 1024,
    MAX_EXPRESSION_OUTPUT = 64 * 1024,
};

typedef struct {
    const Target *target;
    const Machine *machine;
    const MapFrame *call_frame; // where its names are looked up; NULL for the innermost
    bool will_apply;            // its result is to go to evaluation_apply, as the console's does
} EvaluationSetting;

typedef struct {
    char *error; // NULL on success
    Buffer output;
    bool has_top;
    int64_t top; // of the stack afterwards
    MachineSlot slot;

    // These two are NULL if a lone name was read, and nothing ran.
    Machine *copy;
    const Snippet *snippet;   // the expression's
    size_t values_not_copied; // at the bottom of the machine's data stack
    bool has_stored;          // to the program's memory or devices; known only if it is to be applied
} Evaluation;

Evaluation expression_evaluate(Expression *expression, EvaluationSetting how);
// The machine as the expression left it, which is where its value may point.
const Machine *evaluation_machine(const Evaluation *evaluation, EvaluationSetting how);
// Adds what a watch shows: the output if there is any, else the value on top.
void evaluation_add_result(const Evaluation *evaluation, EvaluationSetting how, Buffer *out);
// Whether the value on top is the address of a quotation or string that exists only in the copy.
bool evaluation_points_into_itself(const Evaluation *evaluation);
void evaluation_release(Evaluation *evaluation);
