// The forms that both dialects have, and the loop that reads a piece token by token.
#include "compiler/syntax/parser.h"

static uint32_t line_breaks_between(const Parser *parser, uint32_t first, uint32_t second) {
    const char *text = parser->syntax->text.data;
    uint32_t breaks = 0;
    for (uint32_t at = parser->tokens[first].end; at < parser->tokens[second].start; at++)
        breaks += text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n');
    return breaks;
}

static void add_code(Parser *parser, TokenRole role) {
    parser->tokens[parser->at].role = role;
}

// Whether a `;` comes before the next `@`.
static bool semicolon_follows(Parser *parser) {
    uint32_t *next = &parser->next_boundary;
    if (*next <= parser->at) *next = parser->at + 1;
    while (*next < parser->count && !parser_is(parser, *next, TOKEN_SEMICOLON) &&
           !parser_is(parser, *next, TOKEN_AT))
        ++*next;
    return parser_is(parser, *next, TOKEN_SEMICOLON);
}

static void open_quotation(Parser *parser) {
    if (parser->quotations.count == MAX_NESTING) {
        if (!parser->skipped_depth++)
            diag_add(parser->diagnostics, DIAG_LIMIT_EXCEEDED, parser_span(parser, parser->at),
                     "quotations nest more than %d deep", MAX_NESTING);
        add_code(parser, ROLE_ERROR);
        return;
    }
    add_code(parser, ROLE_QUOTATION);
    parser->tokens[parser->at].value = parser->piece->quotations.count;
    Quotation quotation = {.body = {parser->at + 1, parser->at + 1},
                           .parent = parser->quotations.count ? vec_last(&parser->quotations) : NO_INDEX,
                           .definition = parser->definition};
    vec_push(&parser->quotations, parser->piece->quotations.count);
    vec_push(&parser->piece->quotations, quotation);
}

static Quotation *end_quotation(Parser *parser) {
    if (parser->frames.count) close_frames(parser, parser->quotations.count);
    Quotation *quotation = &parser->piece->quotations.items[vec_pop(&parser->quotations)];
    quotation->body.end = parser->at;
    return quotation;
}

static void report_closer(Parser *parser, const char *closer, const char *closed) {
    Span span = parser_span(parser, parser->at);
    Diagnostic *error =
        diag_add(parser->diagnostics, DIAG_UNEXPECTED_TOKEN, span, "this `%s` closes no %s", closer, closed);
    diag_fix(parser->diagnostics, error, span, text_of(""), "Remove the `%s`", closer);
    add_code(parser, ROLE_ERROR);
}

static void close_quotation(Parser *parser) {
    if (parser->skipped_depth) {
        parser->skipped_depth--;
    } else if (parser->quotations.count) {
        parser->tokens[parser->at].role = ROLE_QUOTATION_END;
        parser->tokens[parser->at].value = vec_last(&parser->quotations);
        end_quotation(parser)->closed = true;
    } else if (parser->late_brackets_expected && parser->definition == NO_INDEX) {
        parser->late_brackets_expected--;
        add_code(parser, ROLE_ERROR);
    } else {
        report_closer(parser, "]", "quotation");
    }
}

// Ends the open quotations before the token `at`.
static void cut_quotations(Parser *parser) {
    parser->skipped_depth = 0;
    while (parser->quotations.count) {
        uint32_t bracket = end_quotation(parser)->body.start - 1;
        const Token *last = &parser->tokens[parser_last_written(parser, bracket, parser->at)];
        // The `]` may be inside an unclosed string or comment, which may be an error already.
        if (!parser->rules->unclosed_text_runs_to_end && last->malformed && last->kind != TOKEN_NUMBER)
            continue;
        Diagnostics *all = parser->diagnostics;
        Diagnostic *error = diag_add(all, DIAG_UNCLOSED_QUOTATION, parser_span(parser, bracket),
                                     "this quotation is never closed");
        diag_help(all, error, "add a `]`");
        offer_closing_bracket(parser, error, bracket);
        if (parser->at < parser->count)
            diag_relate(all, error, parser_span(parser, parser->at), "it is still open at this `%s`",
                        parser_quote(parser, parser->at));
    }
}

