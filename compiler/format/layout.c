#include "compiler/format/layout.h"

#include "base/utf8.h"
#include "compiler/format/indenter.h"

// Lining comments up further right than this would push them out of sight.
enum { MAX_COMMENT_COLUMN = 120 };

// A comment that ends a line of code.
typedef struct {
    uint32_t token, line;
    uint32_t old_column, new_column;
} Remark;

typedef VEC(Remark) RemarkList;

static bool is_line_break(char c) {
    return c == '\n' || c == '\r';
}

static Text text_before(const Syntax *syntax, uint32_t token) {
    uint32_t start = token > 0 ? syntax_token(syntax, token - 1)->end : 0;
    return text_slice(syntax->text, (Span){start, syntax_token(syntax, token)->start});
}

bool layout_starts_line(const Syntax *syntax, uint32_t token) {
    Text space = text_before(syntax, token);
    for (size_t i = 0; i < space.length; i++) {
        if (is_line_break(space.data[i])) return true;
    }
    return token == 0;
}

static uint8_t spaces_between(const Token *left, const Token *right) {
    bool is_prefix = left->kind == TOKEN_AT || left->kind == TOKEN_DOLLAR;
    if (is_prefix && right->kind == TOKEN_NAME) return 0;
    if (left->end < right->start) return 1;
    // These read as one word, as `1+` and `p'` do, so they stay together.
    bool is_suffixed =
        left->kind == TOKEN_NUMBER && (right->kind == TOKEN_NAME || right->kind == TOKEN_NUMBER);
    bool is_closer = right->kind == TOKEN_CLOSE_BRACE || right->kind == TOKEN_CLOSE_BRACKET ||
                     right->kind == TOKEN_SEMICOLON;
    bool has_stray = left->kind == TOKEN_STRAY || right->kind == TOKEN_STRAY;
    return is_suffixed || (has_stray && !is_closer) ? 0 : 1;
}

// The column on the screen that `text` reaches if it starts at `column`.
static uint32_t column_after(Text text, uint32_t column, uint32_t tab_width) {
    for (size_t i = 0; i < text.length;) {
        uint32_t c;
        i += utf8_decode(text, i, &c);
        if (c == '\n' || c == '\r') {
            column = 0;
        } else {
            column += c == '\t' ? tab_width - column % tab_width : unicode_width(c);
        }
    }
    return column;
}

static RemarkList find_remarks(const Syntax *syntax, const Gap *gaps, uint32_t indent_width) {
    RemarkList remarks = {0};
    uint32_t old_column = 0, new_column = 0;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        old_column = column_after(text_before(syntax, i), old_column, indent_width);
        new_column = gaps[i].starts_line ? gaps[i].size * indent_width : new_column + gaps[i].size;

        const Token *token = syntax_token(syntax, i);
        bool ends_line = i + 1 == syntax->tokens.count || gaps[i + 1].starts_line;
        if (token_is_comment(token) && ends_line && !gaps[i].starts_line &&
            new_column <= MAX_COMMENT_COLUMN) {
            uint32_t line = line_index_line(&syntax->lines, token->start);
            vec_push(&remarks, (Remark){i, line, old_column, new_column});
        }
        old_column = column_after(syntax_token_text(syntax, i), old_column, indent_width);
        new_column = column_after(syntax_token_text(syntax, i), new_column, indent_width);
    }
    return remarks;
}

static bool is_directly_below(const Remark *remark, const Remark *above) {
    return remark->line == above->line + 1 && remark->old_column == above->old_column;
}

// Comments that the author lined up stay lined up, one space after the longest of their lines.
static void align_remarks(const RemarkList *remarks, Gap *gaps) {
    const Remark *all = remarks->items;
    for (uint32_t first = 0, end; first < remarks->count; first = end) {
        uint32_t column = all[first].new_column;
        for (end = first + 1; end < remarks->count && is_directly_below(&all[end], &all[end - 1]); end++) {
            if (all[end].new_column > column) column = all[end].new_column;
        }
        for (uint32_t i = first; i < end; i++) gaps[all[i].token].size += column - all[i].new_column;
    }
}

Gap *layout_gaps(const Syntax *syntax, uint32_t indent_width) {
    Gap *gaps = mem_zeroed(syntax->tokens.count + 1, sizeof *gaps);
    Indenter indenter = {.syntax = syntax};
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        bool starts_line = layout_starts_line(syntax, i);
        uint32_t level = indenter_pass(&indenter, i, starts_line);
        const Token *token = syntax_token(syntax, i);
        gaps[i] = (Gap){starts_line ? level : spaces_between(token - 1, token), starts_line};
    }
    indenter_free(&indenter);

    RemarkList remarks = find_remarks(syntax, gaps, indent_width);
    align_remarks(&remarks, gaps);
    vec_free(&remarks);
    return gaps;
}
