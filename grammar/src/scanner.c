// scanner.c: makes every token of the grammar, from the next lexeme and what the parser can take.
// Invariant: the token is always one that the parser can take, so tree-sitter's error recovery never runs.
// Invariant: an empty token always closes or completes a node, so there cannot be an endless run of them.
#include <stdlib.h>

#include "lexemes.h"
#include "signs.h"

// How far to look for the `]` of a quotation in which a line starts with `@`.
enum { LONGEST_QUOTATION = 1000 };

// The compiler's limit. It keeps trees shallow, which tree-sitter's queries need to finish in good time.
enum { DEEPEST_QUOTATION = 256 };

static ExternalToken scan_file_start(ExternalScanner *scanner, TSLexer *lexer) {
    ExternalToken token = DIALECT;
    if (scanner->forced_dialect != LUX_CURRENT && take(lexer, '#') && take(lexer, '!')) {
        skip_line(lexer);
        lexer->mark_end(lexer);
        token = SHEBANG;
    }
    scanner->state.dialect = scanner->forced_dialect ? scanner->forced_dialect : recognise_dialect(lexer);
    return token;
}

// Whether the file ends inside a string if the open one goes on. One lost quote turns all later ones around.
static bool quote_is_lost(const LexemeReader *reader) {
    if (reader->state->string_searches == MAX_SEARCHES) return false;
    reader->state->string_searches++;
    if (!skip_string(reader->lexer)) return true;
    for (;;) {
        Lexeme lexeme = peek_further(reader->lexer, reader->state);
        if (lexeme.is_unclosed) return true;
        if (lexeme.token == END_OF_FILE) return false;
    }
}

static ExternalToken scan_in_string(const LexemeReader *reader) {
    TSLexer *lexer = reader->lexer;
    if (at_end(lexer)) return is_current(reader) ? IMPLIED_END : MISSING;
    ExternalToken token = STRING_CONTENT;
    if (take(lexer, '"')) {
        token = STRING_END;
    } else if (take(lexer, '\\')) {
        if (!at_end(lexer)) advance(lexer);
        token = ESCAPE_SEQUENCE;
    } else if (is_line_break(lexer->lookahead)) {
        while (is_line_break(lexer->lookahead)) advance(lexer);
        mark_end(reader);
        return lexer->lookahead == '@' && !is_current(reader) && quote_is_lost(reader) ? MISSING
                                                                                       : STRING_CONTENT;
    } else {
        while (lexer->lookahead != '"' && lexer->lookahead != '\\' && !is_line_break(lexer->lookahead) &&
               !at_end(lexer)) {
            advance(lexer);
        }
    }
    mark_end(reader);
    return token;
}

static ExternalToken scan_in_effect(const LexemeReader *reader) {
    TSLexer *lexer = reader->lexer;
    skip_space(reader, &(Lexeme){0});
    EffectItem item = {0};
    for (; !item_ends_at(&item, lexer->lookahead) && !at_end(lexer); advance(lexer)) {
        item_add(&item, lexer->lookahead);
    }
    if (item.length == 0) take(lexer, ')');
    mark_end(reader);
    if (item.length == 0) return CLOSE_EFFECT;
    return item_is_divider(&item) ? DIVIDER : EFFECT_ITEM;
}

static ExternalToken scan_after_qualifier(const LexemeReader *reader, const bool *valid) {
    if (valid[DOUBLE_COLON]) {
        advance(reader->lexer);
        advance(reader->lexer);
    } else {
        while (is_name_character(reader, reader->lexer->lookahead)) advance(reader->lexer);
    }
    mark_end(reader);
    return valid[DOUBLE_COLON] ? DOUBLE_COLON : MEMBER;
}

static bool bracket_follows(const LexemeReader *reader) {
    for (unsigned depth = 1, count = 0; count < LONGEST_QUOTATION; count++) {
        ExternalToken token = peek_further(reader->lexer, reader->state).token;
        if (token == SEMICOLON || token == END_OF_FILE) return false;
        if (token == OPEN_BRACKET) depth++;
        if (token == CLOSE_BRACKET && --depth == 0) break;
    }
    return true;
}

// The current dialect passes over an `@` in a body. One that starts a line more likely follows a lost closer.
static bool is_ignored_at(const LexemeReader *reader, const Lexeme *at, const bool *valid) {
    if (!is_current(reader) || !reader->state->in_definition) return false;
    if (!at->starts_line || peek_further(reader->lexer, reader->state).token != WORD) return true;
    return valid[CLOSE_BRACKET] && bracket_follows(reader);
}

// Ends the innermost quotation or definition, whose closer is not there.
static ExternalToken cut_short(const LexemeReader *reader, const bool *valid) {
    if (valid[CLOSE_BRACKET]) return MISSING;
    reader->state->in_definition = false;
    return is_current(reader) ? IMPLIED_END : MISSING;
}

static ExternalToken choose_in_code(const LexemeReader *reader, const Lexeme *lexeme, const bool *valid) {
    bool at_top_level = valid[AT];
    switch (lexeme->token) {
    case END_OF_FILE: return at_top_level ? END_OF_FILE : cut_short(reader, valid);
    case AT:
        if (!at_top_level)
            return is_ignored_at(reader, lexeme, valid) ? IGNORED_AT : cut_short(reader, valid);
        reader->state->in_definition = true;
        return AT;
    case SEMICOLON:
        if (!reader->state->in_definition) return is_current(reader) ? IGNORED_SEMICOLON : UNEXPECTED;
        if (valid[CLOSE_BRACKET]) return MISSING;
        reader->state->in_definition = false;
        return SEMICOLON;
    case WORD: {
        ExternalToken token = classify_name(reader, lexeme);
        bool is_directive = token == MODULE || token == IMPORT;
        if (is_directive && !at_top_level && !is_current(reader)) return cut_short(reader, valid);
        return valid[token] ? token : WORD;
    }
    default: return valid[lexeme->token] ? lexeme->token : UNEXPECTED;
    }
}