static void report_unclosed(Parser *parser, const Definition *definition) {
    const Token *last = &parser->tokens[parser_last_written(parser, definition->first, parser->at)];
    if (last->malformed && last->kind != TOKEN_NUMBER) return; // the `;` may be inside that
    Diagnostics *all = parser->diagnostics;
    Span head = {parser->tokens[definition->first].start, parser->tokens[definition->name_token].end};
    Severity severity = parser->rules->last_semicolon_is_optional && parser->at == parser->count
                            ? SEVERITY_WARNING
                            : SEVERITY_ERROR;
    Diagnostic *error =
        diag_add_as(all, severity, DIAG_UNCLOSED_DEFINITION, head, "the definition of `%s` is never closed",
                    diag_quote(all, definition->name));
    diag_help(all, error,
              parser_is(parser, parser->at, TOKEN_AT) ? "end it with `;`: definitions do not nest"
                                                      : "end it with `;`");
    offer_semicolon(parser, error, definition);
    if (parser->at < parser->count)
        diag_relate(all, error, parser_span(parser, parser->at), "it is still open at this `%s`",
                    parser_quote(parser, parser->at));
}

// Ends the open definition at the token `at`, which is its `;` if it is `closed`.
static void end_definition(Parser *parser, bool closed) {
    cut_quotations(parser);
    if (parser->frames.count) close_frames(parser, 0);
    parser->visible_frames = 0;
    Definition *definition = &parser->piece->definitions.items[parser->definition];
    definition->body.end = parser->at;
    definition->closed = closed;
    if (!closed && definition->name.length) report_unclosed(parser, definition);
    definition->has_errors = !closed || parser->diagnostics->counts[SEVERITY_ERROR] > parser->errors_before;
    parser->definition = NO_INDEX;
}

static void end_open_forms(Parser *parser) {
    if (parser->definition != NO_INDEX)
        end_definition(parser, false);
    else
        cut_quotations(parser);
}

static bool touches_next(const Parser *parser, uint32_t token) {
    return token + 1 < parser->count && parser->tokens[token].end == parser->tokens[token + 1].start;
}

// The last of the tokens that look like one name, such as `2dup` or `it's`.
static uint32_t end_of_run(const Parser *parser, uint32_t token) {
    while (touches_next(parser, token) &&
           (parser_is(parser, token + 1, TOKEN_NAME) || parser_is(parser, token + 1, TOKEN_NUMBER)))
        token++;
    return token;
}

static void report_numeric_name(Parser *parser, uint32_t first) {
    parser->at = end_of_run(parser, first);
    Span span = {parser->tokens[first].start, parser->tokens[parser->at].end};
    Diagnostics *all = parser->diagnostics;
    Diagnostic *error = diag_add(all, DIAG_BAD_NAME, span, "`%s` cannot be a name: it %s a number",
                                 diag_quote(all, text_slice(parser->syntax->text, span)),
                                 parser->at > first ? "starts with" : "is");
    if (parser->at == first + 1)
        diag_help(all, error, "put the digits last, as in `%s%s`", parser_quote(parser, parser->at),
                  parser_quote(parser, first));
}

static void parse_definition_name(Parser *parser, Definition *definition) {
    uint32_t name = parser_next(parser, parser->at);
    Keyword keyword = parser_keyword(parser, name);
    bool is_directive = !parser->rules->allows_directives_in_bodies &&
                        (keyword == KEYWORD_MODULE || keyword == KEYWORD_IMPORT);
    bool on_its_line = name < parser->count && !line_breaks_between(parser, parser->at, name);
    if (parser_is(parser, name, TOKEN_NAME) && !is_directive) {
        definition->name = parser_lasting_name(parser, name);
        definition->name_token = parser->at = name;
        parser->tokens[name].role = ROLE_DEFINITION_NAME;
        parser->tokens[name].value = parser->definition;
    } else if (is_directive && on_its_line) {
        diag_add(parser->diagnostics, DIAG_BAD_NAME, parser_span(parser, name),
                 "`%s` starts a directive, so it cannot name a word", parser_quote(parser, name));
        parser->at = name;
    } else if (parser_is(parser, name, TOKEN_NUMBER) && on_its_line) {
        report_numeric_name(parser, name);
    } else {
        Diagnostic *error = diag_add(parser->diagnostics, DIAG_BAD_NAME, parser_span(parser, parser->at),
                                     "a name must follow this `@`");
        diag_help(parser->diagnostics, error, "a definition reads `@name body ;`");
    }
}

