// piece.h: some sections of a file, lexed and parsed apart from the rest.
//
// A section starts with a definition that begins a line, where nothing is left open: no definition, quotation
// or frame of locals. There the parser's state is the same as at the start of a file, so it can start there.
#pragma once

#include "compiler/syntax/edit.h"

// Offsets are those of the file. Indexes count from the start of the piece, until it is shifted.
typedef struct {
    TokenList tokens;
    DefinitionList definitions;
    QuotationList quotations;
    DirectiveList directives;
    SectionIndex sections;
} Piece;

void piece_free(Piece *piece);

// ---- Reading one

// Parses the tokens that start before the offset `end`, and drops the rest, which are there to look ahead at.
// Returns false if no section can start at `end`; the piece then has to be made longer.
bool parse_piece(Syntax *syntax, const Lexer *lexer, Piece *piece, uint32_t end, Diagnostics *diagnostics);

// Gives the keywords the first numbers among a file's names, by which the parser knows them.
void parser_name_keywords(NameTable *names);
// Whether the name at `tokens[index]` follows `@` or RESERVE. This needs no parsing.
bool parser_sees_definition(const Syntax *syntax, const Token *tokens, uint32_t index);

// ---- Putting it into the tree

// How many items of each table lie before a token, at which a section starts.
Shift syntax_items_before(const Syntax *syntax, uint32_t token);
void piece_shift(Piece *piece, const Shift *shift);
// For these two, the piece has been shifted to `start`, and is to replace all from there up to `end`.
// The edit began at `edit_offset`, and `after_edit` is the first old token that lies wholly behind it.
SyntaxChange piece_find_change(const Syntax *syntax, const Piece *piece, const Shift *start, const Shift *end,
                               uint32_t edit_offset, uint32_t after_edit);
// Frees the piece.
void piece_put_in_place(Syntax *syntax, Piece *piece, const Shift *start, const Shift *end);
