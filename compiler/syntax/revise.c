#include "compiler/syntax/revise.h"

#include "compiler/syntax/parser.h"

// Each may leave a name or an effect behind in an arena, so now and then the file is parsed afresh.
enum { MAX_REVISIONS = 500 };

// What is replaced, and by how much all that follows it moves. The sums wrap where that is backwards.
typedef struct {
    uint32_t definition;
    Span bytes;
    Body tokens, quotations;
    uint32_t more_bytes, more_tokens, more_quotations;
} Stretch;

// The part of `old` that differs from `text`.
static Span find_change(Text old, Text text) {
    enum { BLOCK = 256 };
    size_t most = old.length < text.length ? old.length : text.length, start = 0, tail = 0;
    while (start + BLOCK <= most && memcmp(old.data + start, text.data + start, BLOCK) == 0) start += BLOCK;
    while (start < most && old.data[start] == text.data[start]) start++;
    const char *old_end = old.data + old.length, *end = text.data + text.length;
    while (start + tail + BLOCK <= most && memcmp(old_end - tail - BLOCK, end - tail - BLOCK, BLOCK) == 0)
        tail += BLOCK;
    while (start + tail < most && *(old_end - tail - 1) == *(end - tail - 1)) tail++;
    return (Span){(uint32_t)start, (uint32_t)(old.length - tail)};
}

static bool find_stretch(const Syntax *syntax, Span change, Stretch *stretch) {
    const Definition *definitions = syntax->definitions.items;
    uint32_t low = 0, high = syntax->definitions.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (syntax_token(syntax, definitions[middle].first).start < change.start)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == 0) return false;
    bool is_last = low == syntax->definitions.count;
    Body tokens = {definitions[low - 1].first, is_last ? syntax->token_list.count : definitions[low].first};
    *stretch =
        (Stretch){.definition = low - 1,
                  .bytes = {syntax_token(syntax, tokens.start).start,
                            is_last ? (uint32_t)syntax->text.length : syntax_token(syntax, tokens.end).start},
                  .tokens = tokens,
                  .quotations = {syntax_quotation_from(syntax, tokens.start),
                                 syntax_quotation_from(syntax, tokens.end)}};
    for (uint32_t i = tokens.start; i < tokens.end; i++)
        if (syntax_token(syntax, i).role == ROLE_KEYWORD) return false;
    return change.end <= stretch->bytes.end;
}

static bool is_plain(const Syntax *syntax) {
    return syntax->dialect == DIALECT_300K && syntax->diagnostics.list.count == 0;
}

// Whether the piece reads by itself as it would in its place.
static bool fits(const Syntax *syntax, const Stretch *stretch, const Syntax *piece) {
    bool touches_next =
        stretch->bytes.end < syntax->text.length && vec_last(&piece->token_list).end == piece->text.length;
    return is_plain(piece) && !touches_next && piece->directives.count == 0 &&
           piece->definitions.count == 1 &&
           text_equal(piece->definitions.items[0].name, syntax->definitions.items[stretch->definition].name);
}

static void move_span(Span *span, uint32_t by) {
    *span = (Span){span->start + by, span->end + by};
}

static void move_body(Body *body, uint32_t by) {
    *body = (Body){body->start + by, body->end + by};
}

static void move_index(uint32_t *index, uint32_t by) {
    if (*index != NO_INDEX) *index += by;
}

static void move_tokens(Token *token, const Token *end, uint32_t bytes, uint32_t quotations) {
    for (; token < end; token++) {
        token->start += bytes;
        token->end += bytes;
        token->value += token->role == ROLE_QUOTATION || token->role == ROLE_QUOTATION_END ? quotations : 0;
    }
}

static void move_definition(Definition *definition, uint32_t bytes, uint32_t tokens) {
    definition->first += tokens;
    definition->name_token += tokens;
    move_body(&definition->body, tokens);
    if (definition->effect_span.end) move_span(&definition->effect_span, bytes);
}

static void move_quotation(Quotation *quotation, uint32_t tokens, uint32_t quotations) {
    move_body(&quotation->body, tokens);
    move_index(&quotation->parent, quotations);
}

