// symbol.h: what a name in the text stands for. One token can hold several: `G::point.x@` has three.
#pragma once

#include "compiler/names/analysis.h"

typedef enum {
    SYMBOL_NONE,
    SYMBOL_WORD, // also a RESERVE
    SYMBOL_BUILTIN,
    SYMBOL_MODULE,
    SYMBOL_ALIAS,
    SYMBOL_LOCAL,
    SYMBOL_RECORD, // the T of FIELDS T f, T.f@ and T.SIZE
    SYMBOL_FIELD,  // the f of FIELDS T f, T.f, T.f@ and T.f!
    SYMBOL_INCLUDE,
} SymbolKind;

// One mention of a name, with what it stands for.
typedef struct {
    SymbolKind kind;
    const Analysis *file;
    uint32_t token;
    Span span; // just its own name, which is what a rename replaces: no `M::`, `$`, `@` or `!`
    bool is_declaration;
    bool is_write; // of a local or a field

    const Word *word;       // of a word, record or field: what the whole token means
    const Builtin *builtin; // of a built-in
    ModuleMeaning module;   // of a module or alias
    uint32_t local;         // of a local: the token that declares it
} Symbol;

enum { MAX_TOKEN_SYMBOLS = 3 };

// Fills `symbols` from left to right, and returns how many there are.
uint32_t symbols_in_token(const Analysis *file, uint32_t token, Symbol symbols[MAX_TOKEN_SYMBOLS]);
// The one under a cursor. The `@` or `$` before a name counts as that name.
Symbol symbol_at(const Analysis *file, uint32_t offset);
// The declaration of a word that has a name.
Symbol symbol_of_word(const Word *word);
bool symbol_is_same(const Symbol *a, const Symbol *b);

typedef struct {
    const Analysis *file; // NULL if there is no such place
    Span whole, name;
} SymbolPlace;

// Where the symbol is defined. For an alias that is its module, and for an INCLUDE the start of that file.
SymbolPlace symbol_definition(const Symbol *symbol);
// The same, except that an alias is declared by its IMPORT.
SymbolPlace symbol_declaration(const Symbol *symbol);
SymbolPlace word_place(const Word *word);
