// piece.h: some sections of a file, lexed and parsed apart from the rest.
//
// A section starts with a definition that begins a line, where nothing is left open: no definition, quotation
// or frame of locals. There the parser's state is the same as at the start of a file, so it can start there.
#pragma once

#include "compiler/syntax/syntax.h"

// Offsets are those of the file. Indexes count from the start of the piece.
typedef struct {
    TokenList tokens;
    DefinitionList definitions;
    QuotationList quotations;
    DirectiveList directives;
    SectionIndex sections;
} Piece;

// Parses the tokens that start before the offset `end`, and drops the rest, which are there to look ahead at.
// Returns false if no section can start at `end`; the piece then has to be made longer.
bool parse_piece(Syntax *syntax, const Lexer *lexer, Piece *piece, uint32_t end, Diagnostics *diagnostics);

// Gives the keywords the first numbers among a file's names, by which the parser knows them.
void parser_name_keywords(NameTable *names);
// Whether the name at `tokens[index]` follows `@` or RESERVE. This needs no parsing.
bool parser_sees_definition(const Syntax *syntax, const Token *tokens, uint32_t index);
