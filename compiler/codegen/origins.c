// origins.c: what the source map says about each file, routine and token.
#include "compiler/codegen/lowerer.h"

// A quotation's text must fit a row of a debugger's variables view.
enum { MOST_QUOTATION_BYTES = 100 };

// ---- Files

static void add_file_to_map(Lowerer *l, const char *path, Text text, uint32_t lines_above) {
    source_map_add_file(l->unit.map, path, text.data, text.length);
    vec_push(&l->map_texts, (MapText){text, lines_above});
}

// A snippet's map starts with the root, of which it has only the path, and the snippet itself.
enum { SNIPPET_FILE = 1, FIRST_EXCERPT_FILE };

void add_files(Lowerer *l) {
    const Analysis *root = l->request->root;
    const SnippetRequest *snippet = l->request->snippet;
    AnalysisList loaded = {0};
    analysis_loaded_files(root, &loaded);
    l->files = ARENA_NEW(&l->arena, SourceFile, loaded.count);
    l->file_paths.exact_case = l->excerpts.exact_case = true;
    for (uint32_t i = 0; i < loaded.count; i++) {
        const Analysis *analysis = loaded.items[i];
        const Syntax *syntax = analysis->syntax;
        name_table_add(&l->file_paths, text_of(analysis->path));
        l->files[i] = (SourceFile){.analysis = analysis,
                                   .index = i,
                                   .words = {.count = syntax->definitions.count + 1},
                                   .quotations = {.count = syntax->quotations.count},
                                   .strings = {.count = syntax->tokens.count}};
        if (!snippet) add_file_to_map(l, analysis->path, syntax->text, 0);
    }
    l->file_count = loaded.count;
    l->order = program_order_find(&loaded, &l->file_paths, !snippet, &l->arena);
    vec_free(&loaded);
    if (!snippet) return;
    add_file_to_map(l, root->path, text_of(""), 0);
    add_file_to_map(l, SNIPPET_PATH, text_slice(root->syntax->text, snippet->span), 0);
}

// The file of a snippet's map that holds just the lines of `span`. It is added if it is new.
static uint32_t excerpt_file(Lowerer *l, const SourceFile *file, Span span) {
    const Syntax *syntax = file->analysis->syntax;
    uint32_t first = line_index_line(&syntax->lines, span.start),
             last = line_index_line(&syntax->lines, span.end);
    const uint32_t key[] = {file->index, first, last};
    uint32_t known = l->excerpts.entries.count,
             number = name_table_add(&l->excerpts, (Text){(const char *)key, sizeof key});
    if (number == known) {
        name_table_copy_texts(&l->excerpts, known, &l->arena);
        Span lines = {line_index_span(&syntax->lines, first).start,
                      line_index_span(&syntax->lines, last + 1).start};
        add_file_to_map(l, file->analysis->path, text_slice(syntax->text, lines), first);
    }
    return FIRST_EXCERPT_FILE + number;
}

static MapSpan span_in(Lowerer *l, const SourceFile *file, Span span) {
    const SnippetRequest *snippet = l->request->snippet;
    uint32_t length = span.end - span.start;
    if (!snippet) return source_map_span(file->index, span.start, length);
    uint32_t in_map =
        file->index == 0 && span.start >= snippet->span.start ? SNIPPET_FILE : excerpt_file(l, file, span);
    const char *start = file->analysis->syntax->text.data + span.start;
    return source_map_span(in_map, (size_t)(start - l->map_texts.items[in_map].text.data), length);
}

SourceFile *file_of(const Lowerer *l, const Analysis *analysis) {
    return &l->files[name_table_find(&l->file_paths, text_of(analysis->path))];
}

// ---- Words and quotations

CodePiece piece_of_word(Lowerer *l, const Word *word) {
    return (CodePiece){.file = file_of(l, word->file), .index = (uint32_t)(word - word->file->words.items)};
}

const Word *piece_word(CodePiece piece) {
    return piece.is_quotation || piece.index == NO_INDEX ? NULL
                                                         : &piece.file->analysis->words.items[piece.index];
}

static const Syntax *syntax_of(CodePiece piece) {
    return piece.file->analysis->syntax;
}

