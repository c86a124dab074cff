#include "compiler/names/bindings.h"

#include <assert.h>

static FarBinding far_binding(const Analysis *analysis, uint32_t binding) {
    return binding < FIRST_FAR_BINDING ? (FarBinding){0}
                                       : analysis->far_bindings.items[binding - FIRST_FAR_BINDING];
}

uint32_t binding_for(Analysis *analysis, uint32_t token, Meaning meaning, uint32_t *import_uses) {
    if (meaning.builtin) return FIRST_BUILTIN_BINDING + (uint32_t)(meaning.builtin - analysis->builtins);
    const Dictionary *dictionary = meaning.word ? meaning.word->file->dictionary : NULL;
    if (!import_uses && !dictionary) return 0;
    if (!import_uses && dictionary == analysis->dictionary) return FIRST_WORD_BINDING + meaning.word->id;

    FarBinding far = {dictionary, import_uses, meaning.word ? meaning.word->id : 0},
               old = far_binding(analysis, analysis->bindings.items[token]);
    if (old.dictionary == far.dictionary && old.import_uses == far.import_uses && old.id == far.id)
        return analysis->bindings.items[token];
    vec_push(&analysis->far_bindings, far);
    return FIRST_FAR_BINDING + analysis->far_bindings.count - 1;
}

static void count_use(Analysis *analysis, uint32_t binding, int change) {
    Word *word = binding_word(analysis, binding);
    // A module is shared by its importers, and so is left as it is.
    uint32_t *counts[] = {word && word->file->dictionary == analysis->dictionary ? &word->uses : NULL,
                          far_binding(analysis, binding).import_uses};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (!counts[i]) continue;
        assert(change > 0 || *counts[i] > 0);
        *counts[i] += change;
    }
}

bool binding_set(Analysis *analysis, uint32_t token, uint32_t binding) {
    uint32_t old = analysis->bindings.items[token];
    if (old == binding) return false;
    count_use(analysis, old, -1);
    count_use(analysis, binding, 1);
    analysis->bindings.items[token] = binding;
    const Word *word = binding_word(analysis, binding);
    return !word || word != binding_word(analysis, old);
}

const Word *analysis_word_at(const Analysis *analysis, uint32_t token) {
    if (token >= analysis->bindings.count) return NULL;
    Token name = syntax_token(analysis->syntax, token);
    return name.role == ROLE_DEFINITION_NAME ? &analysis->words.items[name.value]
                                             : binding_word(analysis, analysis->bindings.items[token]);
}

const Builtin *analysis_builtin_at(const Analysis *analysis, uint32_t token) {
    return token < analysis->bindings.count ? binding_builtin(analysis, analysis->bindings.items[token])
                                            : NULL;
}
