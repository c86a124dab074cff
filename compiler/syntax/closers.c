// closers.c: works out where a missing `;`, `]`, `"` or `)` belongs. The parser reads such a form as far as
// it can, but closing it there would take in the code that follows it. Where the text leaves the place in
// doubt, each likely place gets a fix, and none of them is preferred.
#include "base/utf8.h"
#include "compiler/dialect/builtins.h"
#include "compiler/syntax/parser.h"

// Offsets, the likeliest first.
typedef struct {
    uint32_t offsets[MAX_FIXES];
    uint32_t count;
} FixPlaces;

static void add_place(FixPlaces *places, uint32_t offset) {
    for (uint32_t i = 0; i < places->count; i++) {
        if (places->offsets[i] == offset) return;
    }
    if (places->count < MAX_FIXES) places->offsets[places->count++] = offset;
}

static uint32_t line_of(const Parser *parser, uint32_t offset) {
    return line_index_line(&parser->syntax->lines, offset);
}

// The last few words before `offset` on its line, by which a user can tell one place from another.
static Text words_before(const Parser *parser, uint32_t offset) {
    enum { LONGEST = 20 };
    Text text = parser->syntax->text;
    uint32_t start = line_index_span(&parser->syntax->lines, line_of(parser, offset)).start;
    if (offset - start > LONGEST) {
        start = (uint32_t)utf8_truncate(text, offset - LONGEST).length;
        const char *space = memchr(text.data + start, ' ', offset - start);
        if (space) start = (uint32_t)(space - text.data);
    }
    return text_trim(text_slice(text, (Span){start, offset}));
}

// A quote after a backslash would be part of the string.
static const char *quote_at(const char *place) {
    uint32_t backslashes = 0;
    while (*(place - 1 - backslashes) == '\\') backslashes++;
    return backslashes % 2 ? "\\\"" : "\"";
}

// `closer` is NULL for a string's.
static void offer(Parser *parser, Diagnostic *error, const FixPlaces *places, const char *form,
                  const char *closer) {
    const char *text = parser->syntax->text.data;
    error->fixes_are_guesses = places->count > 1;
    for (uint32_t i = 0; i < places->count; i++) {
        uint32_t offset = places->offsets[i];
        Text fix = text_of(closer ? closer : quote_at(text + offset));
        if (places->count == 1) {
            diag_fix(parser->diagnostics, error, (Span){offset, offset}, fix, "Close the %s", form);
            return;
        }
        diag_fix(parser->diagnostics, error, (Span){offset, offset}, fix,
                 "Close the %s after `%.*s` on line %u", form, TEXT_ARG(words_before(parser, offset)),
                 line_of(parser, offset) + 1);
    }
}

// ---- `;` and `]` go between tokens

static uint32_t lines_before(const Parser *parser, uint32_t token) {
    return line_of(parser, parser->tokens[token].start) - line_of(parser, parser->tokens[token - 1].end);
}

static uint32_t indentation_at(const Parser *parser, uint32_t token) {
    Span line = line_index_span(&parser->syntax->lines, line_of(parser, parser->tokens[token].start));
    return (uint32_t)strspn(parser->syntax->text.data + line.start, " \t");
}

// The end of the code that stands before `token`, in the form that `opener` starts.
static uint32_t place_before(const Parser *parser, uint32_t opener, uint32_t token) {
    return parser->tokens[parser_last_written(parser, opener, token)].end;
}

// The last token of the element that starts at `token`: a closed quotation is one element.
static uint32_t element_end(const Parser *parser, uint32_t token) {
    if (parser->tokens[token].role != ROLE_QUOTATION) return token;
    const Quotation *quotation = &parser->piece->quotations.items[parser->tokens[token].value];
    return quotation->closed ? quotation->body.end : token;
}

// What the layout says about where a form ends.
typedef struct {
    uint32_t
        outdent; // the first token, after some of its code, that starts a line no deeper than the form's own
    uint32_t paragraph; // the first such token that follows a blank line
    bool is_indented;   // a line before `outdent` is deeper than the form's own
} Indentation;

// `depth` is the indentation of the form's own line. Both tokens are `at` if there is none.
static Indentation layout_of(const Parser *parser, uint32_t depth, uint32_t first) {
    Indentation layout = {parser->at, parser->at, false};
    bool has_code = false, starts_line = false, follows_blank = false;
    for (uint32_t i = first; i < parser->at && layout.paragraph == parser->at;
         i = element_end(parser, i) + 1) {
        starts_line |= lines_before(parser, i) > 0;
        follows_blank |= lines_before(parser, i) > 1;
        if (token_is_comment(parser->tokens[i])) continue;
        bool is_deeper = starts_line && indentation_at(parser, i) > depth;
        layout.is_indented |= is_deeper && layout.outdent == parser->at;
        if (starts_line && !is_deeper && (has_code || follows_blank)) {
            if (layout.outdent == parser->at) layout.outdent = i;
            if (follows_blank) layout.paragraph = i;
        }
        has_code = true;
        starts_line = follows_blank = false;
    }
    return layout;
}

