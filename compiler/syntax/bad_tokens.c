// The messages for text that the lexer could not use, or that the dialect reads in a surprising way.
#include "base/utf8.h"
#include "compiler/syntax/parser.h"

static void report_curly_quotes(Parser *parser, Span span, Text text) {
    enum { QUOTE_BYTES = 3 };
    Diagnostics *all = parser->diagnostics;
    Diagnostic *error = diag_add(all, DIAG_BAD_CHARACTER, span, "curly quotes do not make a string");
    diag_help(all, error, "write strings between straight quotes: \"like this\"");
    size_t closer = text_ends_with(text, "\"") ? 1 : QUOTE_BYTES;
    Text inside = {text.data + QUOTE_BYTES,
                   text.length > QUOTE_BYTES ? text.length - QUOTE_BYTES - closer : 0};
    char *straight = mem_printf("\"%.*s%s", TEXT_ARG(inside), text.length > QUOTE_BYTES ? "\"" : "");
    diag_fix(all, error, span, text_of(straight), "Straighten the quotes");
    free(straight);
}

static void report_character_literal(Parser *parser, Span span, Text text) {
    Diagnostics *all = parser->diagnostics;
    uint32_t c;
    utf8_decode(text, 1, &c);
    if (c == '\\' && text.length == 4)
        c = text.data[2] == 'n'   ? '\n'
            : text.data[2] == 't' ? '\t'
            : text.data[2] == 'r' ? '\r'
                                  : (uint32_t)text.data[2];
    Diagnostic *error = diag_add(all, DIAG_BAD_CHARACTER, span, "LUX has no character literals");
    diag_help(all, error, "write the character's code, `%u`, or print it with a string", c);
    diag_fix(all, error, span, text_of(arena_printf(&all->arena, "%u", c)), "Change to `%u`", c);
}

static const char *advice_on(uint32_t c) {
    switch (c) {
    case '{':
    case '}': return "quotations are written `[ … ]`";
    case ',': return "values are separated by spaces alone";
    case '$': return "hexadecimal numbers start with `0x`, and a quotation such as `[ name ]` passes a word";
    case '#': return "the counted loop is `#:`, and comments start with `//`";
    case '\'': return "strings are written between double quotes, and names cannot hold `'`";
    default: return NULL;
    }
}

void report_stray(Parser *parser) {
    Diagnostics *all = parser->diagnostics;
    Span span = parser_span(parser, parser->at);
    Text text = parser_text(parser, parser->at);
    uint32_t c;
    utf8_decode(text, 0, &c);
    if (c == ')') {
        diag_fix(all, diag_add(all, DIAG_UNEXPECTED_TOKEN, span, "this `)` closes no comment"), span,
                 text_of(""), "Remove the `)`");
    } else if (c >= 0x80) {
        report_curly_quotes(parser, span, text);
    } else if (c == '\'' && text.length > 1) {
        report_character_literal(parser, span, text);
    } else if (text.length > 1) {
        span.end = span.start + 1;
        Diagnostic *error =
            diag_add(all, DIAG_BAD_CHARACTER, span, "`%c` does not start a comment in LUX", (char)c);
        diag_help(all, error, "write `// …` or `( … )`");
        diag_fix(all, error, span, text_of("//"), "Change to `//`");
    } else if (c < ' ' || c == 0x7F) {
        Diagnostic *error =
            diag_add(all, DIAG_BAD_CHARACTER, span, "the control character U+%04X cannot stand here", c);
        diag_fix(all, error, span, text_of(""), "Remove the character");
    } else {
        Diagnostic *error =
            diag_add(all, DIAG_BAD_CHARACTER, span, "the character %s%c%s has no meaning in LUX",
                     c == '`' ? "" : "`", (char)c, c == '`' ? "" : "`");
        if (advice_on(c)) diag_help(all, error, "%s", advice_on(c));
    }
}

static void report_bad_number(Parser *parser) {
    Diagnostics *all = parser->diagnostics;
    Span span = parser_span(parser, parser->at);
    Text text = parser_text(parser, parser->at);
    const char *digits = text.data + (text.data[0] == '-'), *quoted = parser_quote(parser, parser->at);
    bool hex = ascii_lower(digits[1]) == 'x';
    if (hex && ascii_hex_value(digits[2]) < 0) {
        diag_add(all, DIAG_BAD_NUMBER, span, "`%s` needs hexadecimal digits after its `0x`", quoted);
        return;
    }
    Diagnostic *error = diag_add(all, DIAG_BAD_NUMBER, span, "`%s` does not fit in 32 bits", quoted);
    diag_help(all, error, "numbers run from -2147483648 to 2147483647, or in hexadecimal up to 0xFFFFFFFF");
}

