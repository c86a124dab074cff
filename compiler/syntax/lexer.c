#include "compiler/syntax/lexer.h"

#include "base/utf8.h"

typedef struct {
    Text text;
    bool current;
    uint8_t name_class;    // the bit of CLASSES that makes a name character in this dialect
    uint32_t broken_quote; // where a string is known to lack its closing quote, or NO_INDEX
    bool has_open_string;
    uint32_t unclosed_comments;
} Lexer;

// Each unclosed comment is a search to the end of the file. After a few, the search stops at the next
// definition.
enum { FULL_SEARCHES = 8 };

// A quotation in curly quotes that is longer than this is not looked for, to keep one huge line linear.
enum { LONGEST_CURLY_TEXT = 1000 };

enum { IN_300K_NAME = 1, IN_CURRENT_NAME = 2, BLANK = 4 };

// clang-format off
#define N (IN_300K_NAME | IN_CURRENT_NAME)
static const uint8_t CLASSES[256] = {
    ['\t'] = BLANK, BLANK, BLANK, BLANK, BLANK, [' '] = BLANK,
    ['!'] = N, ['%'] = N, ['&'] = N, ['*'] = N, ['+'] = N, ['-'] = N, ['.'] = N, ['/'] = N,
    ['0'] = N, N, N, N, N, N, N, N, N, N,
    [':'] = N, ['<'] = N, ['='] = N, ['>'] = N, ['?'] = N, ['@'] = IN_CURRENT_NAME,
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
    for (;;) {
        while (class_of(lexer->text.data[at]) & lexer->name_class) at++;
        if (lexer->current || (unsigned char)lexer->text.data[at] < 0x80) return at;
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
    if (lexer->current) return;
    token->end = next_item(lexer, token->start + 1, token->end);
    while (ascii_is_space(lexer->text.data[token->end - 1])) token->end--;
}

static void lex_comment(Lexer *lexer, Token *token) {
    token->kind = TOKEN_COMMENT;
    uint32_t end = (uint32_t)lexer->text.length, depth = 0;
    for (uint32_t at = token->start; at < end; at++) {
        char c = lexer->text.data[at];
        if (c == '(') depth++;
        if (c == ')' && --depth == 0) {
            token->end = at + 1;
            return;
        }
        if (lexer->unclosed_comments > FULL_SEARCHES && at > token->start && starts_item(lexer, at)) break;
    }
    lexer->unclosed_comments++;
    end_unclosed(lexer, token);
}

static void lex_string(Lexer *lexer, Token *token, uint32_t quote) {
    token->kind = TOKEN_STRING;
    bool hopeless = quote == lexer->broken_quote || lexer->has_open_string;
    for (uint32_t at = quote + 1; at < lexer->text.length && !hopeless; at++) {
        if (lexer->text.data[at] == '\\')
            at++;
        else if (lexer->text.data[at] == '"') {
            token->end = at + 1;
            return;
        }
    }
    lexer->has_open_string |= quote != lexer->broken_quote;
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
    token->malformed = !lexer->current && (too_large || at == digits);
    token->end = token->malformed && at == digits ? name_end(lexer, at) : at;
    if (lexer->current && hex && negative) token->value = 0; // as upstream reads it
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
    if (lexer->current) return end;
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
static inline void lex_token(Lexer *lexer, Token *token) {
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
        if (!lexer->current) break;
        token->kind = at[0] == '$' ? TOKEN_DOLLAR : at[0] == '{' ? TOKEN_OPEN_BRACE : TOKEN_CLOSE_BRACE;
        return;
    case 'T':
        if (!lexer->current || at[1] != '"') break;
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

static void lex_all(Lexer *lexer, TokenList *tokens, NameTable *names) {
    Text text = lexer->text;
    uint32_t at = text_starts_with(text, "\xEF\xBB\xBF") ? 3 : 0;
    vec_reserve(tokens, text.length / 3 + 1);
    name_table_reserve(names, (uint32_t)(text.length / 48));
    if (!lexer->current && text.data[at] == '#' && text.data[at + 1] == '!') {
        vec_push(
            tokens,
            (Token){.start = at, .end = line_end(lexer, at), .kind = TOKEN_LINE_COMMENT, .role = ROLE_NONE});
        at = vec_last(tokens).end;
    }
    NameBatch batch = {0};
    while ((at = skip_blanks(lexer, at)) < text.length) {
        if (tokens->count == tokens->capacity) name_table_add_batch(names, &batch); // before the tokens move
        vec_reserve(tokens, tokens->count + 1);
        Token *token = &tokens->items[tokens->count++];
        *token = (Token){.start = at, .end = at + 1, .kind = TOKEN_NAME, .role = ROLE_NONE};
        // The commonest start, which can mean nothing else.
        if (text.data[at] >= 'a' && text.data[at] <= 'z')
            token->end = name_end(lexer, at + 1);
        else
            lex_token(lexer, token);
        if (token->kind == TOKEN_NAME)
            name_table_add_later(names, &batch, text_slice(text, token_span(*token)), &token->value);
        at = token->end;
    }
    name_table_add_batch(names, &batch);
}

static bool spans_lines(Text text) {
    return memchr(text.data, '\n', text.length) || memchr(text.data, '\r', text.length);
}

// One missing quote turns every later string inside out, so the last string is rarely the culprit. The first
// that swallows a definition is, or that spans lines and ends where a string would start.
static uint32_t find_broken_quote(const Lexer *lexer, const TokenList *tokens) {
    VEC_EACH (token, tokens) {
        if (token->kind != TOKEN_STRING || token->malformed ||
            !spans_lines(text_slice(lexer->text, token_span(*token))))
            continue;
        if (next_item(lexer, token->start + 1, token->end) < token->end) return token->start;
        char before = lexer->text.data[token->end - 2], after = lexer->text.data[token->end];
        if (ascii_is_space(before) && ((class_of(after) & IN_300K_NAME) || after == '\\'))
            return token->start;
    }
    return NO_INDEX;
}

static Lexer lexer_new(Text text, Dialect dialect) {
    bool current = dialect == DIALECT_CURRENT;
    return (Lexer){.text = text,
                   .current = current,
                   .name_class = current ? IN_CURRENT_NAME : IN_300K_NAME,
                   .broken_quote = NO_INDEX};
}

void lex(Text text, Dialect dialect, TokenList *tokens, NameTable *names) {
    Lexer lexer = lexer_new(text, dialect);
    lex_all(&lexer, tokens, names);
    uint32_t broken_quote =
        lexer.has_open_string && !lexer.current ? find_broken_quote(&lexer, tokens) : NO_INDEX;
    if (broken_quote == NO_INDEX) return;
    lexer = lexer_new(text, dialect);
    lexer.broken_quote = broken_quote;
    tokens->count = 0;
    name_table_free(names);
    lex_all(&lexer, tokens, names);
}

bool lexer_is_name(Text text, Dialect dialect) {
    if (!text.length) return false;
    char *copy = mem_copy(text.data, text.length);
    Lexer lexer = lexer_new((Text){copy, text.length}, dialect);
    Token token = {.end = 1, .kind = TOKEN_NAME};
    lex_token(&lexer, &token);
    free(copy);
    return token.kind == TOKEN_NAME && token.end == text.length;
}

bool lexer_is_operator(Text name) {
    return name.length == 1 && strchr("+-*/=<>.", name.data[0]);
}

void lexer_string_value(Text token, Buffer *out) {
    buffer_reserve(out, token.length);
    for (size_t at = token.data[0] == 'T' ? 2 : 1; at < token.length && token.data[at] != '"'; at++) {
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
