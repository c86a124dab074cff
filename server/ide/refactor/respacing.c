#include "server/ide/refactor/respacing.h"

#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/source_lines.h"

static bool is_all_blank(Text text) {
    for (size_t i = 0; i < text.length; i++) {
        if (!is_blank(text.data[i])) return false;
    }
    return true;
}

// Indenting a line is asked for on every Enter, and must not cost a parse of the file. How far a line is
// indented matters only to an `@`, and to where an unclosed string or comment ends.
static bool only_indents(const Edit *edit) {
    const Syntax *syntax = edit->file->syntax;
    uint32_t next = syntax_token_from(syntax, edit->span.start),
             line = line_index_line(&syntax->lines, edit->span.start);
    if (next < syntax->tokens.count &&
        (syntax_token(syntax, next).start < edit->span.end || syntax->text.data[edit->span.end] == '@' ||
         syntax->text.data[syntax_token(syntax, next).start] == '#'))
        return false;
    if (next > 0 && syntax_token(syntax, next - 1).malformed) return false;
    Span start = {line_index_span(&syntax->lines, line).start, edit->span.end};
    while (is_blank(syntax->text.data[start.end])) start.end++;
    return syntax->text.data[start.end] != '@' && is_all_blank(text_slice(syntax->text, start)) &&
           is_all_blank(text_of(edit->text));
}

static bool is_same_token(const Syntax *before, const Syntax *after, uint32_t token) {
    if (token >= before->tokens.count || token >= after->tokens.count) return false;
    Token old = syntax_token(before, token), now = syntax_token(after, token);
    Text old_text = syntax_token_text(before, token), new_text = syntax_token_text(after, token);
    if (old.kind == TOKEN_LINE_COMMENT) old_text = text_trim(old_text), new_text = text_trim(new_text);
    return old.kind == now.kind && old.role == now.role && text_equal(old_text, new_text);
}

static const char *compare(Arena *arena, const Analysis *file, const Syntax *after) {
    const Syntax *before = file->syntax;
    if (after->dialect != before->dialect)
        return arena_printf(arena, "%s would be read in the other dialect.", path_name(file->path));
    uint32_t token = 0;
    while (is_same_token(before, after, token)) token++;
    if (token == before->tokens.count && token == after->tokens.count) return NULL;
    if (token == before->tokens.count)
        return arena_printf(arena, "%s would gain code.", path_name(file->path));
    return arena_printf(arena, "The text on %s would be read differently.", code_place(arena, file, token));
}

// Parses the new text of a file. If the old text had its dialect from a setting or an includer, the new one
// keeps that. Otherwise the dialect is recognised again, since white space could make or break a sign of it.
static Syntax *parse_like(const Syntax *old, Text text) {
    if (old->dialect == DIALECT_WITH_SIGNS)
        return syntax_parse(text, old->sign ? DIALECT_AUTO : old->dialect);
    Syntax *recognised = syntax_parse(text, DIALECT_AUTO);
    if (!recognised->sign) return recognised;
    Syntax *old_recognised = syntax_parse(old->text, DIALECT_AUTO);
    bool was_overruled = old_recognised->sign != NULL;
    syntax_free(old_recognised);
    if (!was_overruled) return recognised;
    syntax_free(recognised);
    return syntax_parse(text, old->dialect);
}

const char *respacing_refusal(Arena *arena, const Change *change) {
    bool is_plain = true;
    VEC_EACH (edit, &change->edits) is_plain = is_plain && only_indents(edit);
    if (is_plain) return NULL;

    const Analysis *file = change->edits.items[0].file;
    Buffer text = {0};
    change_apply(change, file, &text);
    Syntax *after = parse_like(file->syntax, buffer_text(&text));
    const char *refusal = compare(arena, file, after);
    syntax_free(after);
    buffer_free(&text);
    return refusal;
}