// Whether the word's name stands, outside any quotation, on the line that starts with `token`. As part of the
// body, that would be a recursion without an end.
static bool line_calls(const Parser *parser, uint32_t token, Text name) {
    for (uint32_t i = token; i < parser->at && (i == token || !lines_before(parser, i));
         i = element_end(parser, i) + 1) {
        if (text_equal_fold(parser_text(parser, i), name)) return true;
    }
    return false;
}

void offer_semicolon(Parser *parser, Diagnostic *error, const Definition *definition) {
    uint32_t first = definition->first;
    // If the `@` is indented itself, the lines that are as deep as it go with it, provided that a shallower
    // follows.
    uint32_t depth = indentation_at(parser, first);
    Indentation layout = layout_of(parser, depth - (depth > 0), definition->body.start);
    if (layout.outdent == parser->at) layout = layout_of(parser, depth, definition->body.start);
    FixPlaces places = {0};
    bool is_certain = layout.is_indented || layout.outdent == layout.paragraph ||
                      line_calls(parser, layout.outdent, definition->name);
    if (!is_certain && layout.paragraph < parser->at)
        add_place(&places, place_before(parser, first, layout.paragraph));
    add_place(&places, place_before(parser, first, layout.outdent));
    if (!is_certain) add_place(&places, place_before(parser, first, parser->at));
    offer(parser, error, &places, "definition", " ;");
}

static uint32_t quotations_needed(const Parser *parser, uint32_t token) {
    const Builtin *builtin = parser->tokens[token].role == ROLE_CALL
                                 ? builtin_find(parser->syntax->dialect, parser_text(parser, token))
                                 : NULL;
    if (!builtin || builtin->group != GROUP_COMBINATOR) return 0;
    return builtin->op == BUILTIN_IF_ELSE || builtin->op == BUILTIN_WHILE || builtin->op == BUILTIN_WHILE_COPY
               ? 2
               : 1;
}

// A combinator in the body that lacks a quotation of its own is probably the one that this quotation is for.
// Adds the place for the `]` that each such combinator calls for, and says whether any lies in an inner
// quotation.
static bool add_places_for_combinators(const Parser *parser, uint32_t opener, Body body, FixPlaces *places) {
    uint32_t unused = 0, latest = NO_INDEX, previous = opener;
    bool is_inner = false;
    for (uint32_t i = body.start; i < body.end; i = element_end(parser, i) + 1) {
        if (token_is_comment(parser->tokens[i])) continue;
        uint32_t needed = quotations_needed(parser, i), count = places->count;
        if (parser->tokens[i].role == ROLE_QUOTATION) {
            // The `]` that seems to close an inner quotation may be ours, if that one is the unclosed one.
            add_places_for_combinators(parser, opener, (Body){i + 1, element_end(parser, i)}, places);
            is_inner |= places->count > count;
            unused++;
            latest = i;
        } else if (needed > unused) {
            bool takes_count = text_is(parser_text(parser, i), "#:") && previous != opener;
            add_place(places, place_before(parser, opener, unused ? latest : takes_count ? previous : i));
        }
        unused -= needed < unused ? needed : unused;
        previous = i;
    }
    return is_inner;
}

void offer_closing_bracket(Parser *parser, Diagnostic *error, uint32_t bracket) {
    // Each open quotation costs a look at all the code in it, and nobody leaves this many open by accident.
    enum { MOST_OPEN = 8 };
    if (parser->quotations.count >= MOST_OPEN) return;
    FixPlaces places = {0};
    bool is_inner = add_places_for_combinators(parser, bracket, (Body){bracket + 1, parser->at}, &places);
    uint32_t last = parser_last_written(parser, bracket, parser->at);
    if (places.count == 0) {
        Indentation layout = layout_of(parser, indentation_at(parser, bracket), bracket + 1);
        if (layout.outdent < parser->at) add_place(&places, place_before(parser, bracket, layout.outdent));
        // A last word that is no built-in may be what runs the quotation.
        else if (last > bracket + 1 && parser->tokens[last].role == ROLE_CALL &&
                 !builtin_find(parser->syntax->dialect, parser_text(parser, last)))
            add_place(&places, place_before(parser, bracket, last));
        if (!layout.is_indented || layout.outdent == parser->at) add_place(&places, parser->tokens[last].end);
    }
    if (is_inner) add_place(&places, parser->tokens[last].end);
    offer(parser, error, &places, "quotation", " ]");
}

// ---- `"` and `)` go within the first line of text that has not been cut into tokens

// Whether a run of characters between spaces could be code.
static bool looks_like_code(const Parser *parser, Text word) {
    return ascii_is_digit(word.data[word.length > 1 && word.data[0] == '-']) ||
           strchr("[]{}\"$", word.data[0]) || builtin_find(parser->syntax->dialect, word) ||
           name_split(word).qualified || syntax_name_count(parser->syntax, word).anywhere;
}

