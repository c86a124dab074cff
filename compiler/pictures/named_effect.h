// named_effect.h: the first step of any trace: finding out what a body's inputs are, and what to call them.
#pragma once

#include "compiler/checker/checker.h"
#include "compiler/pictures/namer.h"

// Names the inputs of `code`, from the stack comment of `word` if that is not NULL and has one, else from
// their uses. Returns how many there are.
uint32_t name_inputs(Namer *namer, const Analysis *file, const Word *word, Body code);
// It lasts as long as the namer stays where it is.
const Observer *observer_for(Namer *namer);
// A quiet checker for that code, which carries names.
Checker naming_checker(Namer *namer, const Analysis *file, Body code);
// Runs `code` by itself from an empty `state`.
void run_named(Namer *namer, const Analysis *file, Body code, StackState *state);
