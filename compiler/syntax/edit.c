// An edit has the sections around it read again, and put in place of the old ones. So are those that are
// "unsettled": they have something to report, or their meaning rests on text elsewhere in the file. Nothing
// else is looked at, and so no diagnostic ever has to be moved.
#include "compiler/syntax/edit.h"

#include <assert.h>

#include "compiler/syntax/piece.h"
#include "compiler/syntax/signs.h"

// The parser looks two tokens ahead, and a section may have only one.
enum { SECTIONS_BEFORE_EDIT = 2 };
// Names that were typed and are gone stay in the arena, until they outweigh the rest by this much.
enum { SPARE_ARENA_BYTES = 16 * 1024 };

// ---- Reading sections

// The number of tokens, for the section after the last.
static uint32_t section_token(const Syntax *syntax, uint32_t section) {
    const IndexList *starts = &syntax->sections.starts;
    return section < starts->count ? starts->items[section] : syntax->tokens.count;
}

// Where the text of a section ends, and that of the next begins.
static uint32_t section_end(const Syntax *syntax, uint32_t section) {
    uint32_t next = section_token(syntax, section + 1);
    return next < syntax->tokens.count ? syntax_token(syntax, next).start : (uint32_t)syntax->text.length;
}

static uint32_t section_start(const Syntax *syntax, uint32_t section) {
    return section ? section_end(syntax, section - 1) : 0;
}

static void piece_free(Piece *piece) {
    vec_free(&piece->tokens);
    vec_free(&piece->definitions);
    vec_free(&piece->quotations);
    vec_free(&piece->directives);
    section_index_free(&piece->sections);
}

static Piece lex_piece(Syntax *syntax, Lexer *lexer, Span range) {
    Piece piece = {0};
    uint32_t known = syntax->names.entries.count;
    lexer_run(lexer, range, &piece.tokens, &syntax->names);
    name_table_copy_texts(&syntax->names, known, &syntax->arena);
    while (syntax->name_counts.count < syntax->names.entries.count)
        vec_push(&syntax->name_counts, (NameCount){0});
    return piece;
}

// `change` is 1 for tokens that have just been lexed, and -1 for parsed ones that are to go.
static void count_names(Syntax *syntax, const TokenList *tokens, uint32_t end_offset, int change) {
    for (uint32_t i = 0; i < tokens->count && tokens->items[i].start < end_offset; i++) {
        Token token = tokens->items[i];
        if (token.kind != TOKEN_NAME) continue;
        uint32_t name = change > 0
                            ? token.value
                            : name_table_find(&syntax->names, text_slice(syntax->text, token_span(token)));
        syntax->name_counts.items[name].anywhere += change;
        if (parser_sees_definition(syntax, tokens->items, i))
            syntax->name_counts.items[name].in_definitions += change;
    }
}

static void uncount_sections(Syntax *syntax, uint32_t first, uint32_t end) {
    TokenList tokens = {0};
    for (uint32_t i = section_token(syntax, first); i < section_token(syntax, end); i++)
        vec_push(&tokens, syntax_token(syntax, i));
    count_names(syntax, &tokens, UINT32_MAX, -1);
    vec_free(&tokens);
}

// Reads the sections from `first` up to `*end`. If something is still open there, it takes in more sections,
// and moves `*end` on.
static Piece read_sections(Syntax *syntax, Lexer *lexer, uint32_t first, uint32_t *end) {
    for (;;) {
        Span range = {section_start(syntax, first), section_start(syntax, *end)};
        Piece piece = lex_piece(syntax, lexer, range);
        count_names(syntax, &piece.tokens, range.end, 1);
        diagnostics_free(&syntax->diagnostics);
        if (parse_piece(syntax, lexer, &piece, range.end, &syntax->diagnostics)) return piece;

        count_names(syntax, &piece.tokens, range.end, -1);
        piece_free(&piece);
        // Doubling keeps the cost of all the tries within twice that of the last.
        uint32_t further = *end + (*end - first);
        uncount_sections(syntax, *end, further);
        *end = further;
    }
}

// ---- Putting a piece in place

