#include "compiler/codegen/problem.h"

#include "base/os/path.h"

ProblemPlace problem_place(const LineIndex *lines, uint32_t byte_offset) {
    Position position = line_index_position(lines, byte_offset, COLUMN_CODE_POINTS);
    uint32_t utf16_column = line_index_position(lines, byte_offset, COLUMN_UTF16).column;
    return (ProblemPlace){position.line + 1, position.column + 1, utf16_column + 1};
}

char *problems_display_path(const Problems *problems, const char *path) {
    if (path[0] != '/') return mem_string(path);
    if (!problems->given_path) return path_for_display(path);
    char *given = path_absolute(problems->given_path);
    const char *rest = path_below(given, path);
    char *shown = strcmp(given, path) == 0 ? mem_string(problems->given_path)
                  : rest                   ? path_join(problems->given_path, rest)
                                           : path_for_display(path);
    char *styled = path_in_system_style(shown);
    free(shown);
    free(given);
    return styled;
}

static const char *keep(Problems *problems, const char *string) {
    return string ? arena_string(&problems->arena, text_of(string)) : NULL;
}

// With `diagnostic`, the report also shows its related place.
static void add(Problems *problems, Report report, const Diagnostic *diagnostic) {
    char *display_path = problems_display_path(problems, report.path);
    Problem problem = {.severity = report.severity,
                       .code = keep(problems, report.code),
                       .message = keep(problems, report.message),
                       .help = keep(problems, report.help),
                       .path = keep(problems, report.path),
                       .display_path = keep(problems, display_path)};
    free(display_path);
    if (report.lines) {
        problem.start = problem_place(report.lines, report.span.start);
        problem.end = problem_place(report.lines, report.span.end);
    }

    Buffer text = {0};
    report.path = problem.display_path;
    if (diagnostic)
        diagnostic_render(diagnostic, report.path, report.lines, problems->colour, &text);
    else
        report_render(&report, problems->colour, &text);
    problem.report = keep(problems, buffer_string(&text));
    buffer_free(&text);

    vec_push(&problems->list, problem);
    problems->counts[problem.severity]++;
}

void problems_add(Problems *problems, Report report) {
    add(problems, report, NULL);
}

void problems_add_diagnostic(Problems *problems, const Diagnostic *diagnostic, const char *path,
                             const LineIndex *lines) {
    add(problems, diagnostic_report(diagnostic, path, lines), diagnostic);
}

static bool has_message(const Problems *problems, const char *message) {
    VEC_EACH (problem, &problems->list) {
        if (strcmp(problem->message, message) == 0) return true;
    }
    return false;
}

void problems_add_file(Problems *problems, const Analysis *file) {
    VEC_EACH (diagnostic, &file->diagnostics.list) {
        // Each file below a broken lux.json has the same error.
        if (diagnostic->code == DIAG_BAD_CONFIG && has_message(problems, diagnostic->message)) continue;
        problems_add_diagnostic(problems, diagnostic, file->path, &file->syntax->lines);
    }
}

void problems_add_unreadable(Problems *problems, const char *path, FileResult failure) {
    const char *code = failure.status == FILE_TOO_LARGE ? diagnostic_code_name(DIAG_LIMIT_EXCEEDED)
                       : failure.status == FILE_BINARY  ? "binary-file"
                                                        : "unreadable-file";
    const char *message = arena_printf(&problems->arena, "cannot read this file: %s", failure.reason);
    bool may_be_image = failure.status == FILE_BINARY && path_has_extension(path, ".bin");
    problems_add(problems,
                 (Report){.path = strcmp(path, "-") == 0 ? STDIN_PATH : path,
                          .severity = SEVERITY_ERROR,
                          .message = message,
                          .code = code,
                          .help = may_be_image ? "if it is a compiled image, run it with `nux`" : NULL});
}

const Problem *problems_first_error(const Problems *problems) {
    VEC_EACH (problem, &problems->list) {
        if (problem->severity == SEVERITY_ERROR) return problem;
    }
    return NULL;
}

void problems_render(const Problems *problems, Severity least, Buffer *out) {
    VEC_EACH (problem, &problems->list) {
        if (problem->severity <= least) buffer_add_string(out, problem->report);
    }
}

void problems_free(Problems *problems) {
    vec_free(&problems->list);
    arena_free(&problems->arena);
}
