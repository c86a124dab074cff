// The forms that 300K lacks: INCLUDE, VERSION, RESERVE, FIELDS, `$name` and named locals.
#include "compiler/syntax/parser.h"

static void report_missing(Parser *parser, DiagnosticCode code, const char *what, const char *example) {
    Diagnostic *error = diag_add(parser->diagnostics, code, parser_span(parser, parser->at),
                                 "%s must follow `%s`", what, parser_quote(parser, parser->at));
    diag_help(parser->diagnostics, error, "for example: `%s`", example);
}

void parse_include(Parser *parser) {
    Directive directive = {
        .kind = DIRECTIVE_INCLUDE, .first = parser->at, .alias_token = NO_INDEX, .alias = text_of("")};
    uint32_t path = directive.operand_token = parser_next(parser, parser->at);
    parser->tokens[parser->at].role = ROLE_KEYWORD;
    bool is_string = parser_is(parser, path, TOKEN_STRING);
    if (is_string && parser->tokens[path].malformed) {
        parser->unclosed_path = path;
        return;
    }
    if (!is_string && (!parser_is(parser, path, TOKEN_NAME) || parser_keyword(parser, path))) {
        report_missing(parser, DIAG_UNEXPECTED_TOKEN, "a path", "INCLUDE \"lib/core.lux\"");
        return;
    }
    parser->at = path;
    if (!is_string) {
        directive.operand = parser_lasting_name(parser, path);
    } else {
        Buffer value = {0};
        lexer_string_value(parser_text(parser, path), &value);
        directive.operand = text_of(arena_string(&parser->syntax->arena, buffer_text(&value)));
        buffer_free(&value);
    }
    parser_add_directive(parser, directive, ROLE_INCLUDE_PATH);
}

void parse_version(Parser *parser) {
    Directive directive = {
        .kind = DIRECTIVE_VERSION, .first = parser->at, .alias_token = NO_INDEX, .alias = text_of("")};
    directive.operand_token = parser_next(parser, parser->at);
    parser->tokens[parser->at].role = ROLE_KEYWORD;
    if (!parser_is(parser, directive.operand_token, TOKEN_NUMBER)) {
        report_missing(parser, DIAG_BAD_NUMBER, "a number", "VERSION 399000");
        return;
    }
    parser->at = directive.operand_token;
    directive.operand = text_of(arena_string(&parser->syntax->arena, parser_text(parser, parser->at)));
    if (parser->tokens[parser->at].number < LEAST_VERSION) {
        Diagnostics *all = parser->diagnostics;
        Diagnostic *error = diag_add(all, DIAG_BAD_NUMBER, parser_span(parser, parser->at),
                                     "a version must be at least %d, and this is read as %d", LEAST_VERSION,
                                     parser->tokens[parser->at].number);
        diag_help(all, error, "no loader takes an image with a lower one");
    }
    parser_add_directive(parser, directive, ROLE_OPERAND);
}

static void add_definition(Parser *parser, Definition definition) {
    Token *name = &parser->tokens[definition.name_token];
    if (name->role != ROLE_DEFINITION_NAME) name->value = parser->piece->definitions.count;
    name->role = ROLE_DEFINITION_NAME;
    vec_push(&parser->piece->definitions, definition);
}

// Takes the optional `;`, and gives each definition from `first` on the form's end as its empty body.
static void end_data_form(Parser *parser, uint32_t first) {
    bool closed = parser_is(parser, parser_next(parser, parser->at), TOKEN_SEMICOLON);
    if (closed) parser->at = parser_next(parser, parser->at);
    uint32_t end = closed ? parser->at : parser->at + 1;
    for (uint32_t i = first; i < parser->piece->definitions.count; i++) {
        parser->piece->definitions.items[i].body = (Body){end, end};
        parser->piece->definitions.items[i].closed = closed;
    }
}

// A number with its top bit set is read as a negative one.
static bool has_wrapped(const Parser *parser, uint32_t token) {
    return parser_is(parser, token, TOKEN_NUMBER) && parser->tokens[token].number < 0 &&
           parser_text(parser, token).data[0] != '-';
}

static void report_size(Parser *parser, uint32_t name) {
    Diagnostics *all = parser->diagnostics;
    Diagnostic *error = diag_add(all, DIAG_BAD_NUMBER, parser_span(parser, parser->at),
                                 "the size of `%s` must be a positive number", parser_quote(parser, name));
    if (has_wrapped(parser, parser->at))
        diag_help(all, error, "this one is too large for 32 bits, and is read as %d",
                  parser->tokens[parser->at].number);
    else if (!parser_is(parser, parser->at, TOKEN_NUMBER))
        diag_help(all, error, "write it out, as in `RESERVE score 4 ;`: a constant will not do");
}

