// samples.h: seeded LUX texts for property tests, sound and damaged, in both dialects.
#pragma once

#include "base/buffer.h"
#include "tests/support/random.h"

// Fills `out` with a generated 300K program, a program in the current dialect, or a soup of awkward pieces.
void sample_text(Random *random, Buffer *out);

// A small change to a text that keeps it UTF-8.
typedef struct {
    Span span;
    const char *replacement;
} Mutation;

Mutation sample_mutation(Random *random, Text text);
void mutation_apply(Mutation mutation, Buffer *text);
// sample_text, then up to three mutations.
void sample_mutated_text(Random *random, Buffer *out);
