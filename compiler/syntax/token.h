// token.h: the leaves of the tree. Tokens are in order and never overlap; only white space lies between them.
#pragma once

#include "base/text.h"
#include "base/vec.h"

// "No token", "no definition" and so on, wherever an index is expected.
#define NO_INDEX UINT32_MAX

// What the lexer saw.
typedef enum {
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_STRING, // with its quotes, and the T of T"..."
    TOKEN_AT,
    TOKEN_SEMICOLON,
    TOKEN_OPEN_BRACKET,
    TOKEN_CLOSE_BRACKET,
    TOKEN_COMMENT,      // ( ... )
    TOKEN_LINE_COMMENT, // after // or a first-line #!, without the line's ending
    TOKEN_DOLLAR,       // these three occur in the current dialect only
    TOKEN_OPEN_BRACE,
    TOKEN_CLOSE_BRACE,
    TOKEN_STRAY, // text that fits no rule: an error in 300K, and passed over in the current dialect
} TokenKind;

// What the parser made of it. Each note says what the token's `value` then holds.
typedef enum {
    // Code: the roles that do something when run.
    ROLE_NUMBER, // the number
    ROLE_STRING,
    ROLE_CALL,      // a word or built-in; its number in Syntax.names
    ROLE_QUOTATION, // an opening bracket; its index in Syntax.quotations
    ROLE_ADDRESS,   // the name after $; its number in Syntax.names
    ROLE_FRAME,     // { or GIRD; how many locals it takes from the stack
    ROLE_UNGIRD,
    ROLE_LOCAL_READ,  // the index of the token that names the local
    ROLE_LOCAL_WRITE, // the same; this token ends in a `!` that is not part of the name
    ROLE_ERROR,       // stands where code should, and has been reported

    ROLE_NONE,            // comments, other punctuation, and whatever the dialect passes over
    ROLE_QUOTATION_END,   // its index in Syntax.quotations
    ROLE_DEFINITION,      // the @; its index in Syntax.definitions
    ROLE_DEFINITION_NAME, // the same; also in RESERVE, and in FIELDS for the first word that it makes
    ROLE_STACK_COMMENT,   // a comment that declares an effect, or a token from `--` on inside braces
    ROLE_KEYWORD,         // MODULE, IMPORT, AS, INCLUDE, VERSION, RESERVE or FIELDS
    ROLE_MODULE_NAME,     // these four: its index in Syntax.directives
    ROLE_IMPORT_NAME,
    ROLE_ALIAS_NAME,
    ROLE_INCLUDE_PATH,
    ROLE_OPERAND,    // the number after VERSION or RESERVE
    ROLE_LOCAL_NAME, // declares a local; the index of the token at which its scope ends
} TokenRole;

enum { ROLE_COUNT = ROLE_LOCAL_NAME + 1 };

// Tokens are most of the memory that a file takes, so they are packed. 27 bits hold any offset of a source.
typedef struct {
    unsigned start : 27; // a byte offset, as is `end`
    unsigned role : 5;   // TokenRole
    unsigned end : 27;
    unsigned kind : 4;      // TokenKind
    unsigned malformed : 1; // an unclosed string or comment, or a number out of range
    union {
        int32_t number;
        uint32_t value;
    };
} Token;

typedef VEC(Token) TokenList;

// The tokens from `start` up to, but not including, `end`.
typedef struct {
    uint32_t start, end;
} Body;

static inline bool token_is_code(Token token) {
    return token.role < ROLE_NONE;
}

static inline bool token_is_comment(Token token) {
    return token.kind == TOKEN_COMMENT || token.kind == TOKEN_LINE_COMMENT;
}

// For two tokens of one text.
static inline bool token_reads_alike(Token a, Token b) {
    return a.start == b.start && a.end == b.end && a.role == b.role && a.malformed == b.malformed;
}

static inline Span token_span(Token token) {
    return (Span){token.start, token.end};
}
