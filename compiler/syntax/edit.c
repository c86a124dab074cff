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

// ---- Reading the whole file

static void find_top_level_code(Syntax *syntax) {
    Body top_level = syntax_top_level(syntax);
    syntax->has_top_level_code = syntax_first_code(syntax, top_level) < top_level.end;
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
    Piece piece =
        lex_all(syntax, syntax->takes_dialect_from_text ? DIALECT_WITHOUT_SIGNS : syntax->dialect, &lexer);
    if (syntax->takes_dialect_from_text) signs_find(syntax, &piece.tokens);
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
    return (SyntaxChange){.affects_everything = true};
}

// ---- Editing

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
            is_same = token_reads_alike(piece.tokens.items[i], syntax_token(syntax, *first + i));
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
    Shift from = syntax_items_before(syntax, section_token(syntax, first)),
          to = syntax_items_before(syntax, section_token(syntax, end));
    piece_shift(&piece, &from);
    SyntaxChange change = piece_find_change(syntax, &piece, &from, &to, span.start, after_edit);
    piece_put_in_place(syntax, &piece, &from, &to);
    find_top_level_code(syntax);
    if (change.affects_everything) index_modules(syntax);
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
    syntax->sign_is_safe_from = lexed.sign_is_safe_from;
    return changes;
}

SyntaxChange syntax_edit(Syntax *syntax, Span span, Text text) {
    assert(span.start <= span.end && span.end <= syntax->text.length);
    SyntaxChange change = edit_sections(syntax, span, text);
    Span inserted = {span.start, span.start + (uint32_t)text.length};
    bool starts_over =
        arena_size(&syntax->arena) > syntax->arena_limit ||
        (syntax->takes_dialect_from_text && signs_may_differ(syntax, inserted) && changes_dialect(syntax));
    return starts_over ? read_all(syntax) : change;
}

Syntax *syntax_parse(Text text, Dialect dialect) {
    Syntax *syntax = mem_zeroed(1, sizeof *syntax);
    syntax->dialect = dialect;
    syntax->takes_dialect_from_text = dialect == DIALECT_AUTO;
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
