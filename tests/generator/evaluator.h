// evaluator.h: what a generated program means, found by walking its tree.
// Invariant: shares no code with the compiler or the machine, so that they can be held to it.
#pragma once

#include "base/buffer.h"
#include "tests/generator/generator.h"

typedef enum {
    ENDING_NORMAL,
    ENDING_UNDERFLOW,
    ENDING_DIVISION_BY_ZERO,
    ENDING_NOT_A_QUOTATION,
    ENDING_UNDEFINED, // it depends on an address: a quotation was used as a number, or the reverse
    ENDING_TOO_LONG,  // or too deep
} Ending;

typedef struct {
    int32_t number;
    const GenNode *quotation; // or NULL
} Value;

// One finished call of a word.
typedef struct {
    uint32_t word;
    uint32_t took, left;
} CallRecord;

// A node that is about to run.
typedef struct {
    const GenNode *node;
    uint32_t depth;
    Value top;
} StepRecord;

typedef struct {
    Ending ending;
    Buffer output;
    VEC(Value) stack;
    VEC(CallRecord) calls;
    VEC(StepRecord) steps;
    VEC(const GenNode *) running; // after a fault: the culprit, then the calls and combinators around it
} Evaluation;

Evaluation evaluate_program(const Generated *program);
void evaluation_free(Evaluation *evaluation);
