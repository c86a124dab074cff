// parser.h: what the parser's files share. parser.c has the forms of both dialects, current_forms.c those of
// the current dialect alone, bad_tokens.c the messages for text that the lexer could not use, and closers.c
// the fixes for what is left open.
#pragma once

#include "compiler/syntax/piece.h"

// Upstream's own limits.
enum { MAX_LOCALS_IN_FRAME = 16, MAX_OPEN_FRAMES = 8, MAX_FIELDS = 32 };

// Each is also the number of its name in Syntax.names.
typedef enum {
    KEYWORD_NONE,
    KEYWORD_MODULE,
    KEYWORD_IMPORT,
    KEYWORD_INCLUDE,
    KEYWORD_VERSION,
    KEYWORD_RESERVE,
    KEYWORD_FIELDS,
    KEYWORD_GIRD,
    KEYWORD_UNGIRD,
    KEYWORD_COLON, // Forth's way to start a definition
} Keyword;

enum { KEYWORD_COUNT = KEYWORD_COLON + 1 };

typedef struct {
    uint32_t opener;      // the { or GIRD
    uint32_t depth;       // of quotations, where it was opened
    uint32_t first_local; // in Parser.locals
} LocalFrame;

typedef struct {
    Syntax *syntax; // for its text and names; what is parsed goes to `piece`
    const DialectRules *rules;
    const Lexer *lexer;
    Piece *piece;
    Diagnostics *diagnostics;
    Token *tokens;
    uint32_t count, at;

    uint32_t section_start;
    uint32_t reports_before_section;
    bool section_is_unsettled; // text outside it has decided how it reads

    uint32_t definition;    // the open one, or NO_INDEX
    uint32_t errors_before; // how many there were when it began
    IndexList quotations;   // the open ones, outermost first
    uint32_t skipped_depth; // brackets that are open past MAX_NESTING
    // A definition cut the one before it, or some quotations, short. Their closers may yet come, and are no
    // new error.
    bool expects_late_semicolon;
    uint32_t late_brackets_expected;
    uint32_t unclosed_path; // the string after an INCLUDE, if it is never closed; else NO_INDEX
    uint32_t next_boundary; // caches the search for the `;` or `@` that comes next
    uint32_t braces_end;    // and that for the token which ends a list of locals

    VEC(LocalFrame) frames;
    IndexList locals;        // the tokens that name them
    uint32_t visible_frames; // the first that is in scope: a definition sees none of the top level's
} Parser;

static inline bool parser_is(const Parser *parser, uint32_t token, TokenKind kind) {
    return token < parser->count && parser->tokens[token].kind == kind;
}

static inline Span parser_span(const Parser *parser, uint32_t token) {
    return token_span(parser->tokens[token]);
}

static inline Text parser_text(const Parser *parser, uint32_t token) {
    return text_slice(parser->syntax->text, parser_span(parser, token));
}

// The last token before `end` that is not a closed comment in prose, and not before `first`.
static inline uint32_t parser_last_written(const Parser *parser, uint32_t first, uint32_t end) {
    uint32_t last = end - 1;
    while (last > first && token_is_comment(parser->tokens[last]) && !parser->tokens[last].malformed &&
           parser->tokens[last].role != ROLE_STACK_COMMENT)
        last--;
    return last;
}

// parser_tokens.c
// The next token after `token` that is not a comment, or the number of tokens.
uint32_t parser_next(const Parser *parser, uint32_t token);
Keyword parser_keyword(const Parser *parser, uint32_t token);
const char *parser_quote(Parser *parser, uint32_t token);
// The text of a name that has no role yet, in memory that edits leave alone.
Text parser_lasting_name(Parser *parser, uint32_t token);
void parser_add_directive(Parser *parser, Directive directive, TokenRole operand_role);

// Each starts at the form's first token, and leaves `at` on its last.
void parse_include(Parser *parser);
void parse_version(Parser *parser);
void parse_reserve(Parser *parser);
void parse_fields(Parser *parser);
void parse_address(Parser *parser);
void parse_braces(Parser *parser);
void parse_gird(Parser *parser);
void parse_ungird(Parser *parser);
// Gives the name at `at` its role if it reads or writes a local.
bool parse_local(Parser *parser);
// Ends, at the token `at`, the frames that were opened at this depth of quotations or deeper.
void close_frames(Parser *parser, uint32_t depth);
void report_open_frames(Parser *parser);

// For the token at `at`.
void report_stray(Parser *parser);
void report_malformed(Parser *parser);
void check_hex_quirk(Parser *parser);
void check_dropped_character(Parser *parser);
void report_lone_at_sign(Parser *parser);
// For the names and strings of the section that ends at `at`.
void check_token_lengths(Parser *parser);

// closers.c: each adds the fixes of an error. The first two are for a form that is cut short at `at`.
void offer_semicolon(Parser *parser, Diagnostic *error, const Definition *definition);
void offer_closing_bracket(Parser *parser, Diagnostic *error, uint32_t bracket);
// For the unclosed token at `at`.
void offer_closing_quote(Parser *parser, Diagnostic *error);
void offer_closing_parenthesis(Parser *parser, Diagnostic *error);
