#include "compiler/format/layout.h"

#include "compiler/format/indenter.h"
#include "compiler/format/tables.h"

static uint8_t spaces_between(Token left, Token right) {
    bool is_prefix = left.kind == TOKEN_AT || left.kind == TOKEN_DOLLAR;
    if (is_prefix && right.kind == TOKEN_NAME) return 0;
    if (left.end < right.start) return 1;
    // These read as one word, as `1+` and `p'` do, so they stay together.
    bool is_suffixed = left.kind == TOKEN_NUMBER && (right.kind == TOKEN_NAME || right.kind == TOKEN_NUMBER);
    bool is_closer =
        right.kind == TOKEN_CLOSE_BRACE || right.kind == TOKEN_CLOSE_BRACKET || right.kind == TOKEN_SEMICOLON;
    bool has_stray = left.kind == TOKEN_STRAY || right.kind == TOKEN_STRAY;
    return is_suffixed || (has_stray && !is_closer) ? 0 : 1;
}

Gap *layout_gaps(const Syntax *syntax, uint32_t indent_width) {
    Gap *gaps = mem_zeroed(syntax->tokens.count + 1, sizeof *gaps);
    Indenter indenter = {.syntax = syntax};
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        bool starts_line = gap_starts_line(syntax, i);
        uint32_t level = indenter_pass(&indenter, i, starts_line);
        Token token = syntax_token(syntax, i);
        gaps[i] = (Gap){starts_line ? level : spaces_between(syntax_token_before(syntax, i), token),
                        starts_line, .alignment = 0};
    }
    indenter_free(&indenter);
    tables_align(syntax, indent_width, gaps);
    return gaps;
}