Body piece_body(CodePiece piece) {
    const Syntax *syntax = syntax_of(piece);
    if (piece.is_quotation) return syntax->quotations.items[piece.index].body;
    return piece.index == NO_INDEX ? syntax_top_level(syntax) : syntax->definitions.items[piece.index].body;
}

LoweredPiece *piece_lowered(Lowerer *l, CodePiece piece) {
    SparseTable *table = piece.is_quotation ? &piece.file->quotations : &piece.file->words;
    void **slot =
        sparse_table_slot(table, piece.index == NO_INDEX ? table->count - 1 : piece.index, &l->arena);
    if (*slot) return *slot;
    LoweredPiece fresh = {.symbol = IR_NONE, .routine = IR_NONE, .inline_cost = IR_NONE};
    if (!piece.is_quotation && l->backend->has_op(IR_FRAME))
        fresh.frames = locals_find(piece.file->analysis, piece_body(piece), l->unit.map, &l->arena);
    return *slot = arena_copy(&l->arena, &fresh, sizeof fresh);
}

// The word that a piece is, or is written in.
static CodePiece owner_of(CodePiece piece) {
    if (!piece.is_quotation) return piece;
    return (CodePiece){.file = piece.file,
                       .index = syntax_of(piece)->quotations.items[piece.index].definition};
}

OpenFrames frames_at(Lowerer *l, CodePiece piece, uint32_t token) {
    return locals_open_at(piece_lowered(l, owner_of(piece))->frames, token);
}

// On one line, without comments.
static void add_quotation_text(CodePiece piece, Buffer *out) {
    const Syntax *syntax = syntax_of(piece);
    Body body = piece_body(piece);
    for (uint32_t i = body.start - 1; i <= body.end; i++) {
        if (token_is_comment(syntax_token(syntax, i))) continue;
        if (i >= body.start && (syntax_token(syntax, i - 1).end < syntax_token(syntax, i).start ||
                                token_is_comment(syntax_token(syntax, i - 1))))
            buffer_add_char(out, ' ');
        Text text = syntax_token_text(syntax, i);
        if (i < body.end && out->length + text.length > MOST_QUOTATION_BYTES) {
            buffer_add_string(out, "… ]");
            return;
        }
        for (size_t at = 0; at < text.length; at++)
            buffer_add_char(out, ascii_is_space(text.data[at]) ? ' ' : text.data[at]);
    }
}

uint32_t symbol_of(Lowerer *l, CodePiece piece) {
    if (piece.index == NO_INDEX) piece.file = &l->files[0]; // all top-level code is one program
    LoweredPiece *lowered = piece_lowered(l, piece);
    if (lowered->symbol != IR_NONE) return lowered->symbol;

    const Syntax *syntax = syntax_of(piece);
    MapSymbol symbol = {.kind = MAP_MAIN, .name = "<main>", .address = MAP_NONE};
    Arena scratch = {0};
    Buffer text = {0};
    if (piece.is_quotation) {
        uint32_t owner = symbol_of(l, owner_of(piece));
        add_quotation_text(piece, &text);
        symbol.kind = MAP_QUOTATION;
        symbol.name = l->unit.map->symbols[owner].name;
        symbol.text = buffer_string(&text);
        symbol.span =
            span_in(l, piece.file, syntax_quotation_span(syntax, &syntax->quotations.items[piece.index]));
    } else if (piece.index != NO_INDEX) {
        const Word *word = &piece.file->analysis->words.items[piece.index];
        buffer_add_text(&text, word->name);
        symbol.kind = MAP_WORD;
        symbol.name = buffer_string(&text);
        symbol.text = l->request->brief_map ? NULL : effect_of_word(&scratch, word).text;
        symbol.span = span_of_token(l, piece.file, word->definition->name_token);
    }
    lowered->symbol = source_map_add_symbol(l->unit.map, symbol);
    buffer_free(&text);
    arena_free(&scratch);
    return lowered->symbol;
}

// ---- Tokens

static void add_slot(Buffer *names, const char *name) {
    if (names->length > 0) buffer_add_char(names, ' ');
    if (names->length > 0 || name) buffer_add_string(names, name ? name : "?");
}

