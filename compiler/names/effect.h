// effect.h: what a word or quotation takes from the stack and leaves on it.
// Invariant: an unknown effect is an answer, and never a diagnostic by itself.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    EFFECT_KNOWN,
    EFFECT_VARIES,  // arms or loop rounds differ in net change
    EFFECT_DEPENDS, // on a quotation that is passed in or fetched
    EFFECT_NEVER_RETURNS,
    EFFECT_BROKEN,      // the code, or a word that it uses, has an error
    EFFECT_TOO_COMPLEX, // the checker's budget ran out
} EffectKind;

typedef struct {
    uint8_t kind;             // EffectKind
    bool suppresses_warnings; // it rests on code that has been reported, so no warning may rest on it
    bool is_as_meant;         // and not as it is: it counts with what a reported word should do
    bool loops_forever;       // it never returns, and touches no more values than it `takes`
    uint8_t value_count;      // how many of the results, from the top, `values` describes
    uint32_t takes;  // on the path that reaches deepest; unless known, the values that it takes at least
    uint32_t leaves; // if known
    uint32_t always_takes; // on every path
    const struct Value *values;
} Effect;

// Why an effect is not known, as a sentence for a hover. NULL for EFFECT_KNOWN.
const char *effect_explanation(EffectKind kind);
// "known", "varies", "depends", "never returns", "has errors" or "too complex".
const char *effect_kind_name(EffectKind kind);
