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
    const TokenList *tokens;
    uint32_t sign_names[COUNT_OF(SIGNS)];
    bool has_passed_a_possible_sign; // an edit further on could still make a sign of something that has been
                                     // passed
} SignFinder;

static bool is_kind(const SignFinder *finder, uint32_t token, TokenKind kind) {
    return token < finder->tokens->count && finder->tokens->items[token].kind == kind;
}

static Text text_at(const SignFinder *finder, uint32_t token) {
    return text_slice(finder->syntax->text, token_span(finder->tokens->items[token]));
}

static bool touches_next(const SignFinder *finder, uint32_t token) {
    return finder->tokens->items[token].end == finder->tokens->items[token + 1].start;
}

static bool is_stray(const SignFinder *finder, uint32_t token, char c) {
    return is_kind(finder, token, TOKEN_STRAY) && text_at(finder, token).data[0] == c;
}

static bool is_defined(const SignFinder *finder, uint32_t token) {
    return finder->syntax->name_counts.items[finder->tokens->items[token].value].in_definitions > 0;
}

static bool fits(const SignFinder *finder, uint32_t token, const Sign *sign) {
    if (sign->capitals_only && !text_is(text_at(finder, token), sign->name)) return false;
    for (uint32_t i = 0; i < sign->follower_count; i++)
        if (!is_kind(finder, token + 1 + i, sign->followers[i])) return false;
    if (sign->touching && !touches_next(finder, token)) return false;
    // After MODULE, IMPORT or AS it only names a module.
    Text before = token ? text_at(finder, token - 1) : text_of("");
    return !text_is_fold(before, "MODULE") && !text_is_fold(before, "IMPORT") && !text_is_fold(before, "AS");
}

// `{ dup * }` is a quotation in the wrong brackets, and no list of locals.
static bool opens_locals(const SignFinder *finder, uint32_t brace) {
    bool after_divider = false;
    for (uint32_t i = brace + 1; i < finder->tokens->count && i < brace + LONGEST_BRACES; i++) {
        if (is_stray(finder, i, '}')) return i > brace + 1;
        if (is_kind(finder, i, TOKEN_SEMICOLON) || is_kind(finder, i, TOKEN_CLOSE_BRACKET)) return false;
        if (after_divider || token_is_comment(finder->tokens->items[i]) || is_stray(finder, i, '\''))
            continue;
        if (!is_kind(finder, i, TOKEN_NAME) || lexer_is_operator(text_at(finder, i))) return false;
        after_divider = text_is(text_at(finder, i), "--");
    }
    return false;
}

static const char *sign_at(SignFinder *finder, uint32_t index) {
    Token token = finder->tokens->items[index];
    for (size_t i = 0; token.kind == TOKEN_NAME && i < COUNT_OF(SIGNS); i++) {
        if (finder->sign_names[i] != token.value || !fits(finder, index, &SIGNS[i])) continue;
        if (!is_defined(finder, index)) return SIGNS[i].description;
        finder->has_passed_a_possible_sign = true;
    }
    if (is_stray(finder, index, '{') && opens_locals(finder, index)) return "`{ … }` locals";
    bool is_address =
        is_stray(finder, index, '$') && is_kind(finder, index + 1, TOKEN_NAME) && touches_next(finder, index);
    finder->has_passed_a_possible_sign |= is_address;
    return is_address && is_defined(finder, index + 1) ? "a `$name` address" : NULL;
}

static bool is_printable_ascii(char c) {
    return c > ' ' && c < 0x7F;
}

// Whether an `@` in `span` stands before the word of the file's sign, even in a comment.
static bool may_define_sign(const Syntax *syntax, Span span) {
    Text text = syntax->text, word = text_slice(text, syntax->sign_span);
    for (uint32_t at = span.start; at < span.end; at++) {
        if (text.data[at] != '@') continue;
        uint32_t name = at + 1;
        while (name < text.length && !is_printable_ascii(text.data[name])) name++;
        uint32_t end = name + (uint32_t)word.length;
        if (end > text.length || !text_equal_fold(text_slice(text, (Span){name, end}), word)) continue;
        if (ascii_lower(text.data[end]) < 'a' || ascii_lower(text.data[end]) > 'z') return true;
    }
    return false;
}

// The offset from which an edit can only undo the sign at `token` by defining its word; else NO_INDEX.
static uint32_t find_safe_offset(const SignFinder *finder, uint32_t token) {
    const Syntax *syntax = finder->syntax;
    uint32_t last_read = token + LONGEST_BRACES;
    if (finder->has_passed_a_possible_sign || last_read >= finder->tokens->count ||
        may_define_sign(syntax, (Span){0, (uint32_t)syntax->text.length}))
        return NO_INDEX;
    // Where one of these ends can depend on all the rest of the file.
    Lexer lexer = lexer_new(syntax->text, syntax->dialect, NULL);
    for (uint32_t i = 0; i <= last_read; i++) {
        Token each = finder->tokens->items[i];
        if (each.malformed || (each.kind == TOKEN_STRING && lexer_suspects_string(&lexer, each)))
            return NO_INDEX;
    }
    uint32_t end = finder->tokens->items[last_read].end;
    return end + (uint32_t)strcspn(syntax->text.data + end, "\n") + 1;
}

static bool has_undefined_sign_word(const Syntax *syntax) {
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
        NameCount count = syntax_name_count(syntax, text_of(SIGNS[i].name));
        if (count.anywhere && !count.in_definitions) return true;
    }
    return false;
}

void signs_find(Syntax *syntax, const TokenList *tokens) {
    syntax->sign = NULL;
    syntax->sign_span = (Span){0};
    Text text = syntax->text;
    if (!has_undefined_sign_word(syntax) && !memchr(text.data, '{', text.length) &&
        !memchr(text.data, '$', text.length))
        return;
    SignFinder finder = {.syntax = syntax, .tokens = tokens};
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
        finder.sign_names[i] = name_table_find(&syntax->names, text_of(SIGNS[i].name));
    for (uint32_t i = 0; i < tokens->count; i++) {
        if (!(syntax->sign = sign_at(&finder, i))) continue;
        syntax->sign_span = token_span(tokens->items[i]);
        syntax->sign_is_safe_from = find_safe_offset(&finder, i);
        return;
    }
}

// In a file that has no sign, each `{` or `$` is an error.
static bool may_have_brace_or_dollar(const Syntax *syntax) {
    VEC_EACH (diagnostic, &syntax->diagnostics.list) {
        char first = syntax->text.data[diagnostic->span.start];
        if (first == '{' || first == '$') return true;
    }
    return !diag_has_room(&syntax->diagnostics, SEVERITY_ERROR);
}

bool signs_may_differ(const Syntax *syntax, Span inserted) {
    if (!syntax->sign) return has_undefined_sign_word(syntax) || may_have_brace_or_dollar(syntax);
    if (inserted.start < syntax->sign_is_safe_from) return true;
    // The `@` may stand before the edit, with blanks and the start of the word between.
    uint32_t word_length = syntax->sign_span.end - syntax->sign_span.start;
    uint32_t start = inserted.start - word_length - 1;
    while (start > 0 && !is_printable_ascii(syntax->text.data[start])) start--;
    return may_define_sign(syntax, (Span){start, inserted.end});
}
