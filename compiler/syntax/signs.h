// signs.h: recognises a dialect by its signs, which are forms that only it has. They are looked for in tokens
// of the dialect that has none, since that is the one in doubt.
#pragma once

#include "compiler/syntax/syntax.h"

// Sets `sign`, `sign_span` and `sign_is_safe_from`. The tokens are all of the file's, counted but not yet
// parsed.
void signs_find(Syntax *syntax, const TokenList *tokens);
// False if signs_find is sure to find what it did before the edit that wrote `inserted`. That is so for most
// edits, which saves lexing the whole file again.
bool signs_may_differ(const Syntax *syntax, Span inserted);