static void move_what_follows(Syntax *syntax, const Stretch *stretch) {
    move_tokens(syntax->token_list.items + stretch->tokens.end,
                syntax->token_list.items + syntax->token_list.count, stretch->more_bytes,
                stretch->more_quotations);
    for (uint32_t i = stretch->definition + 1; i < syntax->definitions.count; i++)
        move_definition(&syntax->definitions.items[i], stretch->more_bytes, stretch->more_tokens);
    for (uint32_t i = stretch->quotations.end; i < syntax->quotations.count; i++)
        move_quotation(&syntax->quotations.items[i], stretch->more_tokens, stretch->more_quotations);
    VEC_EACH (directive, &syntax->directives) {
        if (directive->first < stretch->tokens.end) continue;
        directive->first += stretch->more_tokens;
        directive->last += stretch->more_tokens;
        directive->operand_token += stretch->more_tokens;
        move_index(&directive->alias_token, stretch->more_tokens);
    }
}

static uint32_t number_of_name(Syntax *syntax, Text name) {
    uint32_t number = name_table_find(&syntax->names, name);
    if (number != NAME_ABSENT) return number;
    return name_table_add(&syntax->names, (Text){arena_string(&syntax->arena, name), name.length});
}

// Renumbers the piece for its place in the file.
static void move_piece(Syntax *syntax, const Stretch *stretch, Syntax *piece) {
    VEC_EACH (token, &piece->token_list) {
        if (token->role == ROLE_CALL)
            token->value = number_of_name(syntax, text_slice(piece->text, token_span(*token)));
        if (token->role == ROLE_DEFINITION || token->role == ROLE_DEFINITION_NAME)
            token->value = stretch->definition;
    }
    move_tokens(piece->token_list.items, piece->token_list.items + piece->token_list.count,
                stretch->bytes.start, stretch->quotations.start);
    VEC_EACH (quotation, &piece->quotations) {
        move_quotation(quotation, stretch->tokens.start, stretch->quotations.start);
        move_index(&quotation->definition, stretch->definition);
    }
    move_definition(&piece->definitions.items[0], stretch->bytes.start, stretch->tokens.start);
}

static void take_text(Syntax *syntax, Text text) {
    if (syntax->first_text)
        free((void *)syntax->text.data);
    else
        syntax->first_text = syntax->text.data;
    syntax->text = (Text){mem_copy(text.data, text.length), text.length};
    line_index_free(&syntax->lines);
    line_index_build(&syntax->lines, syntax->text);
}

static void splice(Syntax *syntax, Stretch *stretch, Syntax *piece) {
    stretch->more_tokens = piece->token_list.count - (stretch->tokens.end - stretch->tokens.start);
    stretch->more_quotations =
        piece->quotations.count - (stretch->quotations.end - stretch->quotations.start);
    move_what_follows(syntax, stretch);
    move_piece(syntax, stretch, piece);
    vec_replace(&syntax->token_list, stretch->tokens.start, stretch->tokens.end, &piece->token_list);
    vec_replace(&syntax->quotations, stretch->quotations.start, stretch->quotations.end, &piece->quotations);
    Definition *definition = &syntax->definitions.items[stretch->definition],
               revised = piece->definitions.items[0];
    revised.name = definition->name;
    revised.name_number = definition->name_number;
    *definition = revised;
    syntax->has_top_level_code = parser_finds_top_level_code(syntax);
}

uint32_t syntax_revise(Syntax *syntax, Text text) {
    Stretch stretch;
    if (!is_plain(syntax) || syntax->revisions == MAX_REVISIONS || !text.length ||
        !find_stretch(syntax, find_change(syntax->text, text), &stretch))
        return NO_INDEX;
    stretch.more_bytes = (uint32_t)(text.length - syntax->text.length);
    Span bytes = {stretch.bytes.start, stretch.bytes.end + stretch.more_bytes};
    Syntax *piece = syntax_parse(text_slice(text, bytes), DIALECT_AUTO);
    bool is_revised = fits(syntax, &stretch, piece);
    if (is_revised) {
        splice(syntax, &stretch, piece);
        take_text(syntax, text);
        syntax->revisions++;
    }
    syntax_free(piece);
    return is_revised ? stretch.definition : NO_INDEX;
}
