// lexer.h: cuts UTF-8 text into tokens.
// Invariant: any text is accepted, and every byte is in a token or is white space.
// Invariant: unless the dialect lets it run to the end, an unclosed string or comment ends before the next
// line that starts a definition or directive, so that it costs the rest of the file nothing.
#pragma once

#include "base/buffer.h"
#include "base/name_table.h"
#include "compiler/dialect/dialect.h"
#include "compiler/syntax/token.h"

// To learn that a comment or string is never closed, the lexer has to search to the end of the text. It
// remembers what it learns, so that it searches once, however many there are and however often it is run.
typedef struct {
    Text text; // followed by a NUL
    const DialectRules *rules;
    IndexList *unclosed_comments; // the offset of every `(` without a `)`, from the first in the list on
    uint32_t unclosed_quote;      // no string that starts here or later is closed; or NO_INDEX
    uint32_t suspect_quote;       // starts the first string that may have lost its own quote; or NO_INDEX
    bool suspect_is_unclosed;
} Lexer;

// `unclosed_comments` is empty, or is what a lexer has learnt about the same text.
Lexer lexer_new(Text text, Dialect dialect, IndexList *unclosed_comments);
// Adds the tokens that start in `range`, and the next few that the parser may look ahead at. A name's `value`
// is its number in `names`, which borrows from the text.
void lexer_run(Lexer *lexer, Span range, TokenList *tokens, NameTable *names);
// Whether a closed string may really be an unclosed one and the start of the next. Only the rest of the file
// can tell.
bool lexer_suspects_string(const Lexer *lexer, Token string);

// Whether `text` is exactly one name.
bool lexer_is_name(Text text, Dialect dialect);
// Adds what a string token stands for: no quotes, escapes replaced, and each line ending as \n. The text that
// the token is part of must end in a NUL.
void lexer_string_value(Text token, Buffer *out);
// Whether it is one of the built-ins that are a single sign: + - * / = < > and the dot.
bool lexer_is_operator(Text name);
