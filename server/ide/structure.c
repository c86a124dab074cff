#include "server/ide/structure.h"

static uint32_t line_of(const Syntax *syntax, uint32_t offset) {
    return line_index_line(&syntax->lines, offset);
}

static void add_fold(const Syntax *syntax, Span span, FoldKind kind, FoldList *folds) {
    // Most spans are short and lie on one line. Seeing that in the text spares two searches of all the lines.
    enum { SHORT_SPAN_BYTES = 256 };
    Text text = text_slice(syntax->text, span);
    if (text.length <= SHORT_SPAN_BYTES && !memchr(text.data, '\n', text.length) &&
        !memchr(text.data, '\r', text.length))
        return;
    Fold fold = {line_of(syntax, span.start), line_of(syntax, span.end - 1), kind};
    if (fold.first_line < fold.last_line) vec_push(folds, fold);
}

static bool starts_its_line(const Syntax *syntax, uint32_t token) {
    return token == 0 || line_of(syntax, syntax_token(syntax, token - 1).end - 1) <
                             line_of(syntax, syntax_token(syntax, token).start);
}

// A closing line stays in sight if the closer starts it, since it may go on, as in `] [` or `] ?:`.
static void add_block_fold(const Syntax *syntax, Span span, Body body, bool closed, FoldList *folds) {
    if (closed && starts_its_line(syntax, body.end))
        span.end = syntax->lines.starts.items[line_of(syntax, syntax_token(syntax, body.end).start)];
    add_fold(syntax, span, FOLD_CODE, folds);
}

// Joins spans on neighbouring lines. An empty span ends the run.
static void extend_run(const Syntax *syntax, Span *run, Span next, FoldKind kind, FoldList *folds) {
    if (run->end && next.end && line_of(syntax, next.start) <= line_of(syntax, run->end - 1) + 1) {
        run->end = next.end;
        return;
    }
    if (run->end) add_fold(syntax, *run, kind, folds);
    *run = next;
}

static void add_token_folds(const Syntax *syntax, FoldList *folds) {
    Span comments = {0};
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        bool joins = token_is_comment(token) && starts_its_line(syntax, i);
        extend_run(syntax, &comments, joins ? token_span(token) : (Span){0}, FOLD_COMMENT, folds);
        if (token_is_comment(token) && !joins) add_fold(syntax, token_span(token), FOLD_COMMENT, folds);
        if (token.kind == TOKEN_STRING) add_fold(syntax, token_span(token), FOLD_CODE, folds);
    }
    extend_run(syntax, &comments, (Span){0}, FOLD_COMMENT, folds);
}

static int compare_first_lines(const Fold *a, const Fold *b) {
    return (a->first_line > b->first_line) - (a->first_line < b->first_line);
}

static int compare_folds(const void *left, const void *right) {
    const Fold *a = left, *b = right;
    if (a->first_line != b->first_line) return compare_first_lines(a, b);
    if (a->last_line != b->last_line) return a->last_line > b->last_line ? -1 : 1;
    return (int)a->kind - (int)b->kind;
}

void structure_folds(const Syntax *syntax, FoldList *folds) {
    Outline outline = {0};
    outline_of(syntax, &outline);
    VEC_EACH (item, &outline) {
        if (item->kind == OUTLINE_MODULE || item->kind == OUTLINE_RECORD)
            add_fold(syntax, item->span, FOLD_CODE, folds);
    }
    vec_free(&outline);
    VEC_EACH (definition, &syntax->definitions) {
        if (definition->kind == DEFINITION_WORD)
            add_block_fold(syntax, syntax_definition_span(syntax, definition), definition->body,
                           definition->closed, folds);
    }
    VEC_EACH (quotation, &syntax->quotations)
        add_block_fold(syntax, syntax_quotation_span(syntax, quotation), quotation->body, quotation->closed,
                       folds);
    Span imports = {0};
    VEC_EACH (directive, &syntax->directives) {
        bool loads = directive->kind == DIRECTIVE_IMPORT || directive->kind == DIRECTIVE_INCLUDE;
        extend_run(syntax, &imports, loads ? syntax_directive_span(syntax, directive) : (Span){0},
                   FOLD_IMPORTS, folds);
    }
    extend_run(syntax, &imports, (Span){0}, FOLD_IMPORTS, folds);
    add_token_folds(syntax, folds);

    vec_sort(folds, compare_folds);
    vec_remove_repeats(folds, compare_first_lines);
}

// ---- Selections

static void widen(SpanList *spans, uint32_t offset, Span span) {
    Span inner = spans->count ? vec_last(spans) : (Span){offset, offset};
    bool holds = span.start <= inner.start && inner.end <= span.end;
    if (holds && span.end - span.start > inner.end - inner.start) vec_push(spans, span);
}

// Without the stack comment and any other comments that come before the code.
static void widen_to_body(const Syntax *syntax, SpanList *spans, uint32_t offset, Body body) {
    uint32_t first = syntax_first_code(syntax, body);
    if (first < body.end)
        widen(spans, offset,
              (Span){syntax_token(syntax, first).start, syntax_token(syntax, body.end - 1).end});
}

static void widen_to_token(const Syntax *syntax, SpanList *spans, uint32_t offset, uint32_t token) {
    Span span = syntax_token_span(syntax, token);
    NameParts parts = name_split(syntax_token_text(syntax, token));
    if (syntax_token(syntax, token).kind == TOKEN_NAME && parts.qualified) {
        widen(spans, offset, (Span){span.start, span.start + (uint32_t)parts.module.length});
        widen(spans, offset, (Span){span.end - (uint32_t)parts.word.length, span.end});
    }
    widen(spans, offset, span);
}

static void widen_from_token(const Syntax *syntax, SpanList *spans, uint32_t offset, uint32_t token) {
    widen_to_token(syntax, spans, offset, token);
    for (uint32_t i = syntax_quotation_at(syntax, token); i != NO_INDEX;
         i = syntax->quotations.items[i].parent) {
        widen_to_body(syntax, spans, offset, syntax->quotations.items[i].body);
        widen(spans, offset, syntax_quotation_span(syntax, &syntax->quotations.items[i]));
    }
    VEC_EACH (directive, &syntax->directives) widen(spans, offset, syntax_directive_span(syntax, directive));

    uint32_t index = syntax_definition_at(syntax, token);
    if (index == NO_INDEX) return;
    const Definition *definition = &syntax->definitions.items[index];
    if (definition->kind == DEFINITION_WORD) widen_to_body(syntax, spans, offset, definition->body);
    Span whole = syntax_definition_span(syntax, definition);
    widen(spans, offset, whole);
    whole.start = syntax_token(syntax, syntax_comments_above(syntax, definition->first)).start;
    widen(spans, offset, whole);
}

void structure_around(const Syntax *syntax, const Outline *outline, uint32_t offset, SpanList *spans) {
    uint32_t token = syntax_token_at(syntax, offset);
    if (token == NO_INDEX) token = syntax_token_from(syntax, offset);
    if (token < syntax->tokens.count) widen_from_token(syntax, spans, offset, token);
    VEC_EACH (item, outline) {
        if (item->kind == OUTLINE_MODULE) widen(spans, offset, item->span);
    }
    if (spans->count >= MAX_SELECTION_STEPS) spans->count = MAX_SELECTION_STEPS - 1;
    Span file = {0, (uint32_t)syntax->text.length};
    widen(spans, offset, file);
    if (!spans->count) vec_push(spans, file);
}
