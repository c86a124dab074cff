// signs.h: recognises a file's dialect by the signs that the compiler looks for. Editors load this parser
// alone, so it cannot ask the compiler; a test holds the two to the same answers.
#pragma once

#include "lexemes.h"

// A word and the tokens that must follow it. It is no sign in a file that defines the word.
typedef struct {
    const char *name;
    unsigned follower_count;
    ExternalToken followers[2];
    bool in_capitals, touches_follower;
} DialectSign;

static const DialectSign SIGNS[] = {
    {"INCLUDE", 1, {STRING_START}, .in_capitals = true},
    {"VERSION", 1, {NUMBER}, .in_capitals = true},
    {"RESERVE", 2, .followers = {WORD, NUMBER}},
    {"FIELDS", 2, .followers = {WORD, WORD}},
    {"GIRD", 1, .followers = {WORD}},
    {"LOADI", .follower_count = 0},
    {"STOREI", .follower_count = 0},
    {"FRAME!", .follower_count = 0},
    {"LOCAL", 1, {AT}, .touches_follower = true},
    {"T", 1, {STRING_START}, .in_capitals = true, .touches_follower = true},
};

enum {
    SIGN_COUNT = sizeof SIGNS / sizeof SIGNS[0],
    LONGEST_BRACES = 64, // tokens; a frame has at most 16 names
    ADDRESSES_KEPT = 16, // one defined name after a `$` is enough
    NAME_HASH_BITS = 16, // a collision can only miscolour a file that has a stray `$`
};

typedef struct {
    Lexeme window[4]; // the lexeme before the one being judged, that one, and two more
    bool seen[SIGN_COUNT], defined[SIGN_COUNT];
    uint8_t defined_hashes[(1 << NAME_HASH_BITS) / 8];
    uint32_t address_hashes[ADDRESSES_KEPT], address_count;
    unsigned brace_length; // tokens so far in what may be a list of locals, or 0
    bool after_divider;
} SignSearch;

static inline bool is_stray(const Lexeme *lexeme, int32_t c) {
    return lexeme->token == UNEXPECTED && lexeme->first == c;
}

static inline uint32_t short_hash(const Lexeme *name) {
    return name->hash >> (32 - NAME_HASH_BITS);
}

static inline bool fits(const DialectSign *sign, const Lexeme *word) {
    if (!is_named(word, sign->name) || (sign->in_capitals && word->has_lower_case)) return false;
    for (unsigned i = 0; i < sign->follower_count; i++) {
        if (word[i + 1].token != sign->followers[i]) return false;
    }
    if (sign->touches_follower && word[1].follows_space) return false;
    return !is_named(word - 1, "MODULE") && !is_named(word - 1, "IMPORT") && !is_named(word - 1, "AS");
}

static inline void weigh(SignSearch *search) {
    const Lexeme *lexeme = &search->window[1], *next = lexeme + 1;
    for (unsigned i = 0; i < SIGN_COUNT && lexeme->token == WORD; i++)
        search->seen[i] |= fits(&SIGNS[i], lexeme);
    if (next->token != WORD) return;

    bool ends_a_name = lexeme[-1].token == WORD && !lexeme->follows_space;
    if (lexeme->token == AT && !ends_a_name) {
        for (unsigned i = 0; i < SIGN_COUNT; i++) search->defined[i] |= is_named(next, SIGNS[i].name);
        search->defined_hashes[short_hash(next) / 8] |= 1 << short_hash(next) % 8;
    }
    if (is_stray(lexeme, '$') && !next->follows_space && search->address_count < ADDRESSES_KEPT) {
        search->address_hashes[search->address_count++] = short_hash(next);
    }
}

// `{ dup * }` is a quotation in the wrong brackets, and no list of locals.
static inline bool may_name_local(const Lexeme *lexeme) {
    return lexeme->token == WORD && (lexeme->length > 1 || !strchr("+-*/=<>.", lexeme->name[0]));
}

static inline bool completes_locals(SignSearch *search, const Lexeme *lexeme) {
    if (is_stray(lexeme, '}') && search->brace_length > 1) return true;
    bool is_aside = lexeme->token == COMMENT || lexeme->token == LINE_COMMENT || is_stray(lexeme, '\'');
    bool is_closer = lexeme->token == SEMICOLON || lexeme->token == CLOSE_BRACKET;
    bool belongs = search->after_divider ? !is_closer : may_name_local(lexeme) || is_aside;
    if (belongs && search->brace_length > 0 && search->brace_length + 1 < LONGEST_BRACES) {
        search->brace_length++;
        search->after_divider |= is_named(lexeme, "--");
    } else {
        search->brace_length = is_stray(lexeme, '{');
        search->after_divider = false;
    }
    return false;
}

static inline bool shows_a_sign(const SignSearch *search) {
    for (unsigned i = 0; i < SIGN_COUNT; i++) {
        if (search->seen[i] && !search->defined[i]) return true;
    }
    for (unsigned i = 0; i < search->address_count; i++) {
        uint32_t hash = search->address_hashes[i];
        if (search->defined_hashes[hash / 8] & 1 << hash % 8) return true;
    }
    return false;
}

// Reads the whole file, and leaves the end of the token being made where it is.
static inline LuxDialect recognise_dialect(TSLexer *lexer) {
    ScannerState state = {.dialect = LUX_300K};
    SignSearch search = {0};
    Lexeme *window = search.window;
    while (window[1].token != END_OF_FILE) {
        memmove(window, window + 1, 3 * sizeof *window);
        window[3] = peek_further(lexer, &state);
        if (completes_locals(&search, &window[3])) return LUX_CURRENT;
        weigh(&search);
    }
    return shows_a_sign(&search) ? LUX_CURRENT : LUX_300K;
}
