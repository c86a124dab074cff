// problem.h: diagnostics copied out of a project, ready to be shown.
#pragma once

#include "base/os/file.h"
#include "compiler/names/analysis.h"

#define STDIN_PATH "<stdin>"

// Counted from 1; all zero if a problem concerns its file as a whole.
typedef struct {
    uint32_t line, column, utf16_column; // `column` is in code points
} ProblemPlace;

typedef struct {
    Severity severity;
    const char *code, *message;
    const char *help;         // or NULL
    const char *path;         // absolute, or a name in <angle brackets>
    const char *display_path; // as `report` shows it
    ProblemPlace start, end;
    const char *report; // for a terminal, with the source line and a caret
} Problem;

// Zeroed, it is empty.
typedef struct {
    VEC(Problem) list;
    uint32_t counts[SEVERITY_NOTE]; // by severity
    bool colour;
    const char *given_path; // a file or folder as the user wrote it, or NULL
    Arena arena;
} Problems;

// `report` gives the severity, code, message and help, and the place unless it has no lines.
void problems_add(Problems *problems, Report report);
void problems_add_diagnostic(Problems *problems, const Diagnostic *diagnostic, const char *path,
                             const LineIndex *lines);
void problems_add_file(Problems *problems, const Analysis *file);
void problems_add_unreadable(Problems *problems, const char *path, FileResult failure);
// NULL if there is none.
const Problem *problems_first_error(const Problems *problems);
// Adds the report of each problem that is at least this severe.
void problems_render(const Problems *problems, Severity least, Buffer *out);
void problems_free(Problems *problems);

ProblemPlace problem_place(const LineIndex *lines, uint32_t byte_offset);
// `path` as the user gave it, else as path_for_display has it. The caller frees it.
char *problems_display_path(const Problems *problems, const char *path);
