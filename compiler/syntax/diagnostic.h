// diagnostic.h: the problems found in one file.
// Invariant: a code's name never changes. Messages put the user's text in `backticks`, and are plain text.
#pragma once

#include "base/arena.h"
#include "base/report.h"
#include "base/vec.h"

//    id, name, usual severity, whether an editor should fade the text
#define DIAGNOSTIC_CODES(X) \
    X(UNKNOWN_WORD, "unknown-word", ERROR, false) \
    X(UNKNOWN_MODULE, "unknown-module", ERROR, false) \
    X(UNCLOSED_DEFINITION, "unclosed-definition", ERROR, false) \
    X(UNCLOSED_QUOTATION, "unclosed-quotation", ERROR, false) \
    X(UNCLOSED_STRING, "unclosed-string", ERROR, false) \
    X(UNCLOSED_COMMENT, "unclosed-comment", ERROR, false) \
    X(UNEXPECTED_TOKEN, "unexpected-token", ERROR, false) \
    X(BAD_NUMBER, "bad-number", ERROR, false) \
    X(BAD_NAME, "bad-name", ERROR, false) \
    X(BAD_CHARACTER, "bad-character", ERROR, false) \
    X(LIMIT_EXCEEDED, "limit-exceeded", ERROR, false) \
    X(BAD_CONFIG, "bad-config", ERROR, false) \
    X(MISSING_INCLUDE, "missing-include", ERROR, false) \
    X(MISSING_QUOTATION, "missing-quotation", ERROR, false) \
    X(BAD_FRAME, "bad-frame", ERROR, false) \
    X(UNUSABLE_WORD, "unusable-word", ERROR, false) \
    X(STACK_UNDERFLOW, "stack-underflow", WARNING, false) \
    X(EFFECT_MISMATCH, "effect-mismatch", WARNING, false) \
    X(UNEVEN_BRANCHES, "uneven-branches", WARNING, false) \
    X(UNEVEN_LOOP, "uneven-loop", WARNING, false) \
    X(NOT_A_QUOTATION, "not-a-quotation", WARNING, false) \
    X(UNUSED_QUOTATION, "unused-quotation", WARNING, false) \
    X(ENDLESS_RECURSION, "endless-recursion", WARNING, false) \
    X(DIVISION_BY_ZERO, "division-by-zero", WARNING, false) \
    X(SPLIT_NUMBER, "split-number", WARNING, false) \
    X(REDEFINED, "redefined", WARNING, false) \
    X(SHADOWS_BUILTIN, "shadows-builtin", WARNING, false) \
    X(FRAME_MISMATCH, "frame-mismatch", WARNING, false) \
    X(UNEXPECTED_EFFECT, "unexpected-effect", WARNING, false) \
    X(CALLBACK_MISMATCH, "callback-mismatch", WARNING, false) \
    X(LEFTOVER_VALUE, "leftover-value", WARNING, false) \
    X(LOOP_STACK_MISMATCH, "loop-stack-mismatch", WARNING, false) \
    X(ADDRESS_AS_VALUE, "address-as-value", WARNING, false) \
    X(NUMBER_AS_ADDRESS, "number-as-address", WARNING, false) \
    X(BAD_OFFSET, "bad-offset", WARNING, false) \
    X(INVERTED_FLAG, "inverted-flag", WARNING, false) \
    X(UNKNOWN_CODE, "unknown-code", WARNING, false) \
    X(ENCODING, "encoding", WARNING, false) \
    X(UNUSED_WORD, "unused-word", HINT, true) \
    X(UNUSED_LOCAL, "unused-local", HINT, true) \
    X(UNUSED_IMPORT, "unused-import", HINT, true) \
    X(UNREACHABLE_CODE, "unreachable-code", HINT, true) \
    X(LOOP_TEST_DUP, "loop-test-dup", HINT, true) \
    X(NEEDLESS_EXIT, "needless-exit", HINT, false)

#define AS_DIAGNOSTIC_CODE(id, ...) DIAG_##id,
typedef enum { DIAGNOSTIC_CODES(AS_DIAGNOSTIC_CODE) DIAG_CODE_COUNT } DiagnosticCode;

// Nobody reads more, and an editor slows down under them. Past a cap, one limit-exceeded says so.
enum { MAX_ERRORS = 1000, MAX_WARNINGS = 1000, MAX_HINTS = 200, MAX_FIXES = 3 };

// One replacement in the diagnostic's own file.
typedef struct {
    const char *title;
    Span span;
    const char *text;
} Fix;

typedef struct {
    DiagnosticCode code;
    Severity severity;
    Span span;
    const char *message;
    const char *help; // what to do about it, or NULL
    struct {
        const char *message; // NULL if there is no related place
        const char *path;    // NULL for the same file
        Span span;
        const LineIndex *lines; // of that other file
    } related;
    const Fix *fixes; // best first
    uint32_t fix_count;
    bool is_withdrawn;
    bool fixes_are_guesses; // none is sure enough to be taken unread
} Diagnostic;

typedef struct {
    VEC(Diagnostic) list;
    uint32_t counts[SEVERITY_NOTE]; // by severity, those past the caps included
    Arena arena;
    Diagnostic overflow; // stands in for each one that is past a cap
} Diagnostics;

const char *diagnostic_code_name(DiagnosticCode code);
bool diagnostic_code_from_name(Text name, DiagnosticCode *code);
bool diagnostic_marks_unnecessary(DiagnosticCode code);
// Without the related place. It borrows from all three arguments.
Report diagnostic_report(const Diagnostic *diagnostic, const char *path, const LineIndex *lines);
// Adds the report for a terminal, with the related place as a note.
void diagnostic_render(const Diagnostic *diagnostic, const char *path, const LineIndex *lines, bool colour,
                       Buffer *out);

// The result is never NULL, and is valid until the next one is added.
Diagnostic *diag_add(Diagnostics *all, DiagnosticCode code, Span span, const char *format, ...)
    PRINTF_LIKE(4);
Diagnostic *diag_add_as(Diagnostics *all, Severity severity, DiagnosticCode code, Span span,
                        const char *format, ...) PRINTF_LIKE(5);
// Its texts must last as long as `all`.
void diag_add_whole(Diagnostics *all, Diagnostic diagnostic);
void diag_help(Diagnostics *all, Diagnostic *diagnostic, const char *format, ...) PRINTF_LIKE(3);
void diag_relate(Diagnostics *all, Diagnostic *diagnostic, Span span, const char *format, ...) PRINTF_LIKE(4);
void diag_fix(Diagnostics *all, Diagnostic *diagnostic, Span span, Text text, const char *title_format, ...)
    PRINTF_LIKE(5);
// Takes back one that turns out to be wrong, or the echo of another. It stays in the list until that is
// finished.
void diag_withdraw(Diagnostics *all, Diagnostic *diagnostic);
// A name or other piece of the user's text, cut to a length that suits a message.
const char *diag_quote(Diagnostics *all, Text text);
// Whether any more of this severity would be kept.
bool diag_has_room(const Diagnostics *all, Severity severity);

// How many have been added, those past the caps included.
static inline uint32_t diagnostics_total(const Diagnostics *all) {
    return all->counts[SEVERITY_ERROR] + all->counts[SEVERITY_WARNING] + all->counts[SEVERITY_HINT];
}

// Adds those of `from`, which keeps owning their texts.
void diagnostics_borrow(Diagnostics *all, const Diagnostics *from);
// Sorts by position, drops repeats, and says so if a cap was passed.
void diagnostics_finish(Diagnostics *all);
void diagnostics_free(Diagnostics *all);
