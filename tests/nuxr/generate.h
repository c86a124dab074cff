// generate.h: random NUXR programs that run for long, for holding the fast path to the stepper.
#pragma once

#include "base/buffer.h"
#include "tests/support/random.h"

// An address for data: mostly plain cells at the edges of pages, some devices, and a few that fault.
uint32_t generate_address(Random *random);
// A number, with the edge cases of arithmetic more likely than others.
int32_t generate_number(Random *random);

// Words with frames, branches, loops and callbacks, in an endless loop whose data changes with each round.
// Now and then something in it is miscounted, as it is in real programs.
void generate_program(Buffer *code, Random *random);
// A loop of instructions that are picked with no regard for the stacks.
void generate_jumble(Buffer *code, Random *random);
