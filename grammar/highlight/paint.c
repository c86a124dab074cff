#include "grammar/highlight/paint.h"

#include <assert.h>

#include "base/report.h"

static const unsigned char HIGHLIGHTS[] = {
#include "highlights.inc"
};

typedef struct {
    const char *name;     // a class, or the start of several; the last row that fits wins
    const char *terminal; // SGR parameters, from the palette that every theme adapts
    const char *css;
} Colour;

static const Colour COLOURS[] = {
    {"comment", "90", "#6e7781"},         {"number", "33", "#b35900"},
    {"constant", "33", "#b35900"},        {"string", "32", "#1a7f37"},
    {"string-escape", "1;32", "#116329"}, {"function", "1;34", "#0550ae"},
    {"function-call", "34", "#0969da"},   {"function-builtin", "36", "#1b7c83"},
    {"operator", "36", "#1b7c83"},        {"keyword", "35", "#8250df"},
    {"module", "31", "#cf222e"},          {"type", "31", "#cf222e"},
    {"property", "33", "#b35900"},        {"variable", "3;33", "#953800"},
};

// Which capture colours a byte. Zeroed, it is none.
typedef struct {
    uint8_t rank; // one more than the pattern's place in the query
    uint8_t capture;
} ByteColour;

// The caller frees the result, which has a stroke for each byte.
static ByteColour *find_strokes(const TSQuery *query, const TSTree *tree, size_t length) {
    ByteColour *strokes = mem_zeroed(length + 1, sizeof *strokes);
    TSQueryCursor *cursor = ts_query_cursor_new();
    ts_query_cursor_exec(cursor, query, ts_tree_root_node(tree));
    for (TSQueryMatch match; ts_query_cursor_next_match(cursor, &match);) {
        for (uint32_t i = 0; i < match.capture_count; i++) {
            ByteColour stroke = {match.pattern_index + 1, match.captures[i].index};
            Span span = node_span(match.captures[i].node);
            for (uint32_t at = span.start; at < span.end; at++) {
                if (stroke.rank > strokes[at].rank) strokes[at] = stroke;
            }
        }
    }
    ts_query_cursor_delete(cursor);
    return strokes;
}

static void set_class_name(const TSQuery *query, ByteColour stroke, Buffer *name) {
    buffer_truncate(name, 0);
    if (stroke.rank == 0) return;
    uint32_t length;
    const char *capture = ts_query_capture_name_for_id(query, stroke.capture, &length);
    for (uint32_t i = 0; i < length; i++) buffer_add_char(name, capture[i] == '.' ? '-' : capture[i]);
}

static const Colour *colour_of(Text class_name) {
    const Colour *colour = NULL;
    for (size_t i = 0; i < COUNT_OF(COLOURS); i++) {
        if (text_starts_with(class_name, COLOURS[i].name)) colour = &COLOURS[i];
    }
    return colour;
}

// How a character is written that must not be shown as a symbol, or NULL for any other.
static const char *special_spelling(char c, PaintMedium medium) {
    bool html = medium == PAINT_HTML;
    switch (c) {
    case '\t': return "\t";
    case '&': return html ? "&amp;" : NULL;
    case '<': return html ? "&lt;" : NULL;
    case '>': return html ? "&gt;" : NULL;
    case '"': return html ? "&quot;" : NULL;
    default: return NULL;
    }
}

static void add_escaped(Text text, PaintMedium medium, Buffer *out) {
    Span plain = {0, 0};
    for (; plain.end < text.length; plain.end++) {
        const char *spelling = special_spelling(text.data[plain.end], medium);
        if (!spelling) continue;
        report_add_printable(out, text_slice(text, plain));
        buffer_add_string(out, spelling);
        plain.start = plain.end + 1;
    }
    report_add_printable(out, text_slice(text, plain));
}

static void add_run(Text text, Text class_name, PaintMedium medium, Buffer *out) {
    const Colour *colour = medium == PAINT_TERMINAL ? colour_of(class_name) : NULL;
    bool is_span = medium == PAINT_HTML && class_name.length > 0;
    if (colour) buffer_printf(out, "\x1b[%sm", colour->terminal);
    if (is_span) buffer_printf(out, "<span class=\"%.*s\">", TEXT_ARG(class_name));
    add_escaped(text, medium, out);
    if (is_span) buffer_add_string(out, "</span>");
    if (colour) buffer_add_string(out, "\x1b[0m");
}

// How many bytes end the line at `at`, or 0.
static uint32_t line_ending_length(Text text, uint32_t at) {
    if (text.data[at] == '\r') return at + 1 < text.length && text.data[at + 1] == '\n' ? 2 : 1;
    return text.data[at] == '\n';
}

// No run goes past a line's end, where a pager such as less forgets the colour.
static uint32_t end_of_run(const ByteColour *strokes, Text text, uint32_t start) {
    uint32_t end = start;
    while (end < text.length && memcmp(&strokes[end], &strokes[start], sizeof *strokes) == 0 &&
           line_ending_length(text, end) == 0) {
        end++;
    }
    return end;
}

void paint(const TSTree *tree, Text text, PaintMedium medium, Buffer *out) {
    uint32_t error_offset;
    TSQueryError error;
    TSQuery *query = ts_query_new(ts_tree_language(tree), (const char *)HIGHLIGHTS, sizeof HIGHLIGHTS,
                                  &error_offset, &error);
    assert(query && ts_query_pattern_count(query) < UINT8_MAX);
    ByteColour *strokes = find_strokes(query, tree, text.length);
    Buffer class_name = {0};

    if (medium == PAINT_HTML) buffer_add_string(out, "<pre class=\"lux\"><code>");
    for (Span run = {0, 0}; run.start < text.length; run.start = run.end) {
        uint32_t ending = line_ending_length(text, run.start);
        if (ending > 0) {
            // After a lone CR, a terminal would print the next line over this one.
            buffer_add_string(out, ending == 2 ? "\r\n" : "\n");
            run.end += ending;
            continue;
        }
        run.end = end_of_run(strokes, text, run.start);
        set_class_name(query, strokes[run.start], &class_name);
        add_run(text_slice(text, run), buffer_text(&class_name), medium, out);
    }
    if (medium == PAINT_HTML) buffer_add_string(out, "</code></pre>\n");

    buffer_free(&class_name);
    free(strokes);
    ts_query_delete(query);
}

void paint_style_sheet(Buffer *out) {
    for (size_t i = 0; i < COUNT_OF(COLOURS); i++) {
        buffer_printf(out, ".lux [class|=\"%s\"] { color: %s; }\n", COLOURS[i].name, COLOURS[i].css);
    }
}
