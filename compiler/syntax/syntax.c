// Questions about a parsed file.
#include "compiler/syntax/syntax.h"

NameCount syntax_name_count(const Syntax *syntax, Text name) {
    uint32_t number = name_table_find(&syntax->names, name);
    return number == NAME_ABSENT ? (NameCount){0} : syntax->name_counts.items[number];
}

uint32_t syntax_skip_definitions(const Syntax *syntax, uint32_t token) {
    const IndexList *stops = &syntax->sections.top_level_stops;
    uint32_t next = vec_search_first(stop, stops, *stop > token);
    return next < stops->count ? stops->items[next] : syntax->tokens.count;
}

uint32_t syntax_token_after(const Syntax *syntax, uint32_t token) {
    TokenRole role = syntax_token(syntax, token).role;
    // A RESERVE or FIELDS with an error may hold tokens that count as top-level code.
    uint32_t data =
        role == ROLE_KEYWORD && !syntax_has_errors(syntax) ? syntax_definition_at(syntax, token) : NO_INDEX;
    bool starts_definition =
        role == ROLE_DEFINITION || (data != NO_INDEX && syntax->definitions.items[data].first == token);
    return starts_definition ? syntax_skip_definitions(syntax, token) : token + 1;
}

uint32_t syntax_first_code(const Syntax *syntax, Body body) {
    for (uint32_t at = body.start; at < body.end; at = syntax_token_after(syntax, at))
        if (token_is_code(syntax_token(syntax, at))) return at;
    return body.end;
}

uint32_t syntax_next_code(const Syntax *syntax, Body body, uint32_t token) {
    Token from = syntax_token(syntax, token);
    body.start = from.role == ROLE_QUOTATION ? syntax->quotations.items[from.value].body.end : token + 1;
    return syntax_first_code(syntax, body);
}

uint32_t syntax_token_from(const Syntax *syntax, uint32_t offset) {
    return binary_search_first(i, syntax->tokens.count, syntax_token(syntax, i).end > offset);
}

static bool is_wordlike(Token token) {
    return token.kind == TOKEN_NAME || token.kind == TOKEN_NUMBER;
}

uint32_t syntax_token_at(const Syntax *syntax, uint32_t offset) {
    uint32_t token = syntax_token_from(syntax, offset);
    if (token < syntax->tokens.count && syntax_token(syntax, token).start <= offset) return token;
    Token before = syntax_token_before(syntax, token);
    return before.end == offset && is_wordlike(before) ? token - 1 : NO_INDEX;
}

uint32_t syntax_definition_at(const Syntax *syntax, uint32_t token) {
    uint32_t next = vec_search_first(definition, &syntax->definitions, definition->first > token);
    return next && token < definition_tokens(&syntax->definitions.items[next - 1]).end ? next - 1 : NO_INDEX;
}

uint32_t syntax_quotation_from(const Syntax *syntax, uint32_t token) {
    return vec_search_first(quotation, &syntax->quotations, quotation->body.start > token);
}

uint32_t syntax_quotation_at(const Syntax *syntax, uint32_t token) {
    uint32_t next = token == NO_INDEX ? 0 : syntax_quotation_from(syntax, token + 1);
    for (uint32_t index = next ? next - 1 : NO_INDEX; index != NO_INDEX;) {
        const Quotation *quotation = &syntax->quotations.items[index];
        if (token < quotation->body.end + quotation->closed) return index;
        index = quotation->parent;
    }
    return NO_INDEX;
}

static Span span_of_tokens(const Syntax *syntax, uint32_t first, uint32_t end) {
    return (Span){syntax_token(syntax, first).start, syntax_token(syntax, end - 1).end};
}

Span syntax_definition_span(const Syntax *syntax, const Definition *definition) {
    return span_of_tokens(syntax, definition->first, definition_tokens(definition).end);
}

Span syntax_effect_span(const Syntax *syntax, const Definition *definition) {
    Body tokens = definition->effect_tokens;
    return tokens.start < tokens.end ? span_of_tokens(syntax, tokens.start, tokens.end) : (Span){0};
}

Span syntax_quotation_span(const Syntax *syntax, const Quotation *quotation) {
    return span_of_tokens(syntax, quotation->body.start - 1, quotation->body.end + quotation->closed);
}

Span syntax_directive_span(const Syntax *syntax, const Directive *directive) {
    return span_of_tokens(syntax, directive->first, directive->last + 1);
}

const Directive *syntax_find_module(const Syntax *syntax, Text name) {
    uint32_t number = name_table_find(&syntax->modules, name);
    return number == NAME_ABSENT ? NULL
                                 : &syntax->directives.items[syntax->module_declarations.items[number]];
}

bool definition_is_constant(const Syntax *syntax, const Definition *definition) {
    Body body = definition->body;
    uint32_t first = syntax_first_code(syntax, body);
    return first < body.end && syntax_next_code(syntax, body, first) == body.end &&
           syntax_token(syntax, first).role == ROLE_NUMBER;
}

Text syntax_effect_text(const Syntax *syntax, const Definition *definition) {
    Span span = syntax_effect_span(syntax, definition);
    return text_slice(syntax->text, span.start == span.end ? span : (Span){span.start + 1, span.end - 1});
}

void syntax_declared_values(const Syntax *syntax, const Definition *definition, TextList *values) {
    if (definition->declared.kind == DECLARED_FIXED)
        stack_comment_read(syntax_effect_text(syntax, definition), syntax->dialect, values);
}

NameParts name_split(Text name) {
    for (size_t at = name.length; at >= 2; at--)
        if (name.data[at - 1] == ':' && name.data[at - 2] == ':')
            return (NameParts){{name.data, at - 2}, {name.data + at, name.length - at}, true};
    return (NameParts){{name.data, 0}, name, false};
}
