// documentation.h: describes a word, a built-in or a module, alike for hovers, completion and signature help.
// Each description starts with a code block: the qualified name and the effect.
#pragma once

#include "compiler/names/analysis.h"
#include "server/ide/markup.h"

void document_word(Arena *arena, const Word *word, Markup *markup);
void document_builtin(Arena *arena, const Builtin *builtin, Markup *markup);
// `file` is the one in which the module is named.
void document_module(Arena *arena, const Analysis *file, const ModuleMeaning *module, Markup *markup);

// Adds a text of kind_text.h to the sentence that is being written.
void document_kind(const char *text, Markup *markup);