void parse_reserve(Parser *parser) {
    uint32_t keyword = parser->at, name = parser_next(parser, keyword), size = parser_next(parser, name);
    parser->tokens[keyword].role = ROLE_KEYWORD;
    bool starts_next_form = parser_keyword(parser, name) && !parser_is(parser, size, TOKEN_NUMBER);
    if (!parser_is(parser, name, TOKEN_NAME) || starts_next_form) {
        report_missing(parser, DIAG_BAD_NAME, "a name", "RESERVE score 4 ;");
        return;
    }
    Definition definition = {.name = parser_lasting_name(parser, name),
                             .first = keyword,
                             .name_token = name,
                             .kind = DEFINITION_RESERVE};
    parser->at = name;
    if (parser_is(parser, size, TOKEN_NUMBER)) {
        parser->at = size;
        parser->tokens[size].role = ROLE_OPERAND;
        definition.number = parser->tokens[size].number;
    } else if (parser_is(parser, size, TOKEN_NAME) &&
               parser_is(parser, parser_next(parser, size), TOKEN_SEMICOLON)) {
        parser->at = size;
    }
    if (definition.number <= 0) report_size(parser, name);
    add_definition(parser, definition);
    end_data_form(parser, parser->piece->definitions.count - 1);
}

static void add_field_word(Parser *parser, Definition definition, Text record, Text field,
                           const char *suffix) {
    definition.name = text_of(
        arena_printf(&parser->syntax->arena, "%.*s.%.*s%s", TEXT_ARG(record), TEXT_ARG(field), suffix));
    definition.name_token = parser->at;
    add_definition(parser, definition);
}

static bool is_field_name(const Parser *parser, uint32_t token) {
    Keyword keyword = parser_keyword(parser, token);
    return parser_is(parser, token, TOKEN_NAME) &&
           (!keyword || keyword == KEYWORD_VERSION || keyword == KEYWORD_GIRD || keyword == KEYWORD_UNGIRD);
}

// Without its `;`, a list of fields can only end at a definition, a quotation or a directive.
static void check_end_of_fields(Parser *parser) {
    uint32_t next = parser_next(parser, parser->at);
    if (next == parser->count || token_is_comment(parser->tokens[next]) || parser_keyword(parser, next) ||
        parser_is(parser, next, TOKEN_SEMICOLON) || parser_is(parser, next, TOKEN_AT) ||
        parser_is(parser, next, TOKEN_OPEN_BRACKET))
        return;
    Diagnostic *error = diag_add(parser->diagnostics, DIAG_BAD_NAME, parser_span(parser, next),
                                 "`%s` cannot name a field", parser_quote(parser, next));
    diag_help(parser->diagnostics, error, "end the list of fields with `;`");
}

void parse_fields(Parser *parser) {
    enum { CELL_BYTES = 4 };
    uint32_t keyword = parser->at, record = parser_next(parser, keyword),
             first = parser->piece->definitions.count;
    parser->tokens[keyword].role = ROLE_KEYWORD;
    if (!is_field_name(parser, record)) {
        report_missing(parser, DIAG_BAD_NAME, "a record's name", "FIELDS POINT x y ;");
        return;
    }
    Text name = parser_text(parser, parser->at = record);
    // A longer one is an error, and would be copied for every field.
    if (name.length > MAX_NAME_BYTES) name.length = MAX_NAME_BYTES;
    add_field_word(parser, (Definition){.first = keyword, .kind = DEFINITION_RECORD_SIZE}, name,
                   text_of("SIZE"), "");
    int32_t count = 0;
    for (; is_field_name(parser, parser_next(parser, parser->at)); count++) {
        Text field = parser_text(parser, parser->at = parser_next(parser, parser->at));
        if (count == MAX_FIELDS)
            diag_add(parser->diagnostics, DIAG_LIMIT_EXCEEDED, parser_span(parser, parser->at),
                     "a record has at most %d fields", MAX_FIELDS);
        if (count >= MAX_FIELDS) continue;
        static const char *const SUFFIXES[] = {"", "@", "!"};
        for (size_t i = 0; i < COUNT_OF(SUFFIXES); i++) {
            Definition definition = {.first = keyword,
                                     .number = count * CELL_BYTES,
                                     .kind = (uint8_t)(DEFINITION_FIELD_OFFSET + i)};
            add_field_word(parser, definition, name, field, SUFFIXES[i]);
        }
    }
    if (count)
        check_end_of_fields(parser);
    else
        report_missing(parser, DIAG_BAD_NAME, "at least one field", "FIELDS POINT x y ;");
    parser->piece->definitions.items[first].number = count * CELL_BYTES;
    end_data_form(parser, first);
}