static void parse_stack_comment(Parser *parser, Definition *definition) {
    uint32_t comment = parser->at + 1;
    if (!parser_is(parser, comment, TOKEN_COMMENT) || parser->tokens[comment].malformed) return;
    // Where prose may have a `--` in it too, only the name's own line counts.
    if (line_breaks_between(parser, parser->at, comment) > (parser->rules->comments_mix_in_prose ? 0 : 1))
        return;
    Span span = parser_span(parser, comment);
    Text inside = text_slice(parser->syntax->text, (Span){span.start + 1, span.end - 1});
    definition->declared = stack_comment_read(inside, parser->syntax->dialect, NULL);
    if (definition->declared.kind == DECLARED_NOTHING) return;
    definition->effect_tokens = (Body){comment, comment + 1};
    parser->tokens[comment].role = ROLE_STACK_COMMENT;
}

static void report_forth_colon(Parser *parser) {
    Diagnostics *all = parser->diagnostics;
    Span colon = parser_span(parser, parser->at);
    Diagnostic *error = diag_add(all, DIAG_UNKNOWN_WORD, colon, "unknown word `:`");
    diag_help(all, error, "did you mean `@`? A definition reads `@%s … ;`",
              parser_quote(parser, parser->at + 1));
    diag_fix(all, error, (Span){colon.start, parser->tokens[parser->at + 1].start}, text_of("@"),
             "Change to `@`");
}

static void begin_definition(Parser *parser) {
    bool interrupts = parser->definition != NO_INDEX;
    parser->late_brackets_expected = interrupts ? 0 : parser->quotations.count;
    end_open_forms(parser);
    parser->definition = parser->piece->definitions.count;
    parser->expects_late_semicolon = interrupts;
    parser->errors_before = parser->diagnostics->counts[SEVERITY_ERROR];
    parser->visible_frames = parser->frames.count;
    if (parser_is(parser, parser->at, TOKEN_NAME)) report_forth_colon(parser);
    parser->tokens[parser->at].role = ROLE_DEFINITION;
    parser->tokens[parser->at].value = parser->definition;

    Definition definition = {.name = text_of(""), .first = parser->at, .name_token = NO_INDEX};
    parse_definition_name(parser, &definition);
    parse_stack_comment(parser, &definition);
    definition.body = (Body){parser->at + 1, parser->at + 1};
    vec_push(&parser->piece->definitions, definition);
}

// Upstream passes over an `@` inside a body. At the start of a line, and before a bare name that the file
// defines nowhere else, it is far more likely to follow a missing `;`, which upstream would refuse as an
// unknown word.
static bool at_sign_is_ignored(Parser *parser) {
    if (!parser->rules->drops_stray_tokens || parser->definition == NO_INDEX) return false;
    char before = parser->syntax->text.data[parser->tokens[parser->at].start - 1];
    if ((before != '\n' && before != '\r') || !parser_is(parser, parser->at + 1, TOKEN_NAME)) return true;
    parser->section_is_unsettled = true;
    return parser->syntax->name_counts.items[parser->tokens[parser->at + 1].value].in_definitions > 1 ||
           name_split(parser_text(parser, parser->at + 1)).qualified;
}

static void parse_semicolon(Parser *parser) {
    if (parser->definition != NO_INDEX)
        end_definition(parser, true);
    else if (parser->rules->drops_stray_tokens)
        return;
    else if (parser->expects_late_semicolon) {
        parser->expects_late_semicolon = false;
        add_code(parser, ROLE_ERROR);
    } else
        report_closer(parser, ";", "definition");
}

// Moves on to the name after the keyword at `at`, or reports that there is none.
static bool take_module_name(Parser *parser, const char *what) {
    uint32_t keyword = parser->at, name = parser_next(parser, keyword);
    Keyword next_keyword = parser_keyword(parser, name);
    parser->tokens[keyword].role = ROLE_KEYWORD;
    if (parser_is(parser, name, TOKEN_NAME) && next_keyword != KEYWORD_MODULE &&
        next_keyword != KEYWORD_IMPORT) {
        parser->at = name;
        return true;
    }
    bool on_its_line = name < parser->count && !line_breaks_between(parser, keyword, name);
    if (on_its_line && parser_is(parser, name, TOKEN_NUMBER)) {
        report_numeric_name(parser, name);
        return false;
    }
    if (on_its_line && parser_is(parser, name, TOKEN_STRING) && !parser->tokens[name].malformed)
        parser->at = name;
    Diagnostic *error = diag_add(parser->diagnostics, DIAG_BAD_NAME, parser_span(parser, parser->at),
                                 "%s must follow `%s`", what, parser_quote(parser, keyword));
    if (parser->at == name)
        diag_help(parser->diagnostics, error,
                  "write the name without quotes: `IMPORT SHAPES` loads shapes.lux");
    return false;
}

