// What every part of the parser asks about tokens.
#include "compiler/syntax/parser.h"

static const struct {
    const char *name;
    bool is_directive;
} KEYWORDS[KEYWORD_COUNT] = {
    [KEYWORD_NONE] = {"", false},          [KEYWORD_MODULE] = {"MODULE", true},
    [KEYWORD_IMPORT] = {"IMPORT", true},   [KEYWORD_INCLUDE] = {"INCLUDE", true},
    [KEYWORD_VERSION] = {"VERSION", true}, [KEYWORD_RESERVE] = {"RESERVE", false},
    [KEYWORD_FIELDS] = {"FIELDS", false},  [KEYWORD_GIRD] = {"GIRD", false},
    [KEYWORD_UNGIRD] = {"UNGIRD", false},  [KEYWORD_COLON] = {":", false},
};

void parser_name_keywords(NameTable *names) {
    for (size_t keyword = 0; keyword < KEYWORD_COUNT; keyword++)
        name_table_add(names, text_of(KEYWORDS[keyword].name));
}

static bool has_keyword(const DialectRules *rules, Keyword keyword) {
    if (keyword == KEYWORD_COLON) return rules->recognises_forth_definitions;
    for (const char *const *each = rules->keywords; *each; each++)
        if (strcmp(*each, KEYWORDS[keyword].name) == 0) return true;
    return false;
}

Keyword parser_keyword(const Parser *parser, uint32_t token) {
    if (!parser_is(parser, token, TOKEN_NAME)) return KEYWORD_NONE;
    uint32_t keyword = parser->tokens[token].value;
    if (keyword >= KEYWORD_COUNT || !has_keyword(parser->rules, keyword)) return KEYWORD_NONE;
    bool needs_capitals = KEYWORDS[keyword].is_directive && parser->rules->directives_need_capitals;
    return !needs_capitals || text_is(parser_text(parser, token), KEYWORDS[keyword].name) ? (Keyword)keyword
                                                                                          : KEYWORD_NONE;
}

static bool is_reserve(const Syntax *syntax, Token token) {
    Text text = text_slice(syntax->text, token_span(token));
    return text.length == strlen("RESERVE") && text_is_fold(text, "RESERVE") &&
           has_keyword(syntax->rules, KEYWORD_RESERVE);
}

bool parser_sees_definition(const Syntax *syntax, const Token *tokens, uint32_t index) {
    if (index == 0) return false;
    Token before = tokens[index - 1];
    // Sections are counted one by one, so the first token of one must not count by what stands before it.
    // After a RESERVE that lacks its name, a section can start with one of these two.
    if (is_reserve(syntax, before)) {
        Text name = text_slice(syntax->text, token_span(tokens[index]));
        return !text_is_fold(name, "RESERVE") && !text_is_fold(name, "FIELDS");
    }
    // Where names cannot hold an `@`, the one of `LOCAL@` is a token too.
    bool ends_a_name =
        index > 1 && tokens[index - 2].kind == TOKEN_NAME && tokens[index - 2].end == before.start;
    return before.kind == TOKEN_AT && !ends_a_name;
}

uint32_t parser_next(const Parser *parser, uint32_t token) {
    for (token++; token < parser->count; token++) {
        Token next = parser->tokens[token];
        bool passed_over = token_is_comment(next)
                               ? !next.malformed
                               : parser->rules->drops_stray_tokens && next.kind == TOKEN_STRAY;
        if (!passed_over) break;
    }
    return token;
}

const char *parser_quote(Parser *parser, uint32_t token) {
    return diag_quote(parser->diagnostics, parser_text(parser, token));
}

Text parser_lasting_name(Parser *parser, uint32_t token) {
    Text name = parser_text(parser, token),
         first_spelling = name_table_text(&parser->syntax->names, parser->tokens[token].value);
    return text_equal(name, first_spelling) ? first_spelling
                                            : text_of(arena_string(&parser->syntax->arena, name));
}

void parser_add_directive(Parser *parser, Directive directive, TokenRole operand_role) {
    Token *tokens = parser->tokens;
    DirectiveList *directives = &parser->piece->directives;
    tokens[directive.first].role = ROLE_KEYWORD;
    tokens[directive.operand_token].role = operand_role;
    if (operand_role != ROLE_OPERAND) tokens[directive.operand_token].value = directives->count;
    if (directive.alias_token != NO_INDEX) {
        tokens[directive.alias_token].role = ROLE_ALIAS_NAME;
        tokens[directive.alias_token].value = directives->count;
    }
    directive.last = parser->at;
    vec_push(directives, directive);
}