static Body body_shifted(Body body, const Shift *shift) {
    return (Body){body.start + shift->indexes[OF_TOKENS], body.end + shift->indexes[OF_TOKENS]};
}

static uint32_t index_shifted(uint32_t index, const Shift *shift, IndexOf table) {
    return index == NO_INDEX ? index : index + shift->indexes[table];
}

static void shift_definition(Definition *definition, const Shift *shift) {
    definition->first += shift->indexes[OF_TOKENS];
    definition->name_token = index_shifted(definition->name_token, shift, OF_TOKENS);
    definition->body = body_shifted(definition->body, shift);
    definition->effect_tokens = body_shifted(definition->effect_tokens, shift);
}

static void shift_quotation(Quotation *quotation, const Shift *shift) {
    quotation->body = body_shifted(quotation->body, shift);
    quotation->parent = index_shifted(quotation->parent, shift, OF_QUOTATIONS);
    quotation->definition = index_shifted(quotation->definition, shift, OF_DEFINITIONS);
}

static void shift_directive(Directive *directive, const Shift *shift) {
    directive->first += shift->indexes[OF_TOKENS];
    directive->last += shift->indexes[OF_TOKENS];
    directive->operand_token += shift->indexes[OF_TOKENS];
    directive->alias_token = index_shifted(directive->alias_token, shift, OF_TOKENS);
}

// How many items of each table lie before a token, at which a section starts.
static Shift items_before(const Syntax *syntax, uint32_t token) {
    return (Shift){
        .indexes = {[OF_TOKENS] = token,
                    [OF_DEFINITIONS] = vec_search_first(each, &syntax->definitions, each->first >= token),
                    [OF_QUOTATIONS] = syntax_quotation_from(syntax, token),
                    [OF_DIRECTIVES] = vec_search_first(each, &syntax->directives, each->first >= token)}};
}

static void shift_piece(Piece *piece, const Shift *shift) {
    VEC_EACH (token, &piece->tokens) *token = token_shifted(*token, shift);
    VEC_EACH (definition, &piece->definitions) shift_definition(definition, shift);
    VEC_EACH (quotation, &piece->quotations) shift_quotation(quotation, shift);
    VEC_EACH (directive, &piece->directives) shift_directive(directive, shift);
}

static void shift_what_follows(Syntax *syntax, const Shift *first, const Shift *shift) {
    token_store_shift(&syntax->tokens, first->indexes[OF_TOKENS], shift);
    // Most keys only make a token longer, or add a space.
    if (memcmp(shift, &(Shift){0}, sizeof *shift) == 0) return;
    for (uint32_t i = first->indexes[OF_DEFINITIONS]; i < syntax->definitions.count; i++)
        shift_definition(&syntax->definitions.items[i], shift);
    for (uint32_t i = first->indexes[OF_QUOTATIONS]; i < syntax->quotations.count; i++)
        shift_quotation(&syntax->quotations.items[i], shift);
    for (uint32_t i = first->indexes[OF_DIRECTIVES]; i < syntax->directives.count; i++)
        shift_directive(&syntax->directives.items[i], shift);
}

static void find_top_level_code(Syntax *syntax) {
    Body top_level = syntax_top_level(syntax);
    syntax->has_top_level_code = syntax_first_code(syntax, top_level) < top_level.end;
}

// The piece, which has been shifted to `start`, takes the place of all from there up to `end`.
static void put_in_place(Syntax *syntax, Piece *piece, const Shift *start, const Shift *end) {
    const uint32_t *from = start->indexes, *to = end->indexes;
    Shift growth = {.indexes = {[OF_TOKENS] = piece->tokens.count,
                                [OF_DEFINITIONS] = piece->definitions.count,
                                [OF_QUOTATIONS] = piece->quotations.count,
                                [OF_DIRECTIVES] = piece->directives.count}};
    for (size_t table = 0; table < TABLE_COUNT; table++) growth.indexes[table] -= to[table] - from[table];
    shift_what_follows(syntax, end, &growth);
    section_index_replace(&syntax->sections, (Body){from[OF_TOKENS], to[OF_TOKENS]}, &piece->sections,
                          piece->tokens.count);
    token_store_replace(&syntax->tokens, from[OF_TOKENS], to[OF_TOKENS], &piece->tokens);
    vec_replace(&syntax->definitions, from[OF_DEFINITIONS], to[OF_DEFINITIONS], &piece->definitions);
    vec_replace(&syntax->quotations, from[OF_QUOTATIONS], to[OF_QUOTATIONS], &piece->quotations);
    vec_replace(&syntax->directives, from[OF_DIRECTIVES], to[OF_DIRECTIVES], &piece->directives);
    piece_free(piece);
    find_top_level_code(syntax);
}

