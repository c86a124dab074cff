#include "server/ide/semantic_tokens.h"

#include "server/ide/documentation.h"
#include "server/ide/symbol.h"

static SemanticType type_of_builtin(const Builtin *builtin) {
    if (builtin->group == GROUP_COMBINATOR || builtin->group == GROUP_CONTROL) return SEMANTIC_KEYWORD;
    char initial = ascii_lower(builtin->name[0]);
    return initial >= 'a' && initial <= 'z' ? SEMANTIC_FUNCTION : SEMANTIC_OPERATOR;
}

static void add_symbol(const Symbol *symbol, SemanticTokens *tokens) {
    SemanticToken token = {.span = symbol->span};
    token.modifiers = symbol->is_declaration << SEMANTIC_DECLARATION | symbol->is_write
                                                                           << SEMANTIC_MODIFICATION;
    switch (symbol->kind) {
    case SYMBOL_NONE:
    case SYMBOL_INCLUDE: return;
    case SYMBOL_MODULE:
    case SYMBOL_ALIAS: token.type = SEMANTIC_NAMESPACE; break;
    case SYMBOL_LOCAL: token.type = SEMANTIC_PARAMETER; break;
    case SYMBOL_RECORD: token.type = SEMANTIC_STRUCT; break;
    case SYMBOL_FIELD: token.type = SEMANTIC_PROPERTY; break;
    case SYMBOL_WORD:
        token.type =
            symbol->word->definition->kind == DEFINITION_RESERVE ? SEMANTIC_VARIABLE : SEMANTIC_FUNCTION;
        if (definition_is_constant(symbol->word->file->syntax, symbol->word->definition))
            token.modifiers |= 1U << SEMANTIC_READONLY;
        break;
    case SYMBOL_BUILTIN:
        token.type = type_of_builtin(symbol->builtin);
        token.modifiers |= (token.type == SEMANTIC_FUNCTION) << SEMANTIC_DEFAULT_LIBRARY;
        break;
    }
    if (token.span.start < token.span.end) vec_push(tokens, token);
}

// A comment or a string may span lines, and then gives a token for each that is not empty.
static void add_lines(Text text, Span span, SemanticType type, SemanticTokens *tokens) {
    uint32_t start = span.start;
    for (uint32_t end = start; end <= span.end; end++) {
        if (end < span.end && text.data[end] != '\n' && text.data[end] != '\r') continue;
        if (start < end) vec_push(tokens, (SemanticToken){{start, end}, type, 0});
        start = end + 1;
    }
}

void semantic_tokens(const Analysis *file, Span range, bool with_text, SemanticTokens *tokens) {
    const Syntax *syntax = file->syntax;
    for (uint32_t i = syntax_token_from(syntax, range.start); i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (token.start >= range.end) break;
        if (token.kind == TOKEN_NUMBER && (token.role == ROLE_NUMBER || token.role == ROLE_OPERAND)) {
            vec_push(tokens, (SemanticToken){token_span(token), SEMANTIC_NUMBER, 0});
        } else if (with_text && (token_is_comment(token) || token.kind == TOKEN_STRING)) {
            SemanticType type = token.kind == TOKEN_STRING ? SEMANTIC_STRING : SEMANTIC_COMMENT;
            add_lines(syntax->text, token_span(token), type, tokens);
        } else if (token.kind != TOKEN_NAME) {
            continue;
        } else if (token.role == ROLE_KEYWORD || token.role == ROLE_FRAME || token.role == ROLE_UNGIRD) {
            vec_push(tokens, (SemanticToken){token_span(token), SEMANTIC_KEYWORD, 0});
        } else {
            Symbol symbols[MAX_TOKEN_SYMBOLS];
            uint32_t count = symbols_in_token(file, i, symbols);
            for (uint32_t part = 0; part < count; part++) add_symbol(&symbols[part], tokens);
        }
    }
}
