#include "compiler/format/format.h"

#include <assert.h>

#include "base/utf8.h"
#include "compiler/format/indenter.h"
#include "compiler/format/layout.h"

// Room for the deepest indentation, which is wider than any gap within a line.
enum { LONGEST_RUN = MAX_INDENT_LEVELS * MAX_INDENT_WIDTH };

typedef struct {
    const Syntax *syntax;
    FormatOptions options;
    Span lines; // edits that start outside these lines, both ends included, are dropped
    FormatEdits *edits;
    const char *spaces, *tabs; // the ends of two long runs, whose tails serve all edits
} EditWriter;

static const char *end_of_run(Arena *arena, char c) {
    char *run = arena_alloc(arena, LONGEST_RUN + 1);
    memset(run, c, LONGEST_RUN);
    return run + LONGEST_RUN;
}

static EditWriter writer_start(const Syntax *syntax, Span lines, FormatOptions options, FormatEdits *edits) {
    if (options.indent_width == 0) options.indent_width = DEFAULT_INDENT_WIDTH;
    if (options.indent_width > MAX_INDENT_WIDTH) options.indent_width = MAX_INDENT_WIDTH;
    const char *spaces = end_of_run(&edits->arena, ' '), *tabs = end_of_run(&edits->arena, '\t');
    return (EditWriter){syntax, options, lines, edits, spaces, tabs};
}

static const char *indentation(const EditWriter *writer, uint32_t level) {
    if (writer->options.use_tabs) return writer->tabs - level;
    return writer->spaces - (size_t)level * writer->options.indent_width;
}

static const char *text_of_gap(const EditWriter *writer, Gap gap) {
    if (!gap.starts_line) return writer->spaces - gap.size;
    if (gap.alignment == 0) return indentation(writer, gap.size);
    return arena_printf(&writer->edits->arena, "%s%s", indentation(writer, gap.size),
                        writer->spaces - gap.alignment);
}

static void replace(EditWriter *writer, Span span, const char *text) {
    if (span.start < writer->lines.start || span.start > writer->lines.end) return;
    if (text_is(text_slice(writer->syntax->text, span), text)) return;
    assert(text_trim(text_of(text)).length == 0);
    vec_push(&writer->edits->list, (FormatEdit){span, text});
}

// Clears the white space before each line break in `space`, and returns what follows the last.
static Span trim_line_ends(EditWriter *writer, Span space) {
    const char *text = writer->syntax->text.data;
    for (uint32_t at = space.start; at < space.end; at++) {
        if (text[at] != '\n' && text[at] != '\r') continue;
        bool would_make_crlf = text[at] == '\n' && space.start > 0 && text[space.start - 1] == '\r';
        if (!would_make_crlf) replace(writer, (Span){space.start, at}, "");
        space.start = at + 1;
    }
    return space;
}

static const char *first_line_ending(const Syntax *syntax) {
    const char *ending = syntax->text.data + line_index_span(&syntax->lines, 0).end;
    if (ending[0] != '\r') return "\n";
    return ending[1] == '\n' ? "\r\n" : "\r";
}

static void end_file(EditWriter *writer) {
    const Syntax *syntax = writer->syntax;
    Token last = syntax_token_before(syntax, syntax->tokens.count);
    Span rest = trim_line_ends(
        writer, (Span){last.end ? last.end : utf8_mark_length(syntax->text), (uint32_t)syntax->text.length});
    // An unclosed string or comment, which the current dialect allows, would swallow a new line ending.
    bool is_unclosed = last.malformed && last.kind != TOKEN_NUMBER;
    bool needs_ending = last.end && rest.start == last.end && !is_unclosed;
    replace(writer, rest, needs_ending ? first_line_ending(syntax) : "");
}