static void index_modules(Syntax *syntax) {
    name_table_free(&syntax->modules);
    syntax->module_declarations.count = 0;
    VEC_EACH (directive, &syntax->directives) {
        if (directive->kind == DIRECTIVE_MODULE &&
            name_table_add(&syntax->modules, directive->operand) == syntax->module_declarations.count)
            vec_push(&syntax->module_declarations, (uint32_t)(directive - syntax->directives.items));
    }
}

// ---- What has changed

static bool same_token(Token a, Token b) {
    return a.start == b.start && a.end == b.end && a.role == b.role && a.malformed == b.malformed;
}

// Of two that have the same tokens.
static bool same_definition(const Definition *a, const Definition *b) {
    return a->body.end - a->first == b->body.end - b->first && a->closed == b->closed &&
           a->has_errors == b->has_errors;
}

// `after_edit` is the first old token that lies wholly behind the edit.
static Replacement changed_tokens(const Syntax *syntax, const Piece *piece, Body old, uint32_t edit_offset,
                                  uint32_t after_edit) {
    const Token *fresh = piece->tokens.items;
    Replacement tokens = {old.start, old.end, old.start + piece->tokens.count};
    for (; tokens.start < after_edit && tokens.start < tokens.new_end; tokens.start++) {
        Token token = syntax_token(syntax, tokens.start);
        if (token.end > edit_offset || !same_token(token, fresh[tokens.start - old.start])) break;
    }
    while (tokens.old_end > after_edit && tokens.new_end > tokens.start &&
           same_token(syntax_token(syntax, tokens.old_end - 1), fresh[tokens.new_end - 1 - old.start]))
        tokens.old_end--, tokens.new_end--;
    return tokens;
}

static Replacement changed_definitions(const Syntax *syntax, const Piece *piece, Body old,
                                       Replacement tokens) {
    Replacement changed = {old.start, old.end, old.start + piece->definitions.count};
    for (; changed.start < changed.old_end && changed.start < changed.new_end; changed.start++) {
        const Definition *before = &syntax->definitions.items[changed.start],
                         *now = &piece->definitions.items[changed.start - old.start];
        if (definition_tokens(before).end > tokens.start || before->first != now->first ||
            !same_definition(before, now))
            break;
    }
    for (; changed.old_end > changed.start && changed.new_end > changed.start;
         changed.old_end--, changed.new_end--) {
        const Definition *before = &syntax->definitions.items[changed.old_end - 1],
                         *now = &piece->definitions.items[changed.new_end - 1 - old.start];
        if (before->first < tokens.old_end || before->first - tokens.old_end != now->first - tokens.new_end ||
            !same_definition(before, now))
            break;
    }
    return changed;
}

// `end` is the old end of `tokens` for an old definition, and the new end for a new one.
static void take_in(Replacement *tokens, const uint32_t *end, const Definition *definition) {
    Body own = definition_tokens(definition);
    if (own.start < tokens->start) tokens->start = own.start;
    uint32_t more = own.end > *end ? own.end - *end : 0;
    tokens->old_end += more;
    tokens->new_end += more;
}

static bool has_directive_in(const DirectiveList *directives, uint32_t start, uint32_t end) {
    uint32_t first = vec_search_first(directive, directives, directive->last >= start);
    return first < directives->count && directives->items[first].first < end;
}

