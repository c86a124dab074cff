// documentation.h: describes a word, a built-in or a module, alike for hovers, completion and signature help.
// Each description starts with a code block: the qualified name and the effect.
#pragma once

#include "compiler/names/analysis.h"
#include "server/ide/markup.h"

void document_word(Arena *arena, const Word *word, Markup *markup);
void document_builtin(Arena *arena, const Builtin *builtin, Markup *markup);
// `file` is the one in which the module is named.
void document_module(Arena *arena, const Analysis *file, const ModuleMeaning *module, Markup *markup);

// Whether it is a word such as `@width 80 ;`.
bool definition_is_constant(const Syntax *syntax, const Definition *definition);
