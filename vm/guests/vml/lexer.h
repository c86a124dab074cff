// lexer.h: the tokens of VML's language, with each included file in its place.
#pragma once

#include "base/name_table.h"
#include "vm/machine/scanner.h"

typedef enum {
    VML_TOKEN_END,
    VML_TOKEN_WORD,
    VML_TOKEN_INTEGER,
    VML_TOKEN_DOUBLE,
    VML_TOKEN_STRING
} VmlTokenKind;

// A bad literal is reported, and then stands as some good one.
typedef struct {
    VmlTokenKind kind;
    SourcePlace place;
    Text text;      // as written, or a string's bytes; lives as long as the build
    uint64_t value; // of an integer or a character, or a double's bits
} VmlToken;

typedef struct {
    Build *build;
    VEC(Scanner) open;  // innermost last
    NameTable included; // by identity
    bool missed_include;
} VmlLexer;

VmlLexer vml_lexer_start(Build *build);
VmlToken vml_lexer_next(VmlLexer *lexer);
// Goes on in the file that the string `name` names, unless that has been included already.
void vml_lexer_include(VmlLexer *lexer, VmlToken name);
void vml_lexer_free(VmlLexer *lexer);