// The neighbours of an edit are read again with it, but mostly come out the same, and so are no news.
static SyntaxChange find_change(const Syntax *syntax, const Piece *piece, const Shift *start,
                                const Shift *end, uint32_t edit_offset, uint32_t after_edit) {
    const uint32_t *from = start->indexes, *to = end->indexes;
    Replacement tokens =
        changed_tokens(syntax, piece, (Body){from[OF_TOKENS], to[OF_TOKENS]}, edit_offset, after_edit);
    Replacement definitions =
        changed_definitions(syntax, piece, (Body){from[OF_DEFINITIONS], to[OF_DEFINITIONS]}, tokens);
    for (uint32_t i = definitions.start; i < definitions.old_end; i++)
        take_in(&tokens, &tokens.old_end, &syntax->definitions.items[i]);
    for (uint32_t i = definitions.start; i < definitions.new_end; i++)
        take_in(&tokens, &tokens.new_end, &piece->definitions.items[i - from[OF_DEFINITIONS]]);
    return (SyntaxChange){.is_total = has_directive_in(&syntax->directives, tokens.start, tokens.old_end) ||
                                      has_directive_in(&piece->directives, tokens.start, tokens.new_end),
                          .tokens = tokens,
                          .definitions = definitions,
                          .renumbers_quotations =
                              piece->quotations.count != to[OF_QUOTATIONS] - from[OF_QUOTATIONS]};
}

// ---- Editing

static void free_tree(Syntax *syntax) {
    token_store_free(&syntax->tokens);
    name_table_free(&syntax->names);
    vec_free(&syntax->name_counts);
    vec_free(&syntax->definitions);
    vec_free(&syntax->quotations);
    vec_free(&syntax->directives);
    section_index_free(&syntax->sections);
    vec_free(&syntax->unclosed_comments);
    name_table_free(&syntax->modules);
    vec_free(&syntax->module_declarations);
    diagnostics_free(&syntax->diagnostics);
    arena_free(&syntax->arena);
}

// Empties the tree, and lexes the whole text.
static Piece lex_all(Syntax *syntax, Dialect dialect, Lexer *lexer) {
    free_tree(syntax);
    syntax->dialect = dialect;
    syntax->rules = dialect_rules(dialect);
    parser_name_keywords(&syntax->names);
    *lexer = lexer_new(syntax->text, dialect, &syntax->unclosed_comments);
    Piece piece = lex_piece(syntax, lexer, (Span){0, (uint32_t)syntax->text.length});
    count_names(syntax, &piece.tokens, UINT32_MAX, 1);
    return piece;
}

static SyntaxChange read_all(Syntax *syntax) {
    Lexer lexer;
    Piece piece = lex_all(syntax, syntax->is_recognised ? DIALECT_WITHOUT_SIGNS : syntax->dialect, &lexer);
    if (syntax->is_recognised) signs_find(syntax, &piece.tokens);
    if (syntax->sign) {
        piece_free(&piece);
        piece = lex_all(syntax, DIALECT_WITH_SIGNS, &lexer);
    }
    parse_piece(syntax, &lexer, &piece, (uint32_t)syntax->text.length, &syntax->diagnostics);
    syntax->tokens = token_store_new(piece.tokens);
    syntax->definitions = piece.definitions;
    syntax->quotations = piece.quotations;
    syntax->directives = piece.directives;
    syntax->sections = piece.sections;
    find_top_level_code(syntax);
    index_modules(syntax);
    syntax->arena_limit = 2 * arena_size(&syntax->arena) + SPARE_ARENA_BYTES;
    return (SyntaxChange){.is_total = true};
}

// Gathers the file's diagnostics from its unsettled sections. False if one no longer reads as it did, as when
// the `)` that was just typed closes a comment far above.
static bool read_unsettled_sections(Syntax *syntax, Lexer *lexer) {
    diagnostics_free(&syntax->diagnostics);
    VEC_EACH (first, &syntax->sections.unsettled) {
        uint32_t section = vec_search_first(start, &syntax->sections.starts, *start >= *first);
        Span range = {section_start(syntax, section), section_end(syntax, section)};
        Piece piece = lex_piece(syntax, lexer, range);
        bool is_same = parse_piece(syntax, lexer, &piece, range.end, &syntax->diagnostics) &&
                       piece.tokens.count == section_token(syntax, section + 1) - *first;
        for (uint32_t i = 0; is_same && i < piece.tokens.count; i++)
            is_same = same_token(piece.tokens.items[i], syntax_token(syntax, *first + i));
        piece_free(&piece);
        if (!is_same) return false;
    }
    return true;
}

