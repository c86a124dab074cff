// stack_comment.h: reads the effect that a comment such as ( w h -- area ) declares.
#pragma once

#include "base/buffer.h"
#include "base/vec.h"
#include "compiler/dialect/dialect.h"

typedef enum {
    DECLARED_NOTHING,  // prose
    DECLARED_FIXED,    // so many values in, so many out
    DECLARED_OPEN,     // an effect with `|`, `..a`, `…` or a lone `?`, which is left to inference
    DECLARED_VARIABLE, // current dialect: alternatives of unequal length
} DeclaredKind;

typedef struct {
    DeclaredKind kind;
    uint32_t takes, leaves;
} Declared;

// An effect such as ( k -- 0 | x y 1 ), whose top result tells which of two outcomes a call had.
typedef struct {
    uint32_t takes;
    uint32_t leaves[2]; // when that result is zero, and when it is not
    bool is_0_or_1;
} DeclaredOutcomes;

typedef VEC(Text) TextList;

// `inside` is the comment without its outer brackets. If `values` is not NULL, it gets each value of a fixed
// effect as written, inputs first.
Declared stack_comment_read(Text inside, Dialect dialect, TextList *values);
// For an effect that is not fixed: gives the empty `values` the inputs that are certain, as `x q` of
// `..a x q -- ?`.
void stack_comment_read_inputs(Text inside, TextList *values);
// False if the comment is not of that form.
bool stack_comment_read_outcomes(Text inside, DeclaredOutcomes *outcomes);
// The effect that a value such as `q: ( a -- b )` declares for a quotation.
Declared stack_comment_read_nested(Text value, Dialect dialect);
// Adds a value's name, with no space, parenthesis or `--` in it: `q: ( a -- b )` gives `q`.
void stack_comment_add_name(Text value, Buffer *out);