static uint32_t without_last_spaces(const char *text, Span span) {
    while (span.end > span.start && ascii_is_space(text[span.end - 1])) span.end--;
    return span.end;
}

// The token's first line after its opener, up to a `;` or `]` that the code around the token is waiting for.
static Span own_text(const Parser *parser) {
    const Token *token = &parser->tokens[parser->at];
    const char *text = parser->syntax->text.data;
    Span line = {token->start + 1 + (text[token->start] == 'T'),
                 line_index_span(&parser->syntax->lines, line_of(parser, token->start)).end};
    line.end = without_last_spaces(text, (Span){line.start, line.end < token->end ? line.end : token->end});
    uint32_t brackets = 0;
    for (uint32_t at = line.start; at < line.end; at++) {
        bool stands_alone =
            at + 1 == line.end || (ascii_is_space(text[at - 1]) && ascii_is_space(text[at + 1]));
        bool ends_word = text[at] == ';' && stands_alone && parser->definition != NO_INDEX;
        bool ends_quotation = text[at] == ']' && brackets == 0 && parser->quotations.count;
        if (ends_word || ends_quotation)
            return (Span){line.start, without_last_spaces(text, (Span){line.start, at})};
        brackets += text[at] == '[';
        brackets -= text[at] == ']' && brackets > 0;
    }
    return line;
}

// The first run of characters between spaces in `span`; it is empty if there is none.
static Span first_word(const char *text, Span span) {
    while (span.start < span.end && ascii_is_space(text[span.start])) span.start++;
    uint32_t end = span.start;
    while (end < span.end && !ascii_is_space(text[end])) end++;
    return (Span){span.start, end};
}

// Prose and code share words such as `and`, so if the text ends in what could be code, it has two places.
static FixPlaces places_in_prose(const Parser *parser, Span own) {
    Text text = parser->syntax->text;
    Span word = first_word(text.data, own);
    uint32_t prose_end = word.end;
    while ((word = first_word(text.data, (Span){word.end, own.end})).start < own.end) {
        if (!looks_like_code(parser, text_slice(text, word))) prose_end = word.end;
    }
    FixPlaces places = {0};
    add_place(&places, prose_end);
    add_place(&places, own.end);
    return places;
}

static bool touches_next_name(const Parser *parser, uint32_t token) {
    return (parser_is(parser, token + 1, TOKEN_NAME) || parser_is(parser, token + 1, TOKEN_NUMBER)) &&
           parser->tokens[token].end == parser->tokens[token + 1].start;
}

// In `"a . "b" .` the quote that has no partner is the last, but the one that is missing is the second.
static bool is_left_over(const Parser *parser) {
    for (uint32_t i = parser->at; i-- > 0;) {
        if (parser_is(parser, i, TOKEN_STRING))
            return !parser->tokens[i].malformed &&
                   (touches_next_name(parser, i) ||
                    line_of(parser, parser->tokens[i].start) != line_of(parser, parser->tokens[i].end)) &&
                   line_of(parser, parser->tokens[i].end) ==
                       line_of(parser, parser->tokens[parser->at].start);
    }
    return false;
}

void offer_closing_quote(Parser *parser, Diagnostic *error) {
    if (is_left_over(parser)) return;
    FixPlaces places = places_in_prose(parser, own_text(parser));
    offer(parser, error, &places, "string", NULL);
}

// The results of a stack comment end at the first word that could be code, unless it is one of the inputs.
static FixPlaces places_in_effect(const Parser *parser, Span own, Span divider) {
    Text text = parser->syntax->text;
    NameTable inputs = {0};
    for (Span word = {0, own.start};
         (word = first_word(text.data, (Span){word.end, divider.start})).start < divider.start;)
        name_table_add(&inputs, text_slice(text, word));
    FixPlaces places = {0};
    for (Span last = divider; places.count < MAX_FIXES;) {
        Span word = first_word(text.data, (Span){last.end, own.end});
        Text name = text_slice(text, word);
        bool is_input = name.length && name_table_find(&inputs, name) != NAME_ABSENT;
        if (!name.length || looks_like_code(parser, name)) add_place(&places, last.end);
        // The first result may well be called `max`, and an input's name is a result sooner than a call.
        bool could_be_result = name.length && (is_input || (last.end == divider.end &&
                                                            lexer_is_name(name, parser->syntax->dialect) &&
                                                            !lexer_is_operator(name)));
        if (!name.length || (looks_like_code(parser, name) && !could_be_result)) break;
        last = word;
    }
    name_table_free(&inputs);
    return places;
}

void offer_closing_parenthesis(Parser *parser, Diagnostic *error) {
    Text text = parser->syntax->text;
    Span own = own_text(parser), word = first_word(text.data, own);
    while (word.start < own.end && !text_is(text_slice(text, word), "--"))
        word = first_word(text.data, (Span){word.end, own.end});
    FixPlaces places =
        word.start < own.end ? places_in_effect(parser, own, word) : places_in_prose(parser, own);
    offer(parser, error, &places, "comment", " )");
}