void parse_address(Parser *parser) {
    uint32_t name = parser_next(parser, parser->at);
    if (parser_is(parser, name, TOKEN_NAME)) {
        parser->tokens[parser->at = name].role = ROLE_ADDRESS;
        return;
    }
    report_missing(parser, DIAG_BAD_NAME, "a word's name", "$on-frame");
    parser->tokens[parser->at].role = ROLE_ERROR;
}

static void report_frame(Parser *parser, uint32_t token, const char *message) {
    diag_add(parser->diagnostics, DIAG_BAD_FRAME, parser_span(parser, token), "%s", message);
}

static void open_frame(Parser *parser) {
    if (parser->frames.count - parser->visible_frames == MAX_OPEN_FRAMES)
        diag_add(parser->diagnostics, DIAG_BAD_FRAME, parser_span(parser, parser->at),
                 "at most %d frames of locals can be open at once", MAX_OPEN_FRAMES);
    vec_push(&parser->frames, (LocalFrame){parser->at, parser->quotations.count, parser->locals.count});
    parser->tokens[parser->at].role = ROLE_FRAME;
    parser->tokens[parser->at].value = 0;
}

// The name that reads the local which `token` declares.
static Text local_name(const Parser *parser, uint32_t token) {
    Text name = parser_text(parser, token);
    return (Text){name.data, name.length < MAX_LOCAL_NAME_BYTES ? name.length : MAX_LOCAL_NAME_BYTES};
}

// The token that first declares `name` in an open frame, or NO_INDEX.
static uint32_t find_in_frame(const Parser *parser, uint32_t frame, Text name) {
    uint32_t first = parser->frames.items[frame].first_local;
    uint32_t end =
        frame + 1 < parser->frames.count ? parser->frames.items[frame + 1].first_local : parser->locals.count;
    // Any more are errors already, and looking through them all would take quadratic time.
    if (end - first > 2 * MAX_LOCALS_IN_FRAME) end = first + 2 * MAX_LOCALS_IN_FRAME;
    for (uint32_t i = first; i < end; i++)
        if (text_equal_fold(local_name(parser, parser->locals.items[i]), name))
            return parser->locals.items[i];
    return NO_INDEX;
}

static void check_local_name(Parser *parser) {
    Diagnostics *all = parser->diagnostics;
    Span span = parser_span(parser, parser->at);
    Text name = local_name(parser, parser->at);
    if (name.length < span.end - span.start && span.end - span.start <= MAX_NAME_BYTES)
        diag_add_as(all, SEVERITY_WARNING, DIAG_LIMIT_EXCEEDED, span,
                    "a local's name is cut after %d characters, so only `%s` reads this one",
                    MAX_LOCAL_NAME_BYTES, diag_quote(all, name));
    uint32_t earlier = find_in_frame(parser, parser->frames.count - 1, name);
    if (earlier == NO_INDEX) return;
    Diagnostic *warning =
        diag_add(all, DIAG_REDEFINED, span, "this frame already has a local `%s`, so this one cannot be read",
                 diag_quote(all, local_name(parser, earlier)));
    diag_relate(all, warning, parser_span(parser, earlier), "the name means this first, deeper value");
}

static void declare_local(Parser *parser) {
    check_local_name(parser);
    if (parser->tokens[vec_last(&parser->frames).opener].value++ == MAX_LOCALS_IN_FRAME)
        diag_add(parser->diagnostics, DIAG_BAD_FRAME, parser_span(parser, parser->at),
                 "a frame holds at most %d locals", MAX_LOCALS_IN_FRAME);
    parser->tokens[parser->at].role = ROLE_LOCAL_NAME;
    vec_push(&parser->locals, parser->at);
}

static void close_frame(Parser *parser) {
    uint32_t first = vec_pop(&parser->frames).first_local;
    while (parser->locals.count > first) parser->tokens[vec_pop(&parser->locals)].value = parser->at;
}

void close_frames(Parser *parser, uint32_t depth) {
    while (parser->frames.count > parser->visible_frames && vec_last(&parser->frames).depth >= depth)
        close_frame(parser);
}

void report_open_frames(Parser *parser) {
    VEC_EACH (frame, &parser->frames)
        report_frame(parser, frame->opener, "top-level code must close this frame with `UNGIRD`");
    close_frames(parser, 0);
}

// Braces with a `--` in them, directly after the name, declare the word's effect.
static void declare_effect(Parser *parser, uint32_t brace) {
    if (parser->definition == NO_INDEX) return;
    Definition *definition = &parser->piece->definitions.items[parser->definition];
    if (definition->declared.kind != DECLARED_NOTHING ||
        parser_next(parser, definition->body.start - 1) != brace)
        return;
    Span span = {parser->tokens[brace].start, parser->tokens[parser->at].end};
    Text inside = text_slice(parser->syntax->text, (Span){span.start + 1, span.end - 1});
    definition->declared = stack_comment_read(inside, parser->syntax->dialect, NULL);
    // A comment among the names would be counted as a value.
    for (uint32_t i = brace; i < parser->at; i++)
        if (token_is_comment(parser->tokens[i]) && definition->declared.kind)
            definition->declared.kind = DECLARED_OPEN;
    if (definition->declared.kind != DECLARED_NOTHING)
        definition->effect_tokens = (Body){brace, parser->at + 1};
}

