#include "compiler/checker/silence.h"

static uint32_t line_of(const Syntax *syntax, uint32_t token) {
    return line_index_line(&syntax->lines, syntax_token(syntax, token).start);
}

// The definition or, in top-level code, the line. The comments above it and after its end belong to it.
static Body covering_tokens(const Syntax *syntax, uint32_t offset) {
    uint32_t token = syntax_token_from(syntax, offset);
    if (token == syntax->tokens.count) return (Body){0, 0};
    uint32_t definition = syntax_definition_at(syntax, token);
    Body tokens = definition == NO_INDEX ? (Body){token, token + 1}
                                         : definition_tokens(&syntax->definitions.items[definition]);
    if (definition == NO_INDEX)
        tokens.start =
            syntax_token_from(syntax, line_index_span(&syntax->lines, line_of(syntax, token)).start);
    uint32_t line_end = line_index_span(&syntax->lines, line_of(syntax, tokens.end - 1)).end;
    while (tokens.end < syntax->tokens.count && syntax_token(syntax, tokens.end).start < line_end &&
           (definition == NO_INDEX || token_is_comment(syntax_token(syntax, tokens.end))))
        tokens.end++;
    return (Body){syntax_comments_above(syntax, tokens.start), tokens.end};
}

void silence_allowed_warnings(Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    Span covered = {0, 0};
    uint64_t allowed = 0;
    _Static_assert(DIAG_CODE_COUNT <= 64, "each code needs a bit");
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        if (diagnostic->severity == SEVERITY_ERROR) continue;
        uint32_t offset = diagnostic->span.start;
        if (offset < covered.start || offset >= covered.end) {
            Body tokens = covering_tokens(syntax, offset);
            allowed = 0;
            for (uint32_t i = tokens.start; i < tokens.end; i++) {
                DiagnosticCode code;
                Text name = syntax_allowed_code(syntax, i);
                if (name.length && diagnostic_code_from_name(name, &code)) allowed |= (uint64_t)1 << code;
            }
            // One definition may have many warnings.
            uint32_t definition = tokens.start < tokens.end
                                      ? syntax_definition_at(syntax, syntax_token_from(syntax, offset))
                                      : NO_INDEX;
            covered = definition == NO_INDEX
                          ? (Span){0, 0}
                          : syntax_definition_span(syntax, &syntax->definitions.items[definition]);
        }
        if (allowed >> diagnostic->code & 1) diag_withdraw(&analysis->diagnostics, diagnostic);
    }
}

void check_allow_comment(Analysis *analysis, uint32_t token) {
    Text name = syntax_allowed_code(analysis->syntax, token);
    DiagnosticCode code;
    if (!name.length || diagnostic_code_from_name(name, &code)) return;
    Diagnostics *all = &analysis->diagnostics;
    uint32_t start = (uint32_t)(name.data - analysis->syntax->text.data);
    Diagnostic *warning = diag_add(all, DIAG_UNKNOWN_CODE, (Span){start, start + (uint32_t)name.length},
                                   "`%s` is not the code of a warning, so this comment silences nothing",
                                   diag_quote(all, name));
    diag_help(all, warning, "each warning shows its code, such as `uneven-loop`");
}
