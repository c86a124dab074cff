// bindings.h: what each token of a file stands for, as one number.
// Invariant: a binding names a word by its id, so it stays good however the word moves. If the word is
// deleted, the binding stands for nothing until its token is bound again.
// Invariant: each word's `uses`, and the counts of uses in each Scope, agree with the bindings.
#pragma once

#include "compiler/names/dictionary.h"

// 0 is no binding. Then come the built-ins, the words of the file's own dictionary by id, and the file's
// `far_bindings`.
enum { FIRST_BUILTIN_BINDING = 1, FIRST_WORD_BINDING = 256, FIRST_FAR_BINDING = 1 << 30 };

static inline Word *binding_word(const Analysis *analysis, uint32_t binding) {
    if (binding < FIRST_WORD_BINDING) return NULL;
    if (binding < FIRST_FAR_BINDING) return analysis->dictionary->words.items[binding - FIRST_WORD_BINDING];
    const FarBinding *far = &analysis->far_bindings.items[binding - FIRST_FAR_BINDING];
    return far->dictionary ? far->dictionary->words.items[far->id] : NULL;
}

static inline const Builtin *binding_builtin(const Analysis *analysis, uint32_t binding) {
    return binding && binding < FIRST_WORD_BINDING ? &analysis->builtins[binding - FIRST_BUILTIN_BINDING]
                                                   : NULL;
}

// A binding for `token`. If the name goes through an IMPORT, `import_uses` counts the uses of that; else
// NULL.
uint32_t binding_for(Analysis *analysis, uint32_t token, Meaning meaning, uint32_t *import_uses);
// Returns whether the token now stands for something else.
bool binding_set(Analysis *analysis, uint32_t token, uint32_t binding);
