// steps.h: fills a body with random steps: a calculation, a branch, a loop, a call and so on.
// Each step knows what it takes and leaves, so the depth of the stack is known throughout, until a quirk or a
// fault is thrown in. `leaves` is the depth at which the new code ends.
#pragma once

#include "tests/generator/current/builder.h"

void steps_add_one(ProgramBuilder *b, BuildSite *site);
void steps_add_some(ProgramBuilder *b, BuildSite *site, uint32_t leaves);
// Calls one of the random words, if there is any yet.
void steps_add_call(ProgramBuilder *b, BuildSite *site);
// A whole word or quotation, which may keep its inputs in a frame.
void steps_add_body(ProgramBuilder *b, BuildSite site, uint32_t leaves);
void steps_add_quotation(ProgramBuilder *b, BuildSite *site, uint32_t takes, uint32_t leaves);
