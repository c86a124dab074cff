#include "compiler/syntax/diagnostic.h"

#include "base/os/path.h"
#include "base/utf8.h"

enum { LONGEST_QUOTE = 60 };

#define AS_ROW(id, name, severity, unnecessary) {name, SEVERITY_##severity, unnecessary},
static const struct {
    const char *name;
    Severity severity;
    bool unnecessary;
} CODES[] = {DIAGNOSTIC_CODES(AS_ROW)};

static const uint32_t CAPS[] = {MAX_ERRORS, MAX_WARNINGS, MAX_HINTS};

const char *diagnostic_code_name(DiagnosticCode code) {
    return CODES[code].name;
}

bool diagnostic_code_from_name(Text name, DiagnosticCode *code) {
    for (*code = 0; *code < DIAG_CODE_COUNT; ++*code)
        if (text_is(name, CODES[*code].name)) return true;
    return false;
}

bool diagnostic_marks_unnecessary(DiagnosticCode code) {
    return CODES[code].unnecessary;
}

Report diagnostic_report(const Diagnostic *diagnostic, const char *path, const LineIndex *lines) {
    return (Report){.path = path,
                    .lines = lines,
                    .span = diagnostic->span,
                    .severity = diagnostic->severity,
                    .message = diagnostic->message,
                    .code = diagnostic_code_name(diagnostic->code),
                    .help = diagnostic->help};
}

void diagnostic_render(const Diagnostic *diagnostic, const char *path, const LineIndex *lines, bool colour,
                       Buffer *out) {
    Report report = diagnostic_report(diagnostic, path, lines);
    report_render(&report, colour, out);
    if (!diagnostic->related.message) return;
    char *other = diagnostic->related.path ? path_for_display(diagnostic->related.path) : NULL;
    Report note = {.path = other ? other : path,
                   .lines = other ? diagnostic->related.lines : lines,
                   .span = diagnostic->related.span,
                   .severity = SEVERITY_NOTE,
                   .message = diagnostic->related.message};
    report_render(&note, colour, out);
    free(other);
}

bool diag_has_room(const Diagnostics *all, Severity severity) {
    return all->counts[severity] < CAPS[severity];
}

static Diagnostic *add(Diagnostics *all, Diagnostic diagnostic) {
    if (all->counts[diagnostic.severity]++ >= CAPS[diagnostic.severity]) return &all->overflow;
    vec_push(&all->list, diagnostic);
    return &vec_last(&all->list);
}

static Diagnostic *add_formatted(Diagnostics *all, Diagnostic diagnostic, const char *format,
                                 va_list arguments) {
    if (diag_has_room(all, diagnostic.severity))
        diagnostic.message = arena_vprintf(&all->arena, format, arguments);
    return add(all, diagnostic);
}

Diagnostic *diag_add(Diagnostics *all, DiagnosticCode code, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *added = add_formatted(
        all, (Diagnostic){.code = code, .severity = CODES[code].severity, .span = span}, format, arguments);
    va_end(arguments);
    return added;
}

Diagnostic *diag_add_as(Diagnostics *all, Severity severity, DiagnosticCode code, Span span,
                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *added =
        add_formatted(all, (Diagnostic){.code = code, .severity = severity, .span = span}, format, arguments);
    va_end(arguments);
    return added;
}

void diag_add_whole(Diagnostics *all, Diagnostic diagnostic) {
    add(all, diagnostic);
}

void diag_help(Diagnostics *all, Diagnostic *diagnostic, const char *format, ...) {
    if (diagnostic == &all->overflow) return;
    va_list arguments;
    va_start(arguments, format);
    diagnostic->help = arena_vprintf(&all->arena, format, arguments);
    va_end(arguments);
}

void diag_relate(Diagnostics *all, Diagnostic *diagnostic, Span span, const char *format, ...) {
    if (diagnostic == &all->overflow) return;
    va_list arguments;
    va_start(arguments, format);
    diagnostic->related.message = arena_vprintf(&all->arena, format, arguments);
    diagnostic->related.span = span;
    va_end(arguments);
}

void diag_fix(Diagnostics *all, Diagnostic *diagnostic, Span span, Text text, const char *title_format, ...) {
    if (diagnostic == &all->overflow || diagnostic->fix_count == MAX_FIXES) return;
    Fix *fixes = ARENA_NEW(&all->arena, Fix, diagnostic->fix_count + 1);
    for (uint32_t i = 0; i < diagnostic->fix_count; i++) fixes[i] = diagnostic->fixes[i];
    va_list arguments;
    va_start(arguments, title_format);
    fixes[diagnostic->fix_count++] =
        (Fix){arena_vprintf(&all->arena, title_format, arguments), span, arena_string(&all->arena, text)};
    va_end(arguments);
    diagnostic->fixes = fixes;
}

void diag_withdraw(Diagnostics *all, Diagnostic *diagnostic) {
    if (!diagnostic->is_withdrawn) all->counts[diagnostic->severity]--;
    diagnostic->is_withdrawn = true;
}

const char *diag_quote(Diagnostics *all, Text text) {
    Text shown = utf8_truncate(text, LONGEST_QUOTE);
    for (size_t i = 0; i < shown.length; i++)
        if ((unsigned char)shown.data[i] < ' ' && shown.data[i] != '\t') shown.length = i;
    if (shown.length == text.length) return arena_string(&all->arena, text);
    return arena_printf(&all->arena, "%.*s…", TEXT_ARG(shown));
}

void diagnostics_borrow(Diagnostics *all, const Diagnostics *from) {
    uint32_t before[SEVERITY_NOTE];
    memcpy(before, all->counts, sizeof before);
    VEC_EACH (diagnostic, &from->list) add(all, *diagnostic);
    for (size_t severity = 0; severity < COUNT_OF(before); severity++)
        all->counts[severity] = before[severity] + from->counts[severity];
}

static int compare_places(const Diagnostic *a, const Diagnostic *b) {
    if (a->span.start != b->span.start) return a->span.start < b->span.start ? -1 : 1;
    if (a->span.end != b->span.end) return a->span.end < b->span.end ? -1 : 1;
    return (int)a->code - (int)b->code;
}

static int compare_diagnostics(const void *a, const void *b) {
    int order = compare_places(a, b);
    return order ? order : strcmp(((const Diagnostic *)a)->message, ((const Diagnostic *)b)->message);
}

void diagnostics_finish(Diagnostics *all) {
    vec_keep_if(diagnostic, &all->list, !diagnostic->is_withdrawn);
    vec_sort(&all->list, compare_diagnostics);
    VEC_EACH (diagnostic, &all->list) {
        if (diagnostic > all->list.items && compare_places(diagnostic - 1, diagnostic) == 0)
            all->counts[diagnostic->severity]--;
    }
    vec_remove_repeats(&all->list, compare_places);
    for (Severity severity = SEVERITY_ERROR; severity <= SEVERITY_WARNING && all->list.count; severity++) {
        if (all->counts[severity] <= CAPS[severity]) continue;
        const char *message = arena_printf(&all->arena, "too many %ss: only %u of %u are shown",
                                           severity_name(severity), CAPS[severity], all->counts[severity]);
        uint32_t end = vec_last(&all->list).span.end;
        vec_push(&all->list, (Diagnostic){.code = DIAG_LIMIT_EXCEEDED,
                                          .severity = severity,
                                          .span = {end, end},
                                          .message = message});
    }
}

void diagnostics_free(Diagnostics *all) {
    vec_free(&all->list);
    arena_free(&all->arena);
    *all = (Diagnostics){0};
}