static ExternalToken track_depth(ScannerState *state, ExternalToken token, const bool *valid) {
    if (token == OPEN_BRACKET && state->depth == DEEPEST_QUOTATION) return UNEXPECTED;
    if (token == OPEN_BRACKET) state->depth++;
    if (token == CLOSE_BRACKET || (token == MISSING && valid[CLOSE_BRACKET])) state->depth--;
    return token;
}

static ExternalToken choose_in_braces(const LexemeReader *reader, const Lexeme *lexeme, const bool *valid) {
    ExternalToken token = lexeme->token == WORD && is_named(lexeme, "--") ? DIVIDER : lexeme->token;
    if (valid[token]) return token;
    if (token == SEMICOLON || token == CLOSE_BRACKET) return MISSING;
    if (valid[REMARK]) return REMARK;
    if (token == DIVIDER || token == CLOSE_BRACE || (token == AT && lexeme->starts_line)) return MISSING;
    if (token == STRING_START) skip_string(reader->lexer);
    return UNEXPECTED;
}

// Where a directive, a definition or a `$` waits for its next part.
static ExternalToken choose_operand(const LexemeReader *reader, const Lexeme *lexeme, const bool *valid) {
    bool may_end = valid[IMPLIED_END];
    ExternalToken known = lexeme->token == WORD ? classify_name(reader, lexeme) : WORD;
    bool may_be_field = known == AS || known == VERSION || known == GIRD || known == UNGIRD;
    bool starts_directive = known >= MODULE && !may_be_field && (may_end || !is_current(reader));
    if (lexeme->token != END_OF_FILE && valid[lexeme->token] && !starts_directive) return lexeme->token;
    return may_end ? IMPLIED_END : MISSING;
}

static ExternalToken choose(const LexemeReader *reader, const Lexeme *lexeme, const bool *valid) {
    ExternalToken token = lexeme->token;
    if (token == DROPPED || token == COMMENT || token == LINE_COMMENT || token == UNCLOSED_COMMENT)
        return token;
    if (valid[OPEN_BRACKET]) return track_depth(reader->state, choose_in_code(reader, lexeme, valid), valid);
    if (!valid[UNEXPECTED] && !valid[REMARK]) return choose_operand(reader, lexeme, valid);
    return token == END_OF_FILE ? MISSING : choose_in_braces(reader, lexeme, valid);
}

static ExternalToken scan_lexeme(LexemeReader *reader, const bool *valid) {
    Lexeme lexeme = {0};
    unsigned line_breaks = skip_space(reader, &lexeme);
    reader->splits_qualified_names = valid[QUALIFIER];
    reader->splits_effect_comments = valid[OPEN_EFFECT] && line_breaks <= (is_current(reader) ? 0U : 1U);
    lexeme.token = read_token(reader, &lexeme);

    ExternalToken token = choose(reader, &lexeme, valid);
    if (token == END_OF_FILE && lexeme.follows_space) token = DROPPED;
    bool is_empty = token == MISSING || token == IMPLIED_END || token == IGNORED_AT;
    if (!is_empty && !lexeme.is_ended) mark_end(reader);
    return token;
}

static ExternalToken scan(ExternalScanner *scanner, TSLexer *lexer, const bool *valid) {
    LexemeReader reader = {.lexer = lexer, .state = &scanner->state};
    lexer->mark_end(lexer);
    // Only error recovery allows both. A damaged tree from a host could start it; leave that to tree-sitter.
    if (valid[DIALECT] && valid[MISSING]) return END_OF_FILE;
    if (valid[DIALECT]) return scan_file_start(scanner, lexer);
    if (valid[STRING_CONTENT]) return scan_in_string(&reader);
    if (valid[EFFECT_ITEM]) return scan_in_effect(&reader);
    if (valid[DOUBLE_COLON] || valid[MEMBER]) return scan_after_qualifier(&reader, valid);
    return scan_lexeme(&reader, valid);
}

void *tree_sitter_lux_external_scanner_create(void) {
    return calloc(1, sizeof(ExternalScanner));
}

void tree_sitter_lux_external_scanner_destroy(void *scanner) {
    free(scanner);
}

unsigned tree_sitter_lux_external_scanner_serialize(void *scanner, char *buffer) {
    memcpy(buffer, &((ExternalScanner *)scanner)->state, sizeof(ScannerState));
    return sizeof(ScannerState);
}

void tree_sitter_lux_external_scanner_deserialize(void *scanner, const char *buffer, unsigned length) {
    ScannerState *state = &((ExternalScanner *)scanner)->state;
    *state = (ScannerState){0};
    if (length == sizeof *state) memcpy(state, buffer, length);
}

bool tree_sitter_lux_external_scanner_scan(void *scanner, TSLexer *lexer, const bool *valid) {
    ExternalToken token = scan(scanner, lexer, valid);
    lexer->result_symbol = token;
    return token != END_OF_FILE;
}