static bool has_parenthesis(Text text) {
    return text.length && (memchr(text.data, '(', text.length) || memchr(text.data, ')', text.length));
}

static void replace_text(Syntax *syntax, Span span, Text text) {
    if (has_parenthesis(text) || has_parenthesis(text_slice(syntax->text, span)))
        syntax->unclosed_comments.count = 0;
    VEC_EACH (offset, &syntax->unclosed_comments) {
        if (*offset >= span.end) *offset += (uint32_t)text.length - (span.end - span.start);
    }
    buffer_replace(&syntax->own_text, span.start, span.end, text);
    syntax->text = buffer_text(&syntax->own_text);
    line_index_replace(&syntax->lines, syntax->text, span, (uint32_t)text.length);
}

static SyntaxChange edit_sections(Syntax *syntax, Span span, Text text) {
    uint32_t count = syntax->sections.starts.count;
    uint32_t first = binary_search_first(i, count, section_end(syntax, i) >= span.start);
    uint32_t end = binary_search_first(i, count, section_end(syntax, i) > span.end) + 1;
    first = first > SECTIONS_BEFORE_EDIT ? first - SECTIONS_BEFORE_EDIT : 0;
    uint32_t after_edit =
        binary_search_first(i, syntax->tokens.count, syntax_token(syntax, i).start >= span.end);

    uncount_sections(syntax, first, end);
    replace_text(syntax, span, text);
    token_store_shift(&syntax->tokens, after_edit,
                      &(Shift){.bytes = (uint32_t)text.length - (span.end - span.start)});

    Lexer lexer = lexer_new(syntax->text, syntax->dialect, &syntax->unclosed_comments);
    Piece piece = read_sections(syntax, &lexer, first, &end);
    Shift from = items_before(syntax, section_token(syntax, first)),
          to = items_before(syntax, section_token(syntax, end));
    shift_piece(&piece, &from);
    SyntaxChange change = find_change(syntax, &piece, &from, &to, span.start, after_edit);
    put_in_place(syntax, &piece, &from, &to);
    if (change.is_total) index_modules(syntax);
    return read_unsettled_sections(syntax, &lexer) ? change : read_all(syntax);
}

// Looks for the first sign again. Returns whether the file has gained its only one, or lost it.
static bool changes_dialect(Syntax *syntax) {
    Syntax lexed = {.text = syntax->text};
    Lexer lexer;
    Piece piece = lex_all(&lexed, DIALECT_WITHOUT_SIGNS, &lexer);
    signs_find(&lexed, &piece.tokens);
    piece_free(&piece);
    free_tree(&lexed);
    bool changes = !lexed.sign != !syntax->sign;
    syntax->sign = lexed.sign;
    syntax->sign_span = lexed.sign_span;
    syntax->sign_holds_from = lexed.sign_holds_from;
    return changes;
}

SyntaxChange syntax_edit(Syntax *syntax, Span span, Text text) {
    assert(span.start <= span.end && span.end <= syntax->text.length);
    SyntaxChange change = edit_sections(syntax, span, text);
    Span inserted = {span.start, span.start + (uint32_t)text.length};
    bool starts_over =
        arena_size(&syntax->arena) > syntax->arena_limit ||
        (syntax->is_recognised && signs_may_differ(syntax, inserted) && changes_dialect(syntax));
    return starts_over ? read_all(syntax) : change;
}

Syntax *syntax_parse(Text text, Dialect dialect) {
    Syntax *syntax = mem_zeroed(1, sizeof *syntax);
    syntax->dialect = dialect;
    syntax->is_recognised = dialect == DIALECT_AUTO;
    buffer_add_text(&syntax->own_text, text);
    syntax->text = buffer_text(&syntax->own_text);
    line_index_build(&syntax->lines, syntax->text);
    read_all(syntax);
    return syntax;
}

void syntax_free(Syntax *syntax) {
    if (!syntax) return;
    free_tree(syntax);
    buffer_free(&syntax->own_text);
    line_index_free(&syntax->lines);
    free(syntax);
}