// At its `;`, a word that keeps to its stack comment has left the values that the comment names.
static void add_result_names(Lowerer *l, const Word *word, Buffer *names) {
    Effect real = word->inferred, declared = word->effect;
    if (real.kind != EFFECT_KNOWN || real.leaves - real.takes != declared.leaves - declared.takes) return;
    NamedEffect effect = effect_of_word(&l->arena, word);
    for (uint32_t i = 0; i < effect.output_count; i++)
        add_slot(names, strcmp(effect.outputs[i], "…") != 0 ? effect.outputs[i] : NULL);
}

static void add_input_names(Lowerer *l, CodePiece owner, uint32_t token, Buffer *names) {
    LoweredPiece *lowered = piece_lowered(l, owner);
    if (!lowered->trace)
        lowered->trace = stack_trace(&l->arena, owner.file->analysis, owner.index, piece_body(owner));
    bool ends_quotation = syntax_token(syntax_of(owner), token).role == ROLE_QUOTATION_END;
    StackPicture picture =
        ends_quotation ? stack_after(lowered->trace, token) : stack_before(lowered->trace, token);
    for (uint32_t i = 0; i < picture.count; i++)
        add_slot(names, picture.slots[i].is_declared_input ? picture.slots[i].name : NULL);
}

static const char *slot_names(Lowerer *l, uint32_t token) {
    CodePiece owner = owner_of(l->scope.piece);
    if (l->request->optimize || l->request->brief_map || owner.index == NO_INDEX) return NULL;
    const Word *word = &owner.file->analysis->words.items[owner.index];
    if (word->definition->declared.kind != DECLARED_FIXED) return NULL;

    Buffer names = {0};
    if (token == word->definition->body.end)
        add_result_names(l, word, &names);
    else
        add_input_names(l, owner, token, &names);
    const char *kept = names.length > 0 ? arena_string(&l->arena, buffer_text(&names)) : NULL;
    buffer_free(&names);
    return kept;
}

// What the user would call one word: a whole quotation, a list of locals, or a name with its `$`.
static Span element_span(const Syntax *syntax, uint32_t index) {
    Token token = syntax_token(syntax, index);
    Span span = token_span(token);
    if (token.role == ROLE_QUOTATION)
        return syntax_quotation_span(syntax, &syntax->quotations.items[token.value]);
    if (token.role == ROLE_ADDRESS && syntax_token(syntax, index - 1).kind == TOKEN_DOLLAR)
        span.start = syntax_token(syntax, index - 1).start;
    if (token.role == ROLE_FRAME) {
        Token last = token;
        while (token.kind == TOKEN_OPEN_BRACE ? last.kind != TOKEN_CLOSE_BRACE : last.role != ROLE_LOCAL_NAME)
            last = syntax_token(syntax, ++index);
        span.end = last.end;
    }
    return span;
}

MapSpan span_of_token(Lowerer *l, const SourceFile *file, uint32_t token) {
    return span_in(l, file, element_span(file->analysis->syntax, token));
}

static void add_origin(Lowerer *l, MapEntry origin) {
    l->origin = l->unit.origins.count;
    vec_push(&l->unit.origins, origin);
}

void start_origin(Lowerer *l, uint32_t token) {
    CodePiece piece = l->scope.piece;
    MapEntry origin = source_map_entry(MAP_GLUE, 0, 0, (MapSpan){0});
    origin.symbol = symbol_of(l, piece);
    origin.inlined_at = l->scope.inlined_at;
    if (token != NO_INDEX) {
        origin.kind = MAP_STEP;
        origin.span = span_of_token(l, piece.file, token);
        origin.locals = frames_at(l, piece, token).locals;
        origin.slot_names = slot_names(l, token);
    }
    add_origin(l, origin);
}

void continue_origin(Lowerer *l, uint32_t locals) {
    MapEntry origin = *current_origin(l);
    origin.kind = MAP_GLUE;
    origin.slot_names = NULL;
    origin.locals = locals;
    add_origin(l, origin);
}

MapEntry *current_origin(Lowerer *l) {
    return &l->unit.origins.items[l->origin];
}