void report_malformed(Parser *parser) {
    Diagnostics *all = parser->diagnostics;
    const Token *token = &parser->tokens[parser->at];
    if (token->kind == TOKEN_NUMBER) {
        report_bad_number(parser);
        return;
    }
    // Upstream accepts both, and loses the rest of the file. As a path, that rest would name no file.
    bool is_path = parser->unclosed_path == parser->at;
    Severity severity =
        parser->rules->unclosed_text_runs_to_end && !is_path ? SEVERITY_WARNING : SEVERITY_ERROR;
    Span opener = {token->start, token->start + 1};
    if (token->kind == TOKEN_STRING) {
        Diagnostic *error =
            diag_add_as(all, severity, DIAG_UNCLOSED_STRING, opener, "this string is never closed");
        diag_help(all, error, "end it with `\"`; a quote inside a string is written `\\\"`");
        offer_closing_quote(parser, error);
    } else {
        Diagnostic *error =
            diag_add_as(all, severity, DIAG_UNCLOSED_COMMENT, opener, "this comment is never closed");
        diag_help(all, error, "end it with `)`; comments nest, so each `(` inside needs its own");
        offer_closing_parenthesis(parser, error);
    }
}

// Upstream reads both as 0.
void check_hex_quirk(Parser *parser) {
    Text text = parser_text(parser, parser->at);
    bool is_negative_hex = text.length > 2 && text.data[0] == '-' && ascii_lower(text.data[2]) == 'x';
    if (is_negative_hex || text_is_fold(text, "0x"))
        diag_add_as(parser->diagnostics, SEVERITY_WARNING, DIAG_BAD_NUMBER, parser_span(parser, parser->at),
                    "`%s` is read as 0 in this dialect", parser_quote(parser, parser->at));
}

// Real code counts on a `,` or `'` being dropped. Nobody counts on that for a letter or a typeset minus.
void check_dropped_character(Parser *parser) {
    uint32_t c;
    Span span = parser_span(parser, parser->at);
    span.end = span.start + (uint32_t)utf8_decode(parser->syntax->text, span.start, &c);
    bool continues_run = parser->at > 0 && parser->tokens[parser->at - 1].end == span.start &&
                         (uint8_t)parser->syntax->text.data[span.start - 1] >= 0x80;
    if (c < 0x80 || c == BYTE_ORDER_MARK || unicode_is_space(c) || continues_run) return;
    Diagnostics *all = parser->diagnostics;
    Diagnostic *warning = diag_add_as(all, SEVERITY_WARNING, DIAG_BAD_CHARACTER, span,
                                      "`%s` (U+%04X) is read as a space in this dialect",
                                      diag_quote(all, text_slice(parser->syntax->text, span)), c);
    diag_help(all, warning, "outside strings and comments, write only ASCII");
}

void report_lone_at_sign(Parser *parser) {
    Diagnostic *warning = diag_add_as(parser->diagnostics, SEVERITY_WARNING, DIAG_UNEXPECTED_TOKEN,
                                      parser_span(parser, parser->at), "this `@` does nothing");
    diag_help(parser->diagnostics, warning, "did you mean `LOADI`? It is what Forth calls `@`");
}

static void check_string_length(Parser *parser, uint32_t token) {
    Buffer value = {0};
    lexer_string_value(parser_text(parser, token), &value);
    if (value.length > MAX_STRING_BYTES)
        diag_add_as(parser->diagnostics, SEVERITY_WARNING, DIAG_LIMIT_EXCEEDED, parser_span(parser, token),
                    "this string has %zu bytes, and is cut after %d", value.length, MAX_STRING_BYTES);
    buffer_free(&value);
}

void check_token_lengths(Parser *parser) {
    for (uint32_t i = parser->section_start; i < parser->at; i++) {
        const Token *token = &parser->tokens[i];
        uint32_t length = token->end - token->start;
        if (token->kind == TOKEN_NAME && length > MAX_NAME_BYTES)
            diag_add(parser->diagnostics, DIAG_LIMIT_EXCEEDED, token_span(*token),
                     "a name has at most %d characters, and this one has %u", MAX_NAME_BYTES, length);
        else if (token->role == ROLE_STRING && length > MAX_STRING_BYTES)
            check_string_length(parser, i);
    }
}
