// language.h: the grammar, as editors load it or with its dialect already settled.
#pragma once

#include "compiler/dialect/dialect.h"

const struct TSLanguage *tree_sitter_lux(void);

// A copy of the grammar, which the caller frees. With DIALECT_AUTO it recognises the dialect itself.
struct TSLanguage *language_for(Dialect dialect);
