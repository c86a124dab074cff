// Questions about a parsed file.
#include "compiler/syntax/syntax.h"

// The token after the one at `end`, if that is a closer.
static uint32_t past(uint32_t end, bool closed) {
    return closed ? end + 1 : end;
}

uint32_t syntax_first_code(const Syntax *syntax, Body body) {
    uint32_t at = body.start;
    while (at < body.end) {
        Token token = syntax_token(syntax, at);
        if (token_is_code(token)) return at;
        at = token.role == ROLE_DEFINITION ? syntax->definitions.items[token.value].body.end : at + 1;
    }
    return body.end;
}

uint32_t syntax_next_code(const Syntax *syntax, Body body, uint32_t token) {
    Token from = syntax_token(syntax, token);
    body.start = from.role == ROLE_QUOTATION ? syntax->quotations.items[from.value].body.end : token + 1;
    return syntax_first_code(syntax, body);
}

uint32_t syntax_token_from(const Syntax *syntax, uint32_t offset) {
    uint32_t low = 0, high = syntax->tokens.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (syntax_token(syntax, middle).end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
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
    uint32_t low = 0, high = syntax->definitions.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (syntax->definitions.items[middle].first <= token)
            low = middle + 1;
        else
            high = middle;
    }
    const Definition *definition = low ? &syntax->definitions.items[low - 1] : NULL;
    return definition && token < past(definition->body.end, definition->closed) ? low - 1 : NO_INDEX;
}

uint32_t syntax_quotation_from(const Syntax *syntax, uint32_t token) {
    uint32_t low = 0, high = syntax->quotations.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (syntax->quotations.items[middle].body.start - 1 < token)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t syntax_quotation_at(const Syntax *syntax, uint32_t token) {
    uint32_t low = token == NO_INDEX ? 0 : syntax_quotation_from(syntax, token + 1);
    for (uint32_t index = low ? low - 1 : NO_INDEX; index != NO_INDEX;) {
        const Quotation *quotation = &syntax->quotations.items[index];
        if (token < past(quotation->body.end, quotation->closed)) return index;
        index = quotation->parent;
    }
    return NO_INDEX;
}

static Span span_of_tokens(const Syntax *syntax, uint32_t first, uint32_t end) {
    return (Span){syntax_token(syntax, first).start, syntax_token(syntax, end - 1).end};
}

Span syntax_definition_span(const Syntax *syntax, const Definition *definition) {
    return span_of_tokens(syntax, definition->first, past(definition->body.end, definition->closed));
}

Span syntax_effect_span(const Syntax *syntax, const Definition *definition) {
    (void)syntax;
    return definition->effect_span;
}

Span syntax_quotation_span(const Syntax *syntax, const Quotation *quotation) {
    return span_of_tokens(syntax, quotation->body.start - 1, past(quotation->body.end, quotation->closed));
}

Span syntax_directive_span(const Syntax *syntax, const Directive *directive) {
    return span_of_tokens(syntax, directive->first, directive->last + 1);
}

const Directive *syntax_find_module(const Syntax *syntax, Text name) {
    uint32_t number = name_table_find(&syntax->modules, name);
    return number == NAME_ABSENT ? NULL
                                 : &syntax->directives.items[syntax->module_declarations.items[number]];
}

void syntax_declared_values(const Syntax *syntax, const Definition *definition, TextList *values) {
    if (definition->declared.kind != DECLARED_FIXED) return;
    Span inside = {definition->effect_span.start + 1, definition->effect_span.end - 1};
    stack_comment_read(text_slice(syntax->text, inside), syntax->dialect, values);
}

NameParts name_split(Text name) {
    for (size_t at = name.length; at >= 2; at--)
        if (name.data[at - 1] == ':' && name.data[at - 2] == ':')
            return (NameParts){{name.data, at - 2}, {name.data + at, name.length - at}, true};
    return (NameParts){{name.data, 0}, name, false};
}
