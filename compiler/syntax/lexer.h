// lexer.h: cuts UTF-8 text into tokens.
// Invariant: any text is accepted, and every byte is in a token or is white space.
// Invariant: in 300K, an unclosed string or comment ends before the next line that starts a definition or
// directive, so that it costs the rest of the file nothing. In the current dialect it runs to the end.
#pragma once

#include "base/buffer.h"
#include "base/name_table.h"
#include "compiler/dialect/dialect.h"
#include "compiler/syntax/token.h"

// Fills `tokens` and `names`, which must be empty. A name's `value` is its number in `names`, which borrows
// from `text`. A NUL must follow `text`, and `dialect` must not be DIALECT_AUTO.
void lex(Text text, Dialect dialect, TokenList *tokens, NameTable *names);

// Whether `text` is exactly one name.
bool lexer_is_name(Text text, Dialect dialect);
// Adds what a string token stands for: no quotes, escapes replaced, and each line ending as \n.
void lexer_string_value(Text token, Buffer *out);
// Whether it is one of the built-ins that are a single sign: + - * / = < > and the dot.
bool lexer_is_operator(Text name);