static bool ends_braces(const Parser *parser, uint32_t token) {
    return token >= parser->count || parser->tokens[token].malformed ||
           parser_is(parser, token, TOKEN_CLOSE_BRACE) || parser_is(parser, token, TOKEN_SEMICOLON) ||
           parser_is(parser, token, TOKEN_CLOSE_BRACKET);
}

static bool starts_line_with_at_sign(const Parser *parser, uint32_t token) {
    char before = parser->syntax->text.data[parser->tokens[token].start - 1];
    return parser_is(parser, token, TOKEN_AT) && (before == '\n' || before == '\r');
}

void parse_braces(Parser *parser) {
    uint32_t brace = parser->at, errors = parser->diagnostics->counts[SEVERITY_ERROR];
    open_frame(parser);
    uint32_t next = parser->braces_end > brace ? parser->braces_end : parser_next(parser, brace);
    while (!ends_braces(parser, next)) next = parser_next(parser, next);
    parser->braces_end = next;
    if (!parser_is(parser, next, TOKEN_CLOSE_BRACE)) {
        report_frame(parser, brace, "this list of locals is never closed with `}`");
        // While the list is being typed, the `;` that ends it is often that of the next definition.
        while (parser->at + 1 < next && !starts_line_with_at_sign(parser, parser->at + 1)) parser->at++;
        return;
    }
    for (bool after_divider = false; (parser->at = parser_next(parser, parser->at)) < next;) {
        after_divider |= text_is(parser_text(parser, parser->at), "--");
        if (after_divider)
            parser->tokens[parser->at].role = ROLE_STACK_COMMENT;
        else if (parser_is(parser, parser->at, TOKEN_NAME))
            declare_local(parser);
        else
            diag_add(parser->diagnostics, DIAG_BAD_NAME, parser_span(parser, parser->at),
                     "`%s` cannot name a local", parser_quote(parser, parser->at));
    }
    if (!parser->tokens[brace].value && errors == parser->diagnostics->counts[SEVERITY_ERROR])
        report_frame(parser, brace,
                     "a frame needs at least one local's name; an effect alone is written `( -- n )`");
    declare_effect(parser, brace);
}

void parse_gird(Parser *parser) {
    uint32_t name = parser_next(parser, parser->at);
    open_frame(parser);
    if (!parser_is(parser, name, TOKEN_NAME)) {
        report_missing(parser, DIAG_BAD_NAME, "a local's name", "GIRD count");
        return;
    }
    parser->at = name;
    declare_local(parser);
}

static void warn_of_outer_frame(Parser *parser, const LocalFrame *frame) {
    Diagnostics *all = parser->diagnostics;
    Diagnostic *warning = diag_add(all, DIAG_FRAME_MISMATCH, parser_span(parser, parser->at),
                                   "this closes a frame that was opened outside its quotation");
    diag_help(all, warning,
              "the frame is then closed once for each run of the quotation, and not at its own end");
    diag_relate(all, warning, parser_span(parser, frame->opener), "the frame is opened here");
}

void parse_ungird(Parser *parser) {
    parser->tokens[parser->at].role = ROLE_UNGIRD;
    if (parser->frames.count == parser->visible_frames) {
        report_frame(parser, parser->at, "no frame of locals is open here");
        return;
    }
    const LocalFrame *frame = &vec_last(&parser->frames);
    if (frame->depth < parser->quotations.count) warn_of_outer_frame(parser, frame);
    close_frame(parser);
}

static bool bind_local(Parser *parser, Text name, TokenRole role) {
    uint32_t outermost = parser->visible_frames;
    // Any more are errors already.
    if (parser->frames.count - outermost > 2 * MAX_OPEN_FRAMES)
        outermost = parser->frames.count - 2 * MAX_OPEN_FRAMES;
    for (uint32_t frame = parser->frames.count; frame-- > outermost;) {
        uint32_t declaration = find_in_frame(parser, frame, name);
        if (declaration == NO_INDEX) continue;
        parser->tokens[parser->at].role = role;
        parser->tokens[parser->at].value = declaration;
        return true;
    }
    return false;
}

bool parse_local(Parser *parser) {
    Text name = parser_text(parser, parser->at);
    return bind_local(parser, name, ROLE_LOCAL_READ) ||
           (text_ends_with(name, "!") &&
            bind_local(parser, (Text){name.data, name.length - 1}, ROLE_LOCAL_WRITE));
}
