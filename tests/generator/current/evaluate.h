// evaluate.h: what a random program in the current dialect means, found by walking its tree.
// Invariant: shares no code with the compiler or the machine, so that they can be held to it.
// Invariant: it uses each stack exactly as upstream's unoptimised code does, which is the most that ours may.
#pragma once

#include "tests/generator/current/program.h"

// Where code and strings lie is the compiler's choice, so their addresses are kept as symbols.
typedef struct {
    int32_t number;     // for a string, the offset into it
    const Code *code;   // or NULL
    const Node *string; // or NULL
} Datum;

typedef struct {
    uint32_t address;
    Datum value;
} WrittenCell;

typedef struct {
    // The fault's name, such as "stack-underflow"; NULL if the program halted.
    const char *fault;
    bool is_undefined; // it depends on an address, or runs too long or too deep, so nothing else here counts
    Buffer output;
    VEC(Datum) stack;
    VEC(WrittenCell) cells;
    uint32_t most_values, most_calls, most_loop_values;
    bool ran[NODE_KIND_COUNT];
} Prediction;

// The program must be bound.
Prediction predict_run(const RandomProgram *program);
void prediction_free(Prediction *prediction);
