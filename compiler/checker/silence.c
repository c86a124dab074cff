#include "compiler/checker/silence.h"

// A bit for each code.
typedef uint64_t CodeSet;
_Static_assert(DIAG_CODE_COUNT <= 64, "each code needs a bit");

static Span line_of(const Syntax *syntax, uint32_t token) {
    return line_index_span(&syntax->lines,
                           line_index_line(&syntax->lines, syntax_token(syntax, token).start));
}

// The definition or, in top-level code, the line. The comments above it and after its end belong to it.
static Body tokens_around(const Syntax *syntax, uint32_t token) {
    uint32_t definition = syntax_definition_at(syntax, token);
    Body tokens = definition == NO_INDEX
                      ? (Body){syntax_token_from(syntax, line_of(syntax, token).start), token + 1}
                      : definition_tokens(&syntax->definitions.items[definition]);
    uint32_t line_end = line_of(syntax, tokens.end - 1).end;
    while (tokens.end < syntax->tokens.count && syntax_token(syntax, tokens.end).start < line_end &&
           (definition == NO_INDEX || token_is_comment(syntax_token(syntax, tokens.end))))
        tokens.end++;
    return (Body){syntax_comments_above(syntax, tokens.start), tokens.end};
}

static void report_unknown_code(Analysis *analysis, Text name) {
    Diagnostics *all = &analysis->diagnostics;
    uint32_t start = (uint32_t)(name.data - analysis->syntax->text.data);
    Diagnostic *warning = diag_add(all, DIAG_UNKNOWN_CODE, (Span){start, start + (uint32_t)name.length},
                                   "`%s` is not the code of a warning, so this comment silences nothing",
                                   diag_quote(all, name));
    diag_help(all, warning, "each warning shows its code, such as `uneven-loop`");
}

static CodeSet read_allowed_codes(Analysis *analysis, Body tokens) {
    CodeSet allowed = 0;
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        DiagnosticCode code;
        if (!token_is_comment(syntax_token(analysis->syntax, i))) continue;
        Text name = syntax_allowed_code(analysis->syntax, i);
        if (name.length && diagnostic_code_from_name(name, &code))
            allowed |= (CodeSet)1 << code;
        else if (name.length)
            report_unknown_code(analysis, name);
    }
    return allowed;
}

void silence_allowed_warnings(Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    Diagnostics *all = &analysis->diagnostics;
    // One definition or line may have many warnings in a row.
    Span read = {0, 0};
    bool has_read_a_definition = false;
    CodeSet allowed = 0;
    for (uint32_t i = 0, count = all->list.count; i < count; i++) {
        uint32_t offset = all->list.items[i].span.start;
        if (all->list.items[i].severity == SEVERITY_ERROR) continue;
        uint32_t token = syntax_token_from(syntax, offset);
        if (token == syntax->tokens.count) continue;
        uint32_t definition = syntax_definition_at(syntax, token);
        if (offset < read.start || offset >= read.end || has_read_a_definition != (definition != NO_INDEX)) {
            has_read_a_definition = definition != NO_INDEX;
            read = has_read_a_definition
                       ? syntax_definition_span(syntax, &syntax->definitions.items[definition])
                       : line_of(syntax, token);
            allowed = read_allowed_codes(analysis, tokens_around(syntax, token));
        }
        if (allowed >> all->list.items[i].code & 1) diag_withdraw(all, &all->list.items[i]);
    }
}
