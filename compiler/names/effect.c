#include "compiler/names/effect.h"

#include <stddef.h>

static const struct {
    const char *name, *explanation;
} KINDS[] = {
    [EFFECT_KNOWN] = {"known", NULL},
    [EFFECT_VARIES] = {"varies",
                       "The effect varies: its arms or loop rounds leave different numbers of values."},
    [EFFECT_DEPENDS] = {"depends", "The effect depends on a quotation that is passed in."},
    [EFFECT_NEVER_RETURNS] = {"never returns", "It never returns."},
    [EFFECT_BROKEN] = {"has errors",
                       "The effect is not known, because it or a word that it uses has an error."},
    [EFFECT_TOO_COMPLEX] = {"too complex",
                            "The effect is not known: following its quotations takes too much work."},
};

const char *effect_explanation(EffectKind kind) {
    return KINDS[kind].explanation;
}

const char *effect_kind_name(EffectKind kind) {
    return KINDS[kind].name;
}
