#include "compiler/checker/kept_reports.h"

typedef struct KeptReports {
    Diagnostic *diagnostics;
    Finding *findings;
    uint32_t diagnostic_count, finding_count;
} KeptReports;

ReportsMark reports_mark(const Findings *findings, const Analysis *file) {
    return (ReportsMark){diagnostics_total(&file->diagnostics), findings->list.count,
                         findings->used_leakers.count + findings->stray_calls.count};
}

bool reports_were_added(const Findings *findings, const Analysis *file, ReportsMark mark) {
    ReportsMark now = reports_mark(findings, file);
    return now.diagnostics > mark.diagnostics || now.findings > mark.findings || now.others > mark.others;
}

static bool is_within(Span inner, Span outer) {
    return inner.start >= outer.start && inner.end <= outer.end;
}

static Span shifted(Span span, uint32_t by) {
    return (Span){span.start + by, span.end + by};
}

static const char *copy_text(Arena *arena, const char *text) {
    return text ? arena_string(arena, text_of(text)) : NULL;
}

// The copy lives in `arena`. `by` may wrap around, to move it back.
static Diagnostic shifted_copy(Arena *arena, Diagnostic diagnostic, uint32_t by) {
    diagnostic.span = shifted(diagnostic.span, by);
    diagnostic.message = copy_text(arena, diagnostic.message);
    diagnostic.help = copy_text(arena, diagnostic.help);
    diagnostic.related.message = copy_text(arena, diagnostic.related.message);
    if (diagnostic.related.message) diagnostic.related.span = shifted(diagnostic.related.span, by);
    Fix *fixes = ARENA_NEW(arena, Fix, diagnostic.fix_count);
    for (uint32_t i = 0; i < diagnostic.fix_count; i++) {
        const Fix *fix = &diagnostic.fixes[i];
        fixes[i] = (Fix){copy_text(arena, fix->title), shifted(fix->span, by), copy_text(arena, fix->text)};
    }
    diagnostic.fixes = fixes;
    return diagnostic;
}

bool reports_keep(const Findings *findings, Word *word, ReportsMark mark) {
    Analysis *file = word->file;
    word->kept_reports = NULL;
    if (!reports_were_added(findings, file, mark)) return true;
    ReportsMark now = reports_mark(findings, file);
    if (now.others > mark.others || word->is_unsettled ||
        !diag_has_room(&file->diagnostics, SEVERITY_WARNING) ||
        !diag_has_room(&file->diagnostics, SEVERITY_HINT))
        return false;
    KeptReports kept = {.diagnostic_count = now.diagnostics - mark.diagnostics,
                        .finding_count = now.findings - mark.findings};
    uint32_t first = file->diagnostics.list.count - kept.diagnostic_count, token = word->definition->first;
    Span whole = syntax_definition_span(file->syntax, word->definition);
    for (uint32_t i = first; i < file->diagnostics.list.count; i++) {
        const Diagnostic *each = &file->diagnostics.list.items[i];
        if (each->related.message && (each->related.path || !is_within(each->related.span, whole)))
            return false;
    }
    kept.diagnostics = ARENA_NEW(&file->arena, Diagnostic, kept.diagnostic_count);
    for (uint32_t i = 0; i < kept.diagnostic_count; i++)
        kept.diagnostics[i] =
            shifted_copy(&file->arena, file->diagnostics.list.items[first + i], 0 - whole.start);
    kept.findings = ARENA_NEW(&file->arena, Finding, kept.finding_count);
    for (uint32_t i = 0; i < kept.finding_count; i++) {
        Finding finding = findings->list.items[mark.findings + i];
        finding.report -= first;
        finding.region = (Body){finding.region.start - token, finding.region.end - token};
        kept.findings[i] = finding;
    }
    word->kept_reports = arena_copy(&file->arena, &kept, sizeof kept);
    return true;
}

void reports_repeat(Findings *findings, const Word *word) {
    const KeptReports *kept = word->kept_reports;
    Diagnostics *all = &word->file->diagnostics;
    uint32_t first = all->list.count, token = word->definition->first;
    uint32_t start = syntax_token(word->file->syntax, token).start;
    for (uint32_t i = 0; i < kept->diagnostic_count; i++)
        diag_add_whole(all, shifted_copy(&all->arena, kept->diagnostics[i], start));
    // Past a cap, the whole file is checked again anyway.
    for (uint32_t i = 0; i < kept->finding_count && all->list.count - first == kept->diagnostic_count; i++) {
        Finding finding = kept->findings[i];
        finding.report += first;
        finding.region = (Body){finding.region.start + token, finding.region.end + token};
        if (finding.leaker) finding.leaker = word;
        vec_push(&findings->list, finding);
    }
}
