#include "compiler/syntax/lexer.h"

#include <assert.h>

#include "base/utf8.h"

// The parser looks this many tokens past the one that it is at, comments and stray characters aside.
enum { TOKENS_OF_LOOKAHEAD = 3 };

// A quotation in curly quotes that is longer than this is not looked for, to keep one huge line linear.
enum { LONGEST_CURLY_TEXT = 1000 };

enum { IN_NAME = 1, AT_SIGN = 2, BLANK = 4 };

// clang-format off
#define N IN_NAME
static const uint8_t CLASSES[256] = {
    ['\t'] = BLANK, BLANK, BLANK, BLANK, BLANK, [' '] = BLANK,
    ['!'] = N, ['%'] = N, ['&'] = N, ['*'] = N, ['+'] = N, ['-'] = N, ['.'] = N, ['/'] = N,
    ['0'] = N, N, N, N, N, N, N, N, N, N,
    [':'] = N, ['<'] = N, ['='] = N, ['>'] = N, ['?'] = N, ['@'] = AT_SIGN,
    ['A'] = N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N,
    ['^'] = N, ['_'] = N, ['|'] = N,
    ['a'] = N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N, N,
};
#undef N
// clang-format on

static inline uint8_t class_of(char c) {
    return CLASSES[(unsigned char)c];
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static bool is_curly_quote(uint32_t c) {
    return c >= 0x2018 && c <= 0x201F;
}

static uint32_t line_end(const Lexer *lexer, uint32_t at) {
    while (at < lexer->text.length && !is_line_end(lexer->text.data[at])) at++;
    return at;
}

static inline uint32_t name_end(const Lexer *lexer, uint32_t at) {
    uint8_t classes = lexer->rules->names_hold_at_signs ? IN_NAME | AT_SIGN : IN_NAME;
    for (;;) {
        while (class_of(lexer->text.data[at]) & classes) at++;
        if (lexer->rules->names_are_ascii || (unsigned char)lexer->text.data[at] < 0x80) return at;
        uint32_t c;
        size_t length = utf8_decode(lexer->text, at, &c);
        if (unicode_is_space(c) || is_curly_quote(c)) return at;
        at += length;
    }
}

static bool starts_item(const Lexer *lexer, uint32_t at) {
    if (!is_line_end(lexer->text.data[at - 1])) return false;
    Text name = text_slice(lexer->text, (Span){at, name_end(lexer, at)});
    return lexer->text.data[at] == '@' || text_is(name, "MODULE") || text_is(name, "IMPORT");
}

static uint32_t next_item(const Lexer *lexer, uint32_t at, uint32_t end) {
    while (at < end && !starts_item(lexer, at)) at++;
    return at;
}

static void end_unclosed(const Lexer *lexer, Token *token) {
    token->malformed = true;
    token->end = (uint32_t)lexer->text.length;
    if (lexer->rules->unclosed_text_runs_to_end) return;
    token->end = next_item(lexer, token->start + 1, token->end);
    while (ascii_is_space(lexer->text.data[token->end - 1])) token->end--;
}

// The offset after the `)` that closes the `(` at `start`, or 0 if there is none. `open` is then left with
// each `(` from there on that is never closed.
static uint32_t find_comment_end(Text text, uint32_t start, IndexList *open) {
    uint32_t depth = 0;
    for (uint32_t at = start; at < text.length; at++) {
        if (text.data[at] == '(') {
            depth++;
            if (open) vec_push(open, at);
        } else if (text.data[at] == ')') {
            if (--depth == 0) return at + 1;
            if (open) open->count--;
        }
    }
    return 0;
}

static void lex_comment(Lexer *lexer, Token *token) {
    token->kind = TOKEN_COMMENT;
    IndexList *unclosed = lexer->unclosed_comments;
    uint32_t known = vec_search_first(offset, unclosed, *offset >= token->start);
    if (known == unclosed->count || unclosed->items[known] != token->start) {
        token->end = find_comment_end(lexer->text, token->start, NULL);
        if (token->end) return;
        unclosed->count = 0;
        find_comment_end(lexer->text, token->start, unclosed);
    }
    end_unclosed(lexer, token);
}

// The offset after the quote that closes the one at `quote`, or 0 if there is none.
static uint32_t find_string_end(Text text, uint32_t quote) {
    for (const char *at = text.data + quote, *end = text.data + text.length;
         (at = memchr(at + 1, '"', (size_t)(end - at - 1)));) {
        const char *backslashes = at;
        while (backslashes[-1] == '\\') backslashes--;
        if ((at - backslashes) % 2 == 0) return (uint32_t)(at + 1 - text.data);
    }
    return 0;
}

static bool spans_lines(Text text) {
    return memchr(text.data, '\n', text.length) || memchr(text.data, '\r', text.length);
}

// One missing quote turns every later string inside out, so the last string is rarely the culprit. The first
// that swallows a definition is, or that spans lines and ends where a string would start.
bool lexer_suspects_string(const Lexer *lexer, Token string) {
    if (lexer->rules->unclosed_text_runs_to_end || !spans_lines(text_slice(lexer->text, token_span(string))))
        return false;
    char before = lexer->text.data[string.end - 2], after = lexer->text.data[string.end];
    return next_item(lexer, string.start + 1, string.end) < string.end ||
           (ascii_is_space(before) && ((class_of(after) & IN_NAME) || after == '\\'));
}

static inline bool next_token(Lexer *lexer, uint32_t at, Token *token);

// Whether the text from `at` on, read as it stands, ends in an unclosed string.
static bool has_unclosed_string(Lexer lexer, uint32_t at) {
    for (Token token; next_token(&lexer, at, &token); at = token.end)
        if (token.kind == TOKEN_STRING && token.malformed) return true;
    return false;
}

static void lex_string(Lexer *lexer, Token *token, uint32_t quote) {
    token->kind = TOKEN_STRING;
    token->end = quote < lexer->unclosed_quote ? find_string_end(lexer->text, quote) : 0;
    if (!token->end && quote < lexer->unclosed_quote) lexer->unclosed_quote = quote;
    if (token->end && quote < lexer->suspect_quote && lexer_suspects_string(lexer, *token)) {
        lexer->suspect_quote = quote;
        lexer->suspect_is_unclosed = has_unclosed_string(*lexer, token->end);
    }
    if (!token->end || (quote == lexer->suspect_quote && lexer->suspect_is_unclosed))
        end_unclosed(lexer, token);
}

static void lex_number(const Lexer *lexer, Token *token) {
    const char *data = lexer->text.data;
    bool negative = data[token->start] == '-';
    uint32_t at = token->start + negative;
    bool hex = data[at] == '0' && ascii_lower(data[at + 1]) == 'x', too_large = false;
    // The current dialect saturates at 64 bits, which are signed in decimal, before it wraps to 32.
    uint64_t magnitude = 0, radix = hex ? 16 : 10,
             ceiling = hex ? UINT64_MAX : (uint64_t)INT64_MAX + negative;
    uint32_t digits = at += hex ? 2 : 0;
    for (; hex ? ascii_hex_value(data[at]) >= 0 : ascii_is_digit(data[at]); at++) {
        unsigned digit = (unsigned)ascii_hex_value(data[at]);
        bool saturates = too_large && magnitude > (ceiling - digit) / radix;
        magnitude = saturates ? ceiling : magnitude * radix + digit;
        too_large |= magnitude > (hex ? UINT32_MAX : (uint64_t)INT32_MAX + negative);
    }
    token->kind = TOKEN_NUMBER;
    token->value = (uint32_t)(negative ? 0 - magnitude : magnitude);
    token->malformed = !lexer->rules->numbers_wrap && (too_large || at == digits);
    token->end = token->malformed && at == digits ? name_end(lexer, at) : at;
    if (lexer->rules->numbers_wrap && hex && negative) token->value = 0; // as upstream reads it
}

// Text in curly quotes is one mistake, as far as the quote that closes it on the same line.
static uint32_t curly_end(const Lexer *lexer, uint32_t at, uint32_t opener) {
    bool is_double = opener >= 0x201C;
    for (uint32_t next = at, c; next < lexer->text.length && next - at < LONGEST_CURLY_TEXT;) {
        if (is_line_end(lexer->text.data[next])) break;
        next += utf8_decode(lexer->text, next, &c);
        if (is_double ? c == '"' || (is_curly_quote(c) && c >= 0x201C) : is_curly_quote(c) && c < 0x201C)
            return next;
    }
    return at;
}

// So are a character literal and a line comment of another language.
static uint32_t stray_end(const Lexer *lexer, uint32_t start) {
    const char *data = lexer->text.data;
    uint32_t c, next, end = start + (uint32_t)utf8_decode(lexer->text, start, &c);
    if (lexer->rules->drops_stray_tokens) return end;
    if (is_curly_quote(c)) return curly_end(lexer, end, c);
    if ((c == '\\' || c == '#') && data[end] == ' ') return line_end(lexer, end);
    if (c == '\'' && end < lexer->text.length && !is_line_end(data[end])) {
        uint32_t after = end + (uint32_t)utf8_decode(lexer->text, end, &next);
        if (next == '\\' && data[after] >= 'a' && data[after] <= 'z') after++;
        if (data[after] == '\'') return after + 1;
    }
    return end;
}

static inline void lex_name_or_stray(const Lexer *lexer, Token *token) {
    uint32_t end = name_end(lexer, token->start);
    token->kind = end > token->start ? TOKEN_NAME : TOKEN_STRAY;
    token->end = end > token->start ? end : stray_end(lexer, token->start);
}

// `token` starts as a name of one byte.
static void lex_token(Lexer *lexer, Token *token) {
    const char *at = lexer->text.data + token->start;
    switch (at[0]) {
    case '(': lex_comment(lexer, token); return;
    case '"': lex_string(lexer, token, token->start); return;
    case '@': token->kind = TOKEN_AT; return;
    case ';': token->kind = TOKEN_SEMICOLON; return;
    case '[': token->kind = TOKEN_OPEN_BRACKET; return;
    case ']': token->kind = TOKEN_CLOSE_BRACKET; return;
    case '$':
    case '{':
    case '}':
        if (!(at[0] == '$' ? lexer->rules->has_word_addresses : lexer->rules->has_locals)) break;
        token->kind = at[0] == '$' ? TOKEN_DOLLAR : at[0] == '{' ? TOKEN_OPEN_BRACE : TOKEN_CLOSE_BRACE;
        return;
    case 'T':
        if (!lexer->rules->strings_push_address || at[1] != '"') break;
        lex_string(lexer, token, token->start + 1);
        return;
    case '/':
        if (at[1] != '/') break;
        token->kind = TOKEN_LINE_COMMENT;
        token->end = line_end(lexer, token->start);
        return;
    case '?':
    case '!':
    case '|':
    case '#':
        if (at[1] != ':') break;
        token->end++;
        return;
    default: break;
    }
    if (ascii_is_digit(at[at[0] == '-']))
        lex_number(lexer, token);
    else
        lex_name_or_stray(lexer, token);
}

static inline uint32_t skip_blanks(const Lexer *lexer, uint32_t at) {
    for (;;) {
        while (class_of(lexer->text.data[at]) & BLANK) at++;
        if ((unsigned char)lexer->text.data[at] < 0x80) return at;
        uint32_t c;
        size_t length = utf8_decode(lexer->text, at, &c);
        if (!unicode_is_space(c)) return at;
        at += length;
    }
}

// Reads the first token from `at` on. False if there is none.
static inline bool next_token(Lexer *lexer, uint32_t at, Token *token) {
    if ((at = skip_blanks(lexer, at)) >= lexer->text.length) return false;
    *token = (Token){.start = at, .end = at + 1, .kind = TOKEN_NAME, .role = ROLE_NONE};
    // The commonest start, which can mean nothing else.
    if (lexer->text.data[at] >= 'a' && lexer->text.data[at] <= 'z')
        token->end = name_end(lexer, at + 1);
    else
        lex_token(lexer, token);
    return true;
}

Lexer lexer_new(Text text, Dialect dialect, IndexList *unclosed_comments) {
    assert(dialect != DIALECT_AUTO && text.data[text.length] == '\0');
    return (Lexer){.text = text,
                   .rules = dialect_rules(dialect),
                   .unclosed_comments = unclosed_comments,
                   .unclosed_quote = NO_INDEX,
                   .suspect_quote = NO_INDEX};
}

// Returns the offset to go on from.
static uint32_t lex_start_of_file(const Lexer *lexer, TokenList *tokens) {
    uint32_t at = utf8_mark_length(lexer->text);
    if (!lexer->rules->allows_shebang || strncmp(lexer->text.data + at, "#!", 2) != 0) return at;
    vec_push(tokens,
             (Token){.start = at, .end = line_end(lexer, at), .kind = TOKEN_LINE_COMMENT, .role = ROLE_NONE});
    return vec_last(tokens).end;
}

void lexer_run(Lexer *lexer, Span range, TokenList *tokens, NameTable *names) {
    // Guesses from real code, which spare a large file most of the growing.
    vec_reserve(tokens, (range.end - range.start) / 3 + 1);
    name_table_reserve(names, (range.end - range.start) / 48);
    NameBatch batch = {0};
    uint32_t at = range.start ? range.start : lex_start_of_file(lexer, tokens), looked_ahead = 0;
    for (Token token; looked_ahead < TOKENS_OF_LOOKAHEAD && next_token(lexer, at, &token); at = token.end) {
        if (tokens->count == tokens->capacity) name_table_add_batch(names, &batch); // before the tokens move
        assert(at <= token.start && token.start < token.end);
        vec_push(tokens, token);
        if (token.kind == TOKEN_NAME)
            name_table_add_later(names, &batch, text_slice(lexer->text, token_span(token)),
                                 &vec_last(tokens).value);
        looked_ahead += token.start >= range.end && !token_is_comment(token) && token.kind != TOKEN_STRAY;
    }
    name_table_add_batch(names, &batch);
}

bool lexer_is_name(Text text, Dialect dialect) {
    char *copy = mem_copy(text.data, text.length);
    IndexList unclosed_comments = {0};
    Lexer lexer = lexer_new((Text){copy, text.length}, dialect, &unclosed_comments);
    Token token;
    bool is_name = next_token(&lexer, 0, &token) && token.kind == TOKEN_NAME && token.start == 0 &&
                   token.end == text.length;
    vec_free(&unclosed_comments);
    free(copy);
    return is_name;
}

bool lexer_is_operator(Text name) {
    return name.length == 1 && strchr("+-*/=<>.", name.data[0]);
}

void lexer_string_value(Text token, Buffer *out) {
    buffer_reserve(out, token.length);
    for (size_t at = token.data[0] == 'T' ? 2 : 1; at < token.length && token.data[at] != '"'; at++) {
        // An unclosed string may hold all the rest of a file, so plain text is taken in one go.
        size_t plain = strcspn(token.data + at, "\"\\\r");
        if (plain > 1) {
            if (plain > token.length - at) plain = token.length - at;
            buffer_append(out, token.data + at, plain);
            at += plain - 1;
            continue;
        }
        char c = token.data[at];
        if (c == '\\' && at + 1 < token.length) {
            c = token.data[++at];
            if (c == 'n' || c == 't') {
                buffer_add_char(out, c == 'n' ? '\n' : '\t');
                continue;
            }
        }
        if (c == '\r' && at + 1 < token.length && token.data[at + 1] == '\n') at++;
        buffer_add_char(out, c == '\r' ? '\n' : c);
    }
}
