// bodies.h: the whole check of one definition, or of a file's top-level code. infer.c decides their order.
#pragma once

#include "compiler/checker/checker.h"
#include "compiler/checker/kinds/facts.h"

// What the checks of one update share.
typedef struct {
    const EffectWriter *effect_writer;
    Findings findings;
    ChangedCells changed_cells;
    // These serve one body at a time.
    IndexList pushed;
    KindUses uses;
    Arena scratch;
} BodyChecks;

void body_checks_free(BodyChecks *checks);

// For a word that does not reach itself. Gives it its effects and its notes.
void check_definition(BodyChecks *checks, Word *word);
void check_top_level(BodyChecks *checks, Analysis *file);

// The steps of check_definition, for the words of a recursion.
Checker run_word(BodyChecks *checks, Word *word, bool reports, StackState *state);
// Sets what callers rely on, from what the body does and what its comment says.
void set_effect_for_callers(Word *word);
// For the last body that was run with reports. `word` is NULL for top-level code.
void keep_notes(BodyChecks *checks, Analysis *file, Word *word);
