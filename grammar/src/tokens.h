// tokens.h: what the scanner hands to the parser, and how it keeps the two dialects apart.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// In the order of `externals` in grammar.js.
typedef enum {
    DIALECT,     // empty, at the start of the file
    SHEBANG,     // takes its place where the first line starts with #!
    DROPPED,     // white space at the end, and characters that the current dialect ignores
    IMPLIED_END, // empty, where the current dialect lets a closer be left out
    MISSING,     // empty, where something needed is absent
    UNEXPECTED,
    COMMENT,
    LINE_COMMENT,
    UNCLOSED_COMMENT,

    AT,
    DOLLAR,
    SEMICOLON,
    OPEN_BRACKET,
    CLOSE_BRACKET,
    OPEN_BRACE,
    CLOSE_BRACE,
    OPEN_EFFECT,
    CLOSE_EFFECT,
    DIVIDER,
    DOUBLE_COLON,
    IGNORED_AT, // empty, before an `@` that starts no definition
    IGNORED_SEMICOLON,

    STRING_START,
    STRING_CONTENT,
    ESCAPE_SEQUENCE,
    STRING_END,
    EFFECT_ITEM,
    REMARK, // any token after the `--` in braces

    NUMBER,
    WORD, // this and all below are names
    QUALIFIER,
    MEMBER,

    BUILTIN,
    OPERATOR,
    COMBINATOR,
    CONDITIONAL,
    LOOP,
    EXIT,

    MODULE,
    IMPORT,
    AS,
    INCLUDE,
    VERSION,
    RESERVE,
    FIELDS,
    GIRD,
    UNGIRD,

    END_OF_FILE, // never reaches the parser
} ExternalToken;

typedef enum { LUX_UNDECIDED, LUX_300K, LUX_CURRENT } LuxDialect;

// What must be remembered from token to token. It has no padding, since tree-sitter saves it as it is.
typedef struct {
    uint8_t dialect; // LuxDialect
    bool in_definition;
    uint8_t comment_searches, string_searches; // how often the rest of the file was read to find a closer
    uint16_t depth;                            // open quotations
} ScannerState;

typedef struct {
    ScannerState state;
    LuxDialect forced_dialect; // by a host that knows better than the text, as from a lux.json
} ExternalScanner;

// A row of the generated lists in words.h.
typedef struct {
    const char *name; // in capitals
    ExternalToken token;
} KnownWord;
