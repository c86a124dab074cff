// lexemes.h: reads LUX text one lexeme at a time, by the rules of a dialect and with no regard to context.
// Invariant: every loop ends at the end of the file, and nothing recurses.
#pragma once

#include <string.h>

#include "tree_sitter/parser.h"
#include "words.h"

// Each search for a closer that is not there reads the rest of the file, so only so many are made.
enum { MAX_SEARCHES = 8 };

// Longer than any keyword or built-in.
enum { NAME_KEPT = 15 };

typedef struct {
    TSLexer *lexer;
    ScannerState *state;
    bool is_peeking;             // reads without moving the end of the token being made
    bool splits_qualified_names; // ends a qualified name at its first `::`
    bool splits_effect_comments; // ends a comment that declares an effect after its `(`
} LexemeReader;

typedef struct {
    ExternalToken token; // any name is a WORD, and a string is only its STRING_START
    int32_t first;
    bool follows_space, starts_line;
    bool is_unclosed; // of a string that was read whole
    bool is_ended;    // the token's end has been marked, and the lexer has read past it

    char name[NAME_KEPT + 1]; // in capitals
    uint32_t length, hash;
    bool has_lower_case;
} Lexeme;

static inline bool is_current(const LexemeReader *reader) {
    return reader->state->dialect == LUX_CURRENT;
}

static inline bool at_end(TSLexer *lexer) {
    return lexer->lookahead == 0 && lexer->eof(lexer);
}

static inline void advance(TSLexer *lexer) {
    lexer->advance(lexer, false);
}

static inline bool take(TSLexer *lexer, int32_t c) {
    if (lexer->lookahead != c) return false;
    advance(lexer);
    return true;
}

static inline void mark_end(const LexemeReader *reader) {
    if (!reader->is_peeking) reader->lexer->mark_end(reader->lexer);
}

static inline bool is_line_break(int32_t c) {
    return c == '\n' || c == '\r';
}

