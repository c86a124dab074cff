#include "server/ide/refactor/code.h"

#include "base/os/path.h"
#include "server/ide/source_lines.h"

Body code_body_around(const Syntax *syntax, uint32_t token) {
    uint32_t quotation = syntax_quotation_at(syntax, token);
    if (syntax_token(syntax, token).role == ROLE_QUOTATION)
        quotation = syntax->quotations.items[quotation].parent;
    if (quotation != NO_INDEX) return syntax->quotations.items[quotation].body;
    uint32_t definition = syntax_definition_at(syntax, token);
    return definition == NO_INDEX ? syntax_top_level(syntax) : syntax->definitions.items[definition].body;
}

bool code_is_last(const Syntax *syntax, uint32_t token) {
    Body body = code_body_around(syntax, token);
    return syntax_next_code(syntax, body, token) == body.end;
}

Body code_trimmed(const Syntax *syntax, Body tokens) {
    while (tokens.start < tokens.end && token_is_comment(syntax_token(syntax, tokens.start))) tokens.start++;
    while (tokens.start < tokens.end && token_is_comment(syntax_token(syntax, tokens.end - 1))) tokens.end--;
    return tokens;
}

Span code_span(const Syntax *syntax, Body tokens) {
    return (Span){syntax_token(syntax, tokens.start).start, syntax_token(syntax, tokens.end - 1).end};
}

Span code_definition_with_comments(const Syntax *syntax, const Definition *definition) {
    Span span = syntax_definition_span(syntax, definition);
    span.start = syntax_token(syntax, syntax_comments_above(syntax, definition->first)).start;
    uint32_t next = syntax_token_from(syntax, span.end), end = span.end;
    for (; next < syntax->tokens.count && !token_starts_line(syntax, next); next++) {
        if (!token_is_comment(syntax_token(syntax, next))) return span;
        end = syntax_token(syntax, next).end;
    }
    return (Span){span.start, end};
}

const char *code_place(Arena *arena, const Analysis *file, uint32_t token) {
    uint32_t line = line_index_line(&file->syntax->lines, syntax_token(file->syntax, token).start);
    return arena_printf(arena, "line %u of %s", line + 1, path_name(file->path));
}

Body code_tokens_in(const Syntax *syntax, Span span) {
    Body tokens = {syntax_token_from(syntax, span.start), syntax_token_from(syntax, span.end)};
    if (span.start < span.end && tokens.end < syntax->tokens.count &&
        syntax_token(syntax, tokens.end).start < span.end)
        tokens.end++;
    return tokens;
}

bool code_calls(const Analysis *file, uint32_t token, BuiltinOp op) {
    const Builtin *builtin = analysis_builtin_at(file, token);
    return builtin && builtin->op == op;
}

uint32_t code_find_exit(const Analysis *file, Body code) {
    const Syntax *syntax = file->syntax;
    for (uint32_t i = syntax_first_code(syntax, code); i < code.end; i = syntax_next_code(syntax, code, i)) {
        if (code_calls(file, i, BUILTIN_EXIT) || code_calls(file, i, BUILTIN_JUMP)) return i;
    }
    return NO_INDEX;
}

int code_open_frames(const Syntax *syntax, Body code) {
    int open = 0;
    for (uint32_t i = syntax_first_code(syntax, code); i < code.end && open >= 0;
         i = syntax_next_code(syntax, code, i)) {
        TokenRole role = syntax_token(syntax, i).role;
        open += (role == ROLE_FRAME) - (role == ROLE_UNGIRD);
    }
    return open;
}

static bool is_before_closer(const Syntax *syntax, uint32_t token) {
    do token++;
    while (token < syntax->tokens.count && token_is_comment(syntax_token(syntax, token)));
    if (token == syntax->tokens.count) return false;
    TokenKind kind = syntax_token(syntax, token).kind;
    return kind == TOKEN_SEMICOLON || kind == TOKEN_CLOSE_BRACKET;
}

const bool *code_unless_keeps_quotation(Arena *arena, const Analysis *file) {
    const Syntax *syntax = file->syntax;
    bool *keeps = ARENA_NEW(arena, bool, syntax->tokens.count);
    uint32_t scope_ends[2] = {0}; // the furthest so far, of top-level code and of words
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (token.role != ROLE_LOCAL_NAME && !code_calls(file, i, BUILTIN_UNLESS)) continue;
        uint32_t *scope_end = &scope_ends[syntax_definition_at(syntax, i) != NO_INDEX];
        if (token.role != ROLE_LOCAL_NAME)
            keeps[i] = *scope_end <= i && is_before_closer(syntax, i);
        else if (token.value > *scope_end)
            *scope_end = token.value;
    }
    return keeps;
}

bool code_is_frame_output(Token token) {
    return token.role == ROLE_STACK_COMMENT && !token_is_comment(token);
}

void code_locals_in_scope(const Syntax *syntax, uint32_t offset, IndexList *locals) {
    if (!dialect_rules(syntax->dialect)->has_locals) return;
    uint32_t next = syntax_token_from(syntax, offset);
    uint32_t definition = next ? syntax_definition_at(syntax, next - 1) : NO_INDEX;
    uint32_t first = definition == NO_INDEX ? 0 : syntax->definitions.items[definition].first;
    for (uint32_t i = first; i < next; i++) {
        Token token = syntax_token(syntax, i);
        if (token.role == ROLE_LOCAL_NAME && token.value >= next) vec_push(locals, i);
    }
}

// The indentation of the code's shallowest line. A first line that opens the word is not one of the body's.
static size_t shallowest_line(const Syntax *syntax, Body code) {
    size_t least = SIZE_MAX;
    uint32_t definition = syntax_definition_at(syntax, code.start);
    uint32_t start = syntax_token(syntax, code.start).start;
    if (definition == NO_INDEX ||
        !span_is_one_line(
            syntax,
            (Span){syntax_definition_span(syntax, &syntax->definitions.items[definition]).start, start}))
        least = line_indentation(syntax, start).length;
    for (uint32_t i = code.start + 1; i < code.end; i++) {
        if (!token_starts_line(syntax, i)) continue;
        size_t depth = line_indentation(syntax, syntax_token(syntax, i).start).length;
        if (depth < least) least = depth;
    }
    return least;
}

static void add_gap(const Syntax *syntax, uint32_t token, size_t margin, CopyLayout layout, Buffer *out) {
    Span gap = {syntax_token(syntax, token - 1).end, syntax_token(syntax, token).start};
    uint32_t breaks = line_index_line(&syntax->lines, gap.end) - line_index_line(&syntax->lines, gap.start);
    if (breaks == 0) {
        buffer_add_text(out, text_slice(syntax->text, gap));
        return;
    }
    while (breaks--) buffer_add_string(out, layout.line_ending);
    Text own = line_indentation(syntax, gap.end);
    buffer_add_text(out, layout.indentation);
    buffer_add_text(out, (Text){own.data + margin, own.length - margin});
}

void code_add_copy(const Syntax *syntax, Body code, CopyLayout layout, Buffer *out) {
    if (code.start == code.end) return;
    size_t margin = shallowest_line(syntax, code);
    for (uint32_t i = code.start; i < code.end; i++) {
        if (code_is_frame_output(syntax_token(syntax, i))) continue;
        if (i > code.start) add_gap(syntax, i, margin, layout, out);
        const char *spelling = layout.spellings ? layout.spellings[i - code.start] : NULL;
        buffer_add_text(out, spelling ? text_of(spelling) : syntax_token_text(syntax, i));
    }
}