// Unless it is allowed there, a directive inside a body either follows a missing closer, or is out of place.
static void leave_body_for_directive(Parser *parser) {
    if (parser->rules->allows_directives_in_bodies ||
        (parser->definition == NO_INDEX && !parser->quotations.count))
        return;
    bool starts_line = line_breaks_between(parser, parser->at - 1, parser->at) > 0;
    if (parser->definition != NO_INDEX ? !semicolon_follows(parser) : starts_line) {
        parser->late_brackets_expected = parser->definition == NO_INDEX ? parser->quotations.count : 0;
        end_open_forms(parser);
        return;
    }
    Diagnostic *error = diag_add(parser->diagnostics, DIAG_UNEXPECTED_TOKEN, parser_span(parser, parser->at),
                                 "`%s` cannot stand inside a %s", parser_quote(parser, parser->at),
                                 parser->quotations.count ? "quotation" : "definition");
    diag_help(parser->diagnostics, error, "move it to the top level");
}

static bool is_as(const Parser *parser, uint32_t token) {
    if (!parser_is(parser, token, TOKEN_NAME)) return false;
    Text text = parser_text(parser, token);
    return parser->rules->directives_need_capitals ? text_is(text, "AS") : text_is_fold(text, "AS");
}

static void parse_module_directive(Parser *parser, DirectiveKind kind) {
    leave_body_for_directive(parser);
    Directive directive = {.kind = kind, .first = parser->at, .alias_token = NO_INDEX, .alias = text_of("")};
    if (!take_module_name(parser, "a module's name")) return;
    directive.operand_token = parser->at;
    directive.operand = parser_lasting_name(parser, parser->at);
    if (kind == DIRECTIVE_IMPORT && is_as(parser, parser_next(parser, parser->at))) {
        parser->at = parser_next(parser, parser->at);
        if (take_module_name(parser, "an alias")) {
            directive.alias_token = parser->at;
            directive.alias = parser_lasting_name(parser, parser->at);
        }
    }
    parser_add_directive(parser, directive, kind == DIRECTIVE_MODULE ? ROLE_MODULE_NAME : ROLE_IMPORT_NAME);
}

// Returns false if the keyword is an ordinary name where it stands.
static bool parse_keyword(Parser *parser) {
    bool at_top_level = parser->definition == NO_INDEX && !parser->quotations.count;
    Keyword keyword = parser_keyword(parser, parser->at);
    bool yields_to_local =
        keyword == KEYWORD_MODULE || keyword == KEYWORD_IMPORT || keyword == KEYWORD_VERSION;
    if (yields_to_local && parse_local(parser)) return true;
    switch (keyword) {
    case KEYWORD_NONE: return false;
    case KEYWORD_MODULE: parse_module_directive(parser, DIRECTIVE_MODULE); return true;
    case KEYWORD_IMPORT: parse_module_directive(parser, DIRECTIVE_IMPORT); return true;
    case KEYWORD_INCLUDE: parse_include(parser); return true;
    case KEYWORD_VERSION: parse_version(parser); return true;
    case KEYWORD_GIRD: parse_gird(parser); return true;
    case KEYWORD_UNGIRD: parse_ungird(parser); return true;
    case KEYWORD_RESERVE:
        if (at_top_level) parse_reserve(parser);
        return at_top_level;
    case KEYWORD_FIELDS:
        if (at_top_level) parse_fields(parser);
        return at_top_level;
    case KEYWORD_COLON:
        // Reading `: name … ;` as the definition that it was meant to be keeps it to one error.
        if (!at_top_level || !parser_is(parser, parser->at + 1, TOKEN_NAME) || !semicolon_follows(parser))
            return false;
        begin_definition(parser);
        return true;
    }
    return false;
}