static inline bool is_space(int32_t c) {
    if (c < 0x80) return c == ' ' || (c >= '\t' && c <= '\r');
    return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
           c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

static inline bool is_digit(int32_t c) {
    return c >= '0' && c <= '9';
}

static inline bool is_lower_case(int32_t c) {
    return c >= 'a' && c <= 'z';
}

static inline bool is_name_character(const LexemeReader *reader, int32_t c) {
    bool is_curly_quote = c >= 0x2018 && c <= 0x201F;
    if (c < 0 || c >= 0x80) return !is_current(reader) && !is_space(c) && !is_curly_quote;
    if (is_digit(c) || is_lower_case(c | 0x20)) return true;
    if (c == '@') return is_current(reader);
    return c > ' ' && strchr("_+-*/%&|^!?<>.=:", c) != NULL;
}

static inline bool is_named(const Lexeme *lexeme, const char *name) {
    return lexeme->name[0] == name[0] && strcmp(lexeme->name, name) == 0;
}

// Returns the number of line breaks passed.
static inline unsigned skip_space(const LexemeReader *reader, Lexeme *next) {
    TSLexer *lexer = reader->lexer;
    unsigned breaks = 0;
    for (int32_t last = 0; is_space(lexer->lookahead); lexer->advance(lexer, !reader->is_peeking)) {
        breaks += lexer->lookahead == '\r' || (lexer->lookahead == '\n' && last != '\r');
        last = lexer->lookahead;
        next->follows_space = true;
        next->starts_line = is_line_break(last);
    }
    return breaks;
}

static inline void skip_line(TSLexer *lexer) {
    while (!is_line_break(lexer->lookahead) && !at_end(lexer)) advance(lexer);
}

// From within a string to just past it. Returns false if it is never closed.
static inline bool skip_string(TSLexer *lexer) {
    while (!take(lexer, '"')) {
        take(lexer, '\\');
        if (at_end(lexer)) return false;
        advance(lexer);
    }
    return true;
}

// One value of a stack comment: a run of non-space characters, and any spaces that its brackets enclose.
typedef struct {
    uint32_t length, dashes, parentheses, brackets;
} EffectItem;

static inline bool item_ends_at(const EffectItem *item, int32_t c) {
    return item->parentheses == 0 && (c == ')' || (item->brackets == 0 && is_space(c)));
}

static inline void item_add(EffectItem *item, int32_t c) {
    item->length++;
    item->dashes += c == '-';
    if (c == '(') item->parentheses++;
    if (c == ')') item->parentheses--;
    if (c == '[' || c == '{') item->brackets++;
    if ((c == ']' || c == '}') && item->brackets > 0) item->brackets--;
}

static inline bool item_is_divider(const EffectItem *item) {
    return item->length == 2 && item->dashes == 2;
}

// From just past the `(`. In 300K, an unclosed comment ends before the next line that starts with `@`.
static inline ExternalToken read_comment(const LexemeReader *reader, Lexeme *lexeme) {
    TSLexer *lexer = reader->lexer;
    bool has_divider = false, has_fallback_end = false;
    mark_end(reader);
    for (EffectItem item = {0}; !at_end(lexer);) {
        int32_t c = lexer->lookahead;
        advance(lexer);
        if (item_ends_at(&item, c)) {
            has_divider |= item_is_divider(&item);
            if (c == ')') {
                lexeme->is_ended = reader->splits_effect_comments && has_divider && !has_fallback_end;
                return lexeme->is_ended ? OPEN_EFFECT : COMMENT;
            }
            item = (EffectItem){0};
        } else {
            item_add(&item, c);
        }
        if (is_line_break(c) && lexer->lookahead == '@' && !is_current(reader) && !has_fallback_end) {
            mark_end(reader);
            has_fallback_end = true;
            if (reader->state->comment_searches == MAX_SEARCHES) break;
        }
    }
    if (is_current(reader)) return COMMENT;
    if (!reader->is_peeking && reader->state->comment_searches < MAX_SEARCHES)
        reader->state->comment_searches++;
    lexeme->is_ended = has_fallback_end;
    return UNCLOSED_COMMENT;
}

static inline int digit_value(int32_t c, unsigned base) {
    if (is_digit(c)) return c - '0';
    return base == 16 && (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

// From just past the sign, if there is one.
static inline ExternalToken read_number(const LexemeReader *reader, bool is_negative) {
    TSLexer *lexer = reader->lexer;
    unsigned base = take(lexer, '0') && (take(lexer, 'x') || take(lexer, 'X')) ? 16 : 10;
    bool is_valid = base == 10 || digit_value(lexer->lookahead, base) >= 0;
    uint64_t magnitude = 0, largest = base == 16 ? UINT32_MAX : (uint64_t)INT32_MAX + is_negative;
    for (int digit; (digit = digit_value(lexer->lookahead, base)) >= 0; advance(lexer)) {
        magnitude = magnitude * base + (unsigned)digit;
        is_valid &= magnitude <= largest;
    }
    return is_valid || is_current(reader) ? NUMBER : UNEXPECTED;
}

static inline void add_to_name(Lexeme *lexeme, int32_t c) {
    lexeme->has_lower_case |= is_lower_case(c);
    if (is_lower_case(c)) c -= 'a' - 'A';
    if (lexeme->length < NAME_KEPT) lexeme->name[lexeme->length] = (char)(c > 0 && c < 0x80 ? c : '~');
    lexeme->length++;
    lexeme->hash = (lexeme->hash ^ (uint32_t)c) * 0x9E3779B1U;
}

// From just past the first character.
static inline ExternalToken read_name(const LexemeReader *reader, Lexeme *lexeme) {
    TSLexer *lexer = reader->lexer;
    while (is_name_character(reader, lexer->lookahead)) {
        bool may_split = reader->splits_qualified_names && lexer->lookahead == ':';
        if (may_split) mark_end(reader);
        add_to_name(lexeme, lexer->lookahead);
        advance(lexer);
        if (!may_split || !take(lexer, ':')) continue;
        add_to_name(lexeme, ':');
        lexeme->is_ended = is_name_character(reader, lexer->lookahead);
        if (lexeme->is_ended) return QUALIFIER;
    }
    return WORD;
}

static inline ExternalToken read_token(const LexemeReader *reader, Lexeme *lexeme) {
    TSLexer *lexer = reader->lexer;
    int32_t c = lexeme->first = lexer->lookahead;
    if (at_end(lexer)) return END_OF_FILE;
    if (is_digit(c)) return read_number(reader, false);
    advance(lexer);
    switch (c) {
    case '(': return read_comment(reader, lexeme);
    case '"': return STRING_START;
    case '@': return AT;
    case ';': return SEMICOLON;
    case '[': return OPEN_BRACKET;
    case ']': return CLOSE_BRACKET;
    case '$': return is_current(reader) ? DOLLAR : UNEXPECTED;
    case '{': return is_current(reader) ? OPEN_BRACE : UNEXPECTED;
    case '}': return is_current(reader) ? CLOSE_BRACE : UNEXPECTED;
    default: break;
    }
    if (c == '-' && is_digit(lexer->lookahead)) return read_number(reader, true);
    if (c == 'T' && is_current(reader) && take(lexer, '"')) return STRING_START;
    if (c == '/' && take(lexer, '/')) {
        skip_line(lexer);
        return LINE_COMMENT;
    }
    add_to_name(lexeme, c);
    if ((c == '?' || c == '!' || c == '|' || c == '#') && take(lexer, ':')) {
        add_to_name(lexeme, ':');
        return WORD;
    }
    if (is_name_character(reader, c)) return read_name(reader, lexeme);
    return is_current(reader) ? DROPPED : UNEXPECTED;
}

// The next lexeme, a string whole, without making it part of a token.
static inline Lexeme peek_further(TSLexer *lexer, ScannerState *state) {
    LexemeReader reader = {.lexer = lexer, .state = state, .is_peeking = true};
    Lexeme lexeme = {0};
    skip_space(&reader, &lexeme);
    lexeme.token = read_token(&reader, &lexeme);
    lexeme.is_unclosed = lexeme.token == STRING_START && !skip_string(lexer);
    // Out of range or not, it is a number to the other dialect.
    if (lexeme.token == UNEXPECTED && (is_digit(lexeme.first) || lexeme.first == '-')) lexeme.token = NUMBER;
    return lexeme;
}

// The keyword or kind of built-in that a name is, else WORD.
static inline ExternalToken classify_name(const LexemeReader *reader, const Lexeme *name) {
    const KnownWord *known = is_current(reader) ? WORDS_CURRENT : WORDS_300K;
    while (known->name && !is_named(name, known->name)) known++;
    bool needs_capitals = is_current(reader) && known->token >= MODULE && known->token <= VERSION;
    return needs_capitals && name->has_lower_case ? WORD : known->token;
}
