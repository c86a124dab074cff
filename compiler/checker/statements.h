// statements.h: guesses where in a body its effect comes about.
//
// Most code is a row of statements, each of which leaves the stack as it found it. A word takes its inputs in
// the first and makes its results in the last. One that does either in between has probably lost something
// there.
#pragma once

#include "compiler/names/analysis.h"

typedef enum {
    SHAPE_PLAINLY_MEANT, // it starts by handling its inputs
    SHAPE_USUAL,
    SHAPE_SUSPICIOUS,
} BodyShape;

typedef struct {
    BodyShape shape;
    Body statement; // the one that takes an input or leaves a value; empty if none does
} OddStatement;

OddStatement find_odd_statement(const Analysis *file, uint32_t definition, Body body);