static inline void parse_token(Parser *parser) {
    Token *token = &parser->tokens[parser->at];
    if (token->malformed) {
        report_malformed(parser);
        // Where that is only a warning, the token keeps its meaning.
        if (!parser->rules->unclosed_text_runs_to_end)
            add_code(parser, ROLE_ERROR);
        else if (token->kind == TOKEN_STRING)
            add_code(parser, ROLE_STRING);
        return;
    }
    switch ((TokenKind)token->kind) {
    case TOKEN_NAME:
        if (token->value < KEYWORD_COUNT && parse_keyword(parser)) break;
        if (!parser->locals.count || !parse_local(parser)) add_code(parser, ROLE_CALL);
        break;
    case TOKEN_NUMBER:
        if (parser->rules->numbers_wrap && token->number == 0) check_hex_quirk(parser);
        add_code(parser, ROLE_NUMBER);
        break;
    case TOKEN_STRING:
        parser->section_is_unsettled |= lexer_suspects_string(parser->lexer, *token);
        add_code(parser, ROLE_STRING);
        break;
    case TOKEN_OPEN_BRACKET: open_quotation(parser); break;
    case TOKEN_CLOSE_BRACKET: close_quotation(parser); break;
    case TOKEN_SEMICOLON: parse_semicolon(parser); break;
    case TOKEN_DOLLAR: parse_address(parser); break;
    case TOKEN_OPEN_BRACE: parse_braces(parser); break;
    case TOKEN_CLOSE_BRACE: report_closer(parser, "}", "list of locals"); break;
    case TOKEN_AT:
        if (!at_sign_is_ignored(parser))
            begin_definition(parser);
        else if (!touches_next(parser, parser->at))
            report_lone_at_sign(parser);
        break;
    case TOKEN_STRAY:
        if (parser->rules->drops_stray_tokens) {
            check_dropped_character(parser);
            break;
        }
        report_stray(parser);
        add_code(parser, ROLE_ERROR);
        break;
    case TOKEN_COMMENT:
    case TOKEN_LINE_COMMENT: break;
    }
}

// ---- Sections

static bool starts_section(const Parser *parser) {
    if (parser->definition != NO_INDEX || parser->quotations.count || parser->frames.count) return false;
    Keyword keyword = parser_keyword(parser, parser->at);
    bool starts_definition =
        parser_is(parser, parser->at, TOKEN_AT) ||
        ((keyword == KEYWORD_RESERVE || keyword == KEYWORD_FIELDS) && !parser->late_brackets_expected);
    return starts_definition && (parser->at == 0 || line_breaks_between(parser, parser->at - 1, parser->at));
}

// Ends the section, if it has any tokens, before the token `at`.
static void end_section(Parser *parser) {
    if (parser->section_start == parser->at) return;
    if (parser->rules->limits_token_lengths) check_token_lengths(parser);
    SectionIndex *sections = &parser->piece->sections;
    vec_push(&sections->starts, parser->section_start);
    uint32_t reports = diagnostics_total(parser->diagnostics);
    if (parser->section_is_unsettled || reports > parser->reports_before_section)
        vec_push(&sections->unsettled, parser->section_start);
    parser->section_start = parser->at;
    parser->section_is_unsettled = false;
    parser->reports_before_section = reports;
}

static void note_top_level_stretch(Piece *piece, uint32_t start, uint32_t end) {
    while (start < end && token_is_comment(piece->tokens.items[start]) &&
           !piece->tokens.items[start].malformed)
        start++;
    if (start < end) vec_push(&piece->sections.top_level_stops, start);
}

static void find_top_level_stops(Piece *piece) {
    uint32_t start = 0;
    VEC_EACH (definition, &piece->definitions) {
        note_top_level_stretch(piece, start, definition->first);
        if (!definition->closed && definition->kind == DEFINITION_WORD)
            vec_push(&piece->sections.top_level_stops, definition->first);
        start = definition_tokens(definition).end;
    }
    note_top_level_stretch(piece, start, piece->tokens.count);
}

bool parse_piece(Syntax *syntax, const Lexer *lexer, Piece *piece, uint32_t end, Diagnostics *diagnostics) {
    Parser parser = {.syntax = syntax,
                     .rules = syntax->rules,
                     .lexer = lexer,
                     .piece = piece,
                     .diagnostics = diagnostics,
                     .tokens = piece->tokens.items,
                     .count = piece->tokens.count,
                     .reports_before_section = diagnostics_total(diagnostics),
                     .unclosed_path = NO_INDEX,
                     .definition = NO_INDEX};
    for (; parser.at < parser.count && parser.tokens[parser.at].start < end; parser.at++) {
        if (starts_section(&parser)) end_section(&parser);
        parse_token(&parser);
    }
    bool is_whole =
        end == syntax->text.length || (starts_section(&parser) && parser.tokens[parser.at].start == end);
    if (is_whole) {
        end_open_forms(&parser);
        report_open_frames(&parser);
        end_section(&parser);
        piece->tokens.count = parser.at;
        find_top_level_stops(piece);
    }
    vec_free(&parser.quotations);
    vec_free(&parser.frames);
    vec_free(&parser.locals);
    return is_whole;
}
