#include "server/ide/markup.h"

#include "base/utf8.h"

enum {
    // Many times a pop-up's width, so that only generated code is cut.
    MAX_CODE_LINE_BYTES = 1000,
    // A comment's line of this length was probably broken only because it was full.
    FULL_LINE_BYTES = 60,
};

// Gives the first line, without its newline, and moves `rest` past it.
static Text take_line(Text *rest) {
    const char *newline = memchr(rest->data, '\n', rest->length);
    Text line = {rest->data, newline ? (size_t)(newline - rest->data) : rest->length};
    size_t taken = line.length + (newline != NULL);
    *rest = (Text){rest->data + taken, rest->length - taken};
    return line;
}

static void add_clipped_lines(Buffer *out, Text text) {
    while (text.length) {
        Text line = take_line(&text), shown = utf8_truncate(line, MAX_CODE_LINE_BYTES);
        buffer_add_text(out, shown);
        if (shown.length < line.length) buffer_add_string(out, "…");
        if (text.length) buffer_add_char(out, '\n');
    }
}

static size_t longest_backtick_run(Text text) {
    size_t longest = 0;
    for (size_t i = 0, run = 0; i < text.length; i++) {
        run = text.data[i] == '`' ? run + 1 : 0;
        if (run > longest) longest = run;
    }
    return longest;
}

void markup_paragraph(Markup *markup) {
    if (markup->text.length) buffer_add_string(&markup->text, "\n\n");
}

void markup_rule(Markup *markup) {
    if (markup->markdown) buffer_add_string(&markup->text, "\n\n---");
}

static void add_fenced(Markup *markup, const char *language, Text code) {
    markup_paragraph(markup);
    if (!markup->markdown) {
        add_clipped_lines(&markup->text, code);
        return;
    }
    size_t inside = longest_backtick_run(code), fence = inside < 3 ? 3 : inside + 1;
    buffer_add_repeated(&markup->text, '`', fence);
    buffer_printf(&markup->text, "%s\n", language);
    add_clipped_lines(&markup->text, code);
    buffer_add_char(&markup->text, '\n');
    buffer_add_repeated(&markup->text, '`', fence);
}

void markup_code_block(Markup *markup, Text code) {
    add_fenced(markup, "lux", code);
}

void markup_table(Markup *markup, Text lines) {
    add_fenced(markup, "text", lines);
}

void markup_code(Markup *markup, Text code) {
    size_t inside = markup->markdown ? longest_backtick_run(code) : 0;
    buffer_add_repeated(&markup->text, '`', inside + 1);
    buffer_add_repeated(&markup->text, ' ', inside > 0);
    Text shown = utf8_truncate(code, MAX_CODE_LINE_BYTES);
    for (size_t i = 0; i < shown.length; i++) // a line break could end the paragraph, and the code with it
        buffer_add_char(&markup->text, ascii_is_space(shown.data[i]) ? ' ' : shown.data[i]);
    if (shown.length < code.length) buffer_add_string(&markup->text, "…");
    buffer_add_repeated(&markup->text, ' ', inside > 0);
    buffer_add_repeated(&markup->text, '`', inside + 1);
}

// The length of the code after the backtick at `at`, or 0 if nothing closes it on its line.
static size_t code_length(Text prose, size_t at) {
    size_t end = at + 1;
    while (end < prose.length && !strchr("`\r\n", prose.data[end])) end++;
    bool closed = end < prose.length && prose.data[end] == '`';
    bool doubled =
        (at > 0 && prose.data[at - 1] == '`') || (end + 1 < prose.length && prose.data[end + 1] == '`');
    return closed && !doubled ? end - at - 1 : 0;
}

// The dot of a line that starts like `3. `, which Markdown would renumber.
static bool ends_list_number(Text prose, size_t at) {
    size_t start = at;
    while (start > 0 && ascii_is_digit(prose.data[start - 1])) start--;
    return start < at && (start == 0 || prose.data[start - 1] == '\n') &&
           (at + 1 == prose.length || ascii_is_space(prose.data[at + 1]));
}

// Some editors show the backslash, so a sign that stands alone, as in `w * h`, goes without.
static bool needs_escape(Text prose, size_t at, bool starts_line) {
    char c = prose.data[at];
    if (c == '.' || c == ')') return ends_list_number(prose, at);
    bool alone = !starts_line && at > 0 && prose.data[at - 1] == ' ' && at + 1 < prose.length &&
                 prose.data[at + 1] == ' ';
    return c &&
           (strchr("\\`[|", c) || (!alone && strchr("*_<&~$", c)) || (starts_line && strchr("#=+->", c)));
}

void markup_prose(Markup *markup, Text prose) {
    if (!markup->markdown) {
        buffer_add_text(&markup->text, prose);
        return;
    }
    bool starts_line = !markup->text.length || text_ends_with(buffer_text(&markup->text), "\n");
    for (size_t at = 0; at < prose.length; at++) {
        char c = prose.data[at];
        size_t code = c == '`' ? code_length(prose, at) : 0;
        if (code > 0) {
            markup_code(markup, (Text){prose.data + at + 1, code});
            at += code + 1;
        } else {
            if (needs_escape(prose, at, starts_line)) buffer_add_char(&markup->text, '\\');
            buffer_add_char(&markup->text, c);
        }
        starts_line = c == '\n' || c == '\r' || (starts_line && ascii_is_space(c));
    }
}

static bool is_indented(Text line) {
    return text_starts_with(line, "  ") || text_starts_with(line, "\t");
}

static Text take_indented_lines(Text *rest) {
    Text lines = {rest->data, 0};
    while (is_indented(*rest)) {
        Text line = take_line(rest);
        lines.length = (size_t)(line.data + line.length - lines.data);
    }
    return lines;
}

void markup_comment(Markup *markup, Text comment) {
    if (!markup->markdown) {
        if (comment.length) markup_paragraph(markup);
        buffer_add_text(&markup->text, comment);
        return;
    }
    for (Text above = text_of(""); comment.length;) {
        if (is_indented(comment) && (!above.length || text_ends_with(above, ":"))) {
            markup_table(markup, take_indented_lines(&comment));
            above.length = 0;
            continue;
        }
        Text line = text_trim(take_line(&comment));
        if (line.length && above.length) {
            bool runs_on = above.length >= FULL_LINE_BYTES && !text_starts_with(line, "- ");
            buffer_add_string(&markup->text, runs_on ? "\n" : "  \n");
        } else if (line.length) {
            markup_paragraph(markup);
        }
        markup_prose(markup, line);
        above = line;
    }
}

void markup_printf(Markup *markup, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *prose = mem_vprintf(format, arguments);
    va_end(arguments);
    markup_prose(markup, text_of(prose));
    free(prose);
}
