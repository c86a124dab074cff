#include "base/report.h"

#include "base/utf8.h"

// A longer line is shown only around the culprit.
enum { BYTES_BEFORE = 80, BYTES_SHOWN = 200, TAB_WIDTH = 4 };

typedef struct {
    const char *bold, *severity, *gutter, *reset;
} Palette;

const char *severity_name(Severity severity) {
    static const char *const NAMES[] = {"error", "warning", "hint", "note"};
    return NAMES[severity];
}

static Palette palette(Severity severity, bool colour) {
    static const char *const COLOURS[] = {"\033[1;31m", "\033[1;33m", "\033[1;36m", "\033[1;32m"};
    return colour ? (Palette){"\033[1m", COLOURS[severity], "\033[1;34m", "\033[0m"}
                  : (Palette){"", "", "", ""};
}

static bool reorders_text(uint32_t c) {
    return (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

// Returns the width in terminal cells.
static size_t add_cells(Buffer *out, Text text) {
    size_t cells = 0;
    for (size_t at = 0; at < text.length;) {
        uint32_t c;
        at += utf8_decode(text, at, &c);
        if (c == '\t') {
            buffer_add_repeated(out, ' ', TAB_WIDTH);
            cells += TAB_WIDTH;
            continue;
        }
        if (c < ' ')
            c += 0x2400; // Unicode's pictures of the controls
        else if ((c >= 0x7F && c < 0xA0) || reorders_text(c))
            c = UTF8_REPLACEMENT;
        buffer_add_code_point(out, c);
        cells += unicode_width(c);
    }
    return cells;
}

void report_add_printable(Buffer *out, Text text) {
    add_cells(out, text);
}

static void add_heading(const Report *report, Palette p, Buffer *out) {
    buffer_add_string(out, p.bold);
    add_cells(out, text_of(report->path));
    if (report->lines) {
        Position at = line_index_position(report->lines, report->span.start, COLUMN_CODE_POINTS);
        buffer_printf(out, ":%u:%u", report->lines_above + at.line + 1, at.column + 1);
    }
    buffer_printf(out, ":%s %s%s:%s %s", p.reset, p.severity, severity_name(report->severity), p.reset,
                  p.bold);
    add_cells(out, text_of(report->message));
    buffer_add_string(out, p.reset);
    if (report->code) buffer_printf(out, " [%s]", report->code);
    buffer_add_char(out, '\n');
}

static uint32_t clamp(uint32_t value, Span range) {
    return value < range.start ? range.start : value > range.end ? range.end : value;
}

static void add_excerpt(const Report *report, uint32_t line, int gutter, Palette p, Buffer *out) {
    Text text = report->lines->text;
    Span whole = line_index_span(report->lines, line), shown = whole;
    uint32_t start = clamp(report->span.start, whole);
    if (whole.end - whole.start > BYTES_SHOWN && start - whole.start > BYTES_BEFORE)
        shown.start = start - BYTES_BEFORE;
    while (shown.start < start && utf8_is_continuation(text.data[shown.start])) shown.start++;
    shown.end = shown.start + (uint32_t)utf8_truncate(text_slice(text, shown), BYTES_SHOWN).length;
    if (shown.end < start) shown.end = start;
    uint32_t end = clamp(report->span.end, (Span){start, shown.end});

    buffer_printf(out, "%s%*u |%s ", p.gutter, gutter, report->lines_above + line + 1, p.reset);
    size_t indent = add_cells(out, text_of(shown.start > whole.start ? "…" : ""));
    indent += add_cells(out, text_slice(text, (Span){shown.start, start}));
    size_t carets = add_cells(out, text_slice(text, (Span){start, end}));
    add_cells(out, text_slice(text, (Span){end, shown.end}));
    buffer_printf(out, "%s\n%s%*s |%s ", shown.end < whole.end ? "…" : "", p.gutter, gutter, "", p.reset);
    buffer_add_repeated(out, ' ', indent);
    buffer_add_string(out, p.severity);
    buffer_add_repeated(out, '^', carets ? carets : 1);
    if (report->label) {
        buffer_add_char(out, ' ');
        add_cells(out, text_of(report->label));
    }
    buffer_printf(out, "%s\n", p.reset);
}

void report_render(const Report *report, bool colour, Buffer *out) {
    Palette p = palette(report->severity, colour);
    uint32_t line = report->lines ? line_index_line(report->lines, report->span.start) : 0;
    int gutter = report->lines_above + line + 1 < 100000 ? 5 : 8;
    add_heading(report, p, out);
    if (report->lines) add_excerpt(report, line, gutter, p, out);
    if (!report->help) return;
    buffer_printf(out, "%s%*s =%s %shelp:%s ", p.gutter, gutter, "", p.reset, p.bold, p.reset);
    add_cells(out, text_of(report->help));
    buffer_add_char(out, '\n');
}