static Span lines_touched(const Syntax *syntax, Span range) {
    uint32_t first = line_index_line(&syntax->lines, range.start);
    bool stops_short = range.end > range.start && range.end < syntax->text.length;
    uint32_t last = line_index_line(&syntax->lines, stops_short ? range.end - 1 : range.end);
    return (Span){line_index_span(&syntax->lines, first).start, line_index_span(&syntax->lines, last).end};
}

// At the very start of a file, these would become a comment and a byte-order mark.
static bool is_special_at_start(const Syntax *syntax, Token token) {
    Text rest = text_slice(syntax->text, (Span){token.start, (uint32_t)syntax->text.length});
    return text_starts_with(rest, "#!") || utf8_mark_length(rest) > 0;
}

static void apply(Text text, const FormatEdits *edits, Buffer *out) {
    Span rest = {0, (uint32_t)text.length};
    VEC_EACH (edit, &edits->list) {
        buffer_add_text(out, text_slice(text, (Span){rest.start, edit->span.start}));
        buffer_add_string(out, edit->text);
        rest.start = edit->span.end;
    }
    buffer_add_text(out, text_slice(text, rest));
}

// Signs of the dialect are looked for by 300K's rules. Where stray characters make those pair the quotes
// differently, spaces can decide whether a sign is seen.
static bool loses_the_sign(const Syntax *syntax, const FormatEdits *edits) {
    if (!syntax->sign || !edits->list.count) return false;
    Buffer text = {0};
    apply(syntax->text, edits, &text);
    Syntax *after = syntax_parse(buffer_text(&text), DIALECT_AUTO);
    bool is_lost = !after->sign;
    syntax_free(after);
    buffer_free(&text);
    return is_lost;
}

bool format_range(const Syntax *syntax, Span range, FormatOptions options, FormatEdits *edits) {
    if (syntax_has_errors(syntax)) return false;
    EditWriter writer = writer_start(syntax, lines_touched(syntax, range), options, edits);
    Gap *gaps = layout_gaps(syntax, writer.options.indent_width);
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        Span space = trim_line_ends(
            &writer,
            (Span){i > 0 ? syntax_token(syntax, i - 1).end : utf8_mark_length(syntax->text), token.start});
        if (space.start == utf8_mark_length(syntax->text) && is_special_at_start(syntax, token)) continue;
        replace(&writer, space, text_of_gap(&writer, gaps[i]));
    }
    end_file(&writer);
    free(gaps);
    if (loses_the_sign(syntax, edits)) edits->list.count = 0;
    return true;
}

bool format_text(const Syntax *syntax, FormatOptions options, Buffer *out) {
    FormatEdits edits = {0};
    if (!format_range(syntax, (Span){0, (uint32_t)syntax->text.length}, options, &edits)) return false;
    apply(syntax->text, &edits, out);
    format_edits_free(&edits);
    return true;
}

void format_indent_line(const Syntax *syntax, uint32_t line, FormatOptions options, FormatEdits *edits) {
    if (line >= syntax->lines.starts.count) return;
    Span span = line_index_span(&syntax->lines, line);
    if (line == 0) span.start = utf8_mark_length(syntax->text);
    uint32_t next = syntax_token_from(syntax, span.start);
    uint32_t next_start = next < syntax->tokens.count ? syntax_token(syntax, next).start : UINT32_MAX;
    Token previous = syntax_token_before(syntax, next);
    if (next_start < span.start || (previous.malformed && previous.end == span.start)) return;

    Indenter indenter = {.syntax = syntax};
    for (uint32_t i = 0; i < next; i++) indenter_pass(&indenter, i, gap_starts_line(syntax, i));
    bool is_blank = next_start >= span.end;
    uint32_t level = is_blank ? indenter_inner_level(&indenter) : indenter_pass(&indenter, next, true);
    indenter_free(&indenter);

    EditWriter writer = writer_start(syntax, span, options, edits);
    replace(&writer, (Span){span.start, is_blank ? span.end : next_start}, indentation(&writer, level));
}

void format_edits_free(FormatEdits *edits) {
    vec_free(&edits->list);
    arena_free(&edits->arena);
}
