#include "tests/format/laws.h"

static const char *compare_tokens(const Syntax *before, const Syntax *after) {
    if (before->dialect != after->dialect) return "the dialect changed";
    if (before->tokens.count != after->tokens.count) return "the number of tokens changed";
    for (uint32_t i = 0; i < before->tokens.count; i++) {
        Token was = syntax_token(before, i), is = syntax_token(after, i);
        if (!text_equal(syntax_token_text(before, i), syntax_token_text(after, i))) return "a token changed";
        if (was.role != is.role) return "a token's meaning changed";
        if (line_index_line(&before->lines, was.start) != line_index_line(&after->lines, is.start)) {
            return "a token moved to another line";
        }
    }
    return NULL;
}

static bool has_edits(const Syntax *syntax, FormatOptions options) {
    FormatEdits edits = {0};
    bool has_any =
        !format_range(syntax, (Span){0, syntax->text.length}, options, &edits) || edits.list.count > 0;
    format_edits_free(&edits);
    return has_any;
}

// The last line stands for all: reaching it passes every token.
static bool indents_with_white_space_only(const Syntax *syntax, FormatOptions options) {
    FormatEdits edits = {0};
    format_indent_line(syntax, syntax->lines.starts.count - 1, options, &edits);
    bool is_sound = true;
    VEC_EACH (edit, &edits.list) {
        uint32_t next = syntax_token_from(syntax, edit->span.start);
        is_sound &= next == syntax->tokens.count || syntax_token(syntax, next).start >= edit->span.end;
    }
    format_edits_free(&edits);
    return is_sound;
}

const char *format_broken_law(Text text, Dialect dialect, FormatOptions options) {
    Syntax *before = syntax_parse(text, dialect);
    Buffer formatted = {0};
    const char *broken = NULL;
    if (format_text(before, options, &formatted)) {
        Syntax *after = syntax_parse(buffer_text(&formatted), dialect);
        broken = compare_tokens(before, after);
        if (!broken && has_edits(after, options)) broken = "a second pass has more to do";
        syntax_free(after);
    } else if (!syntax_has_errors(before) || formatted.length > 0) {
        broken = "it gave up without cause, or half-way";
    }
    if (!broken && !indents_with_white_space_only(before, options))
        broken = "indenting a line touches a token";
    buffer_free(&formatted);
    syntax_free(before);
    return broken;
}
