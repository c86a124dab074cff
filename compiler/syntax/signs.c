#include "compiler/syntax/signs.h"

// A keyword and the kinds of token that must follow it. A sign is a whole form, so that one stray word or
// brace in a 300K file stays an ordinary error.
typedef struct {
    const char *name;
    const char *description;
    bool capitals_only, touching;
    uint8_t follower_count;
    TokenKind followers[2];
} Sign;

static const Sign SIGNS[] = {
    {"INCLUDE", "`INCLUDE`", .capitals_only = true, .follower_count = 1, .followers = {TOKEN_STRING}},
    {"VERSION", "`VERSION`", .capitals_only = true, .follower_count = 1, .followers = {TOKEN_NUMBER}},
    {"RESERVE", "`RESERVE`", .follower_count = 2, .followers = {TOKEN_NAME, TOKEN_NUMBER}},
    {"FIELDS", "`FIELDS`", .follower_count = 2, .followers = {TOKEN_NAME, TOKEN_NAME}},
    {"GIRD", "`GIRD`", .follower_count = 1, .followers = {TOKEN_NAME}},
    {"LOADI", "`LOADI`", .follower_count = 0},
    {"STOREI", "`STOREI`", .follower_count = 0},
    {"FRAME!", "`FRAME!`", .follower_count = 0},
    {"LOCAL", "`LOCAL@`", .touching = true, .follower_count = 1, .followers = {TOKEN_AT}},
    {"T", "a `T\"…\"` string", .capitals_only = true, .touching = true, .follower_count = 1,
     .followers = {TOKEN_STRING}},
};

enum { LONGEST_BRACES = 64 };

typedef struct {
    const Syntax *syntax;
    bool *defined; // by name
    uint32_t sign_names[COUNT_OF(SIGNS)];
} Finder;

static bool is_kind(const Syntax *syntax, uint32_t token, TokenKind kind) {
    return token < syntax->tokens.count && syntax_token(syntax, token).kind == kind;
}

static bool touches_next(const Syntax *syntax, uint32_t token) {
    return syntax_token(syntax, token).end == syntax_token(syntax, token + 1).start;
}

static bool is_stray(const Syntax *syntax, uint32_t token, char c) {
    return is_kind(syntax, token, TOKEN_STRAY) && syntax_token_text(syntax, token).data[0] == c;
}

static bool *find_defined_names(const Syntax *syntax) {
    bool *defined = mem_zeroed(syntax->names.entries.count, sizeof *defined);
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        if (!is_kind(syntax, i, TOKEN_AT) || !is_kind(syntax, i + 1, TOKEN_NAME)) continue;
        bool ends_a_name = i > 0 && is_kind(syntax, i - 1, TOKEN_NAME) && touches_next(syntax, i - 1);
        if (!ends_a_name) defined[syntax_token(syntax, i + 1).value] = true;
    }
    return defined;
}

static bool fits(const Syntax *syntax, uint32_t token, const Sign *sign) {
    if (sign->capitals_only && !text_is(syntax_token_text(syntax, token), sign->name)) return false;
    for (uint32_t i = 0; i < sign->follower_count; i++)
        if (!is_kind(syntax, token + 1 + i, sign->followers[i])) return false;
    if (sign->touching && !touches_next(syntax, token)) return false;
    // After MODULE, IMPORT or AS it only names a module.
    Text before = token ? syntax_token_text(syntax, token - 1) : text_of("");
    return !text_is_fold(before, "MODULE") && !text_is_fold(before, "IMPORT") && !text_is_fold(before, "AS");
}

// `{ dup * }` is a quotation in the wrong brackets, and no list of locals.
static bool opens_locals(const Syntax *syntax, uint32_t brace) {
    bool after_divider = false;
    for (uint32_t i = brace + 1; i < syntax->tokens.count && i < brace + LONGEST_BRACES; i++) {
        if (is_stray(syntax, i, '}')) return i > brace + 1;
        if (is_kind(syntax, i, TOKEN_SEMICOLON) || is_kind(syntax, i, TOKEN_CLOSE_BRACKET)) return false;
        if (after_divider || token_is_comment(syntax_token(syntax, i)) || is_stray(syntax, i, '\'')) continue;
        if (!is_kind(syntax, i, TOKEN_NAME) || lexer_is_operator(syntax_token_text(syntax, i))) return false;
        after_divider = text_is(syntax_token_text(syntax, i), "--");
    }
    return false;
}

static const char *sign_at(const Finder *finder, uint32_t index) {
    const Syntax *syntax = finder->syntax;
    Token token = syntax_token(syntax, index);
    if (token.kind == TOKEN_NAME && !finder->defined[token.value]) {
        for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
            if (finder->sign_names[i] == token.value && fits(syntax, index, &SIGNS[i]))
                return SIGNS[i].description;
    }
    if (is_stray(syntax, index, '{') && opens_locals(syntax, index)) return "`{ … }` locals";
    bool is_address = is_stray(syntax, index, '$') && is_kind(syntax, index + 1, TOKEN_NAME) &&
                      touches_next(syntax, index) && finder->defined[syntax_token(syntax, index + 1).value];
    return is_address ? "a `$name` address" : NULL;
}

void signs_find(Syntax *syntax) {
    Finder finder = {.syntax = syntax};
    bool possible = memchr(syntax->text.data, '{', syntax->text.length) ||
                    memchr(syntax->text.data, '$', syntax->text.length);
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
        finder.sign_names[i] = name_table_find(&syntax->names, text_of(SIGNS[i].name));
        possible |= finder.sign_names[i] != NAME_ABSENT;
    }
    if (!possible) return;
    finder.defined = find_defined_names(syntax);
    for (uint32_t i = 0; i < syntax->tokens.count && !syntax->sign; i++) {
        syntax->sign = sign_at(&finder, i);
        if (syntax->sign) syntax->sign_span = syntax_token_span(syntax, i);
    }
    free(finder.defined);
}
